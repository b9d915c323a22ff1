"""For a notebook: files, a what-if and a picture."""

import inspect
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fleetfront.inputs import reading
from fleetfront.solving.solve import solve
from problem.errors import InputError
from problem.front import Front
from problem.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class WhatIf:
    """The changed `instance` and its `front`, beside the front of the `base`."""

    base: Front
    instance: Instance
    front: Front

    def to_frame(self) -> "DataFrame":
        """A row a level. The saving between the optimal plans is proven to lie from low to high.

        A scenario that there was no time to solve has NaN for its fuel and its savings.
        """
        from pandas import DataFrame

        from fleetfront.solving.whatif import saving_columns, savings

        rows = [row.figures() for row in savings(self.base, self.front)]
        return DataFrame(rows, columns=list(saving_columns(self.base)), dtype=float)


def write(instance: Instance, path: str | PathLike[str]) -> None:
    """Write an instance as .json, as .xlsx, or with no suffix as a folder of CSV files."""
    from fleetfront.outputs.instances import write_instance

    write_instance(instance, Path(path))


def read_front(path: str | PathLike[str]) -> Front:
    """Read a front.json, or that of a folder which `fleetfront solve` wrote."""
    from fleetfront.outputs.results import front_file

    return reading.read_front(front_file(Path(path)))


def what_if(
    instance: Instance, method: str = "auto", *, against: Instance | None = None, **keywords: Any
) -> WhatIf:
    """Solve an instance as it is, and with levers pulled, as in `fuel_use=0.8`.

    The keywords are the levers of a scenario file, and those of `solve`. In place of levers,
    `against` gives the changed instance whole.
    """
    from fleetfront.solving.whatif import OtherInstance, Scenario, compare

    options = {
        key: keywords.pop(key) for key in keywords.keys() & inspect.signature(solve).parameters
    }
    levers = Scenario.from_dict({"name": "what-if", **keywords}, "what_if")
    if against and keywords:
        raise InputError(f"what_if: against and {', '.join(keywords)} exclude each other: give one")
    scenario = OtherInstance("what-if", against) if against else levers
    base, (changed,) = compare(instance, [scenario], method, **options)
    return WhatIf(base.front, changed.instance, changed.front)


def plot(front: Front, ax: "Axes | None" = None, *, label: str | None = None) -> "Axes":
    """Draw a front and its proven bounds on `ax`, or else in a new pyplot figure."""
    from fleetfront.outputs.plots.front import draw_front

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    draw_front(ax, front, label)
    return ax
