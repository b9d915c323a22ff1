"""An objective as it reads in a sentence or on an axis."""

from typing import NamedTuple

from fleetfront.plumbing.wording import amount
from problem.objectives import WORDING, Objective


class Words(NamedTuple):
    """A plan serves its tonnes `on` so much, as in "on less fuel" and "for under 900"."""

    name: str
    unit: str
    on: str
    axis: str

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    def amount(self, value: float) -> str:
        return f"{amount(value)} {self.unit}".rstrip()

    def heading(self, label: str) -> str:
        return f"{label} ({self.unit})" if self.unit else label


WORDS: dict[Objective, Words] = {
    "fuel": Words(*WORDING["fuel"], "on", "Fuel (litres)"),
    "cost": Words(*WORDING["cost"], "for", "Cost"),
    "co2e": Words(*WORDING["co2e"], "with", "CO2e (kg)"),
}
