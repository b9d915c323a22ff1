"""What can be traded against service, and the rates that each is worked out from."""

from typing import Literal, NamedTuple

from problem.records import VehicleType

Objective = Literal["fuel", "cost", "co2e"]

# Diesel with the average biofuel blend, from the UK DESNZ 2025 conversion factors. It covers
# what leaves the exhaust (tank to wheel), and not the making and supply of the fuel.
DIESEL_CO2E_KG_PER_L = 2.57082


class Wording(NamedTuple):
    """`unit` follows an amount, and is empty for money: an instance names no currency."""

    name: str
    unit: str

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


WORDING: dict[Objective, Wording] = {
    "fuel": Wording("fuel", "l"),
    "cost": Wording("cost", ""),
    "co2e": Wording("CO2e", "kg"),
}


class Rates(NamedTuple):
    """What a truck adds for a km of a lane, there and back; an hour of a cycle; and a day used."""

    lane_km: float
    hour: float = 0.0
    day: float = 0.0


def rates(kind: VehicleType, objective: Objective) -> Rates:
    litres = kind.fuel_l_per_km + (kind.empty_fuel_l_per_km or 0)
    if objective == "fuel":
        return Rates(litres)
    if objective == "cost":
        return Rates(2 * (kind.cost_per_km or 0), kind.cost_per_hour or 0, kind.cost_per_day or 0)
    if kind.co2e_kg_per_km is None:
        return Rates(DIESEL_CO2E_KG_PER_L * litres)
    return Rates(2 * kind.co2e_kg_per_km)
