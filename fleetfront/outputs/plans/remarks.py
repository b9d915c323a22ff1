"""What a plan takes, in sentences: its CO2e, its longest duty and its opening stock."""

from collections.abc import Iterator, Sequence

from fleetfront.outputs.plans.trucks import Truck, opening_stock_t
from fleetfront.plumbing.wording import amount, printable
from problem.network import Network

MOST_DCS = 6


def remarks(network: Network, fleet: Sequence[Truck], co2e_kg_per_l: float) -> Iterator[str]:
    if not fleet:
        return
    yield _emissions(fleet, co2e_kg_per_l)
    number, longest = max(enumerate(fleet, 1), key=lambda each: each[1].duty_h)
    shift_h = network.instance.vehicle_types[network.type_index[longest.move.type]].shift_h
    shift = f"in a shift of {amount(shift_h)} h" if shift_h else "whose type has no shift_h"
    yield f"The longest duty is {amount(longest.duty_h)} h, by truck {number}, {shift}."
    stock = sorted(opening_stock_t(network, fleet).items(), key=lambda each: -each[1])
    if needs := [f"{amount(tonnes)} t at {printable(dc)}" for dc, tonnes in stock if tonnes]:
        rest = f" and {len(needs) - MOST_DCS} more in the dcs table" * (len(needs) > MOST_DCS)
        yield (
            f"It needs opening stock: {', '.join(needs[:MOST_DCS])}{rest}. "
            "A DC with a cutoff_h needs none."
        )
    elif network.n_dcs:
        yield "No DC needs opening stock."


def _emissions(fleet: Sequence[Truck], co2e_kg_per_l: float) -> str:
    counted_l = sum(truck.fuel_l for truck in fleet)
    whole_l = sum(truck.fuel_with_returns_l for truck in fleet)
    text = f"It emits {amount(counted_l * co2e_kg_per_l)} kg of CO2e"
    if whole_l == counted_l:
        return f"{text}. The empty returns are counted, in the fuel too."
    returns = "an empty return after each trip"
    if any(0 < truck.fuel_l == truck.fuel_with_returns_l for truck in fleet):
        returns = "the returns of the types that have no empty fuel use"
    return f"{text}; with {returns}, {amount(whole_l)} l and {amount(whole_l * co2e_kg_per_l)} kg."
