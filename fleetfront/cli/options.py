"""The options of `solve`, which `what-if` shares."""

import functools
import inspect
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetfront.inputs.reading import read_front
from fleetfront.outputs.results import front_file
from fleetfront.solving.methods import METHODS
from fleetfront.solving.solve import MAX_LEVELS
from problem.errors import InputError
from problem.objectives import Objective

InstancePath = Annotated[
    Path,
    typer.Argument(metavar="INSTANCE", help="A JSON file, a workbook or a folder of CSV files."),
]
OutFolder = Annotated[Path, typer.Option("--out", help="The folder to write to.")]
MixedDuties = Annotated[
    bool | None,
    typer.Option("--mixed-duties/--no-mixed-duties", help="Let a truck work several lanes."),
]
ObjectiveName = Annotated[
    Objective | None, typer.Option("--objective", help="What to trade against service.")
]


@dataclass(frozen=True)
class Solving:
    """How to solve. Each field is an option of every command that `takes_solving`."""

    method: Annotated[str, typer.Option(help=f"One of {', '.join(METHODS)}.")] = "auto"
    step: Annotated[
        float | None, typer.Option(help="Space between service levels (default 0.1).")
    ] = None
    levels: Annotated[str | None, typer.Option(help="Service levels, such as 0.5,0.9.")] = None
    complete: Annotated[
        bool, typer.Option("--complete", help="Find every non-dominated point.")
    ] = False
    time_limit: Annotated[float | None, typer.Option(help="Seconds for the whole solve.")] = None
    gap: Annotated[
        float | None, typer.Option(help="Stop at this proven gap, as a fraction: 0.001 is 0.1%.")
    ] = None
    seed: Annotated[int, typer.Option(help="Seed of the random choices.")] = 0
    jobs: Annotated[int | None, typer.Option(help="Cores to use (default all).")] = None
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="Set a parameter of the method; repeatable."
        ),
    ] = None
    start: Annotated[
        Path | None, typer.Option(help="A front.json or its folder: its plans are carried over.")
    ] = None

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of `solve` and `compare`."""
        return {
            "method": self.method,
            "levels": parse_levels(self.step, self.levels, self.complete),
            "complete": self.complete,
            "time_limit": self.time_limit,
            "seed": self.seed,
            "jobs": self.jobs,
            "parameters": parse_parameters(self.settings, self.gap),
            "start": read_front(front_file(self.start)) if self.start else (),
        }


def takes_solving(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `Solving` in place of the command's `solving` parameter."""
    shared = inspect.signature(Solving).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "solving"]

    @functools.wraps(command)
    def run(**values: Any) -> None:
        solving = Solving(**{name: values.pop(name) for name in shared})
        command(solving=solving, **values)

    parameters = [*own, *shared.values()]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def parse_levels(step: float | None, levels: str | None, complete: bool) -> list[float] | None:
    if (step is not None) + (levels is not None) + complete > 1:
        raise InputError("--step, --levels and --complete exclude each other: give one")
    if step is not None:
        if not 1 / MAX_LEVELS <= step <= 1:
            raise InputError(f"--step is {step:g}: give a number from {1 / MAX_LEVELS:g} to 1")
        return [round(step * count, 12) for count in range(1, math.ceil(1 / step - 1e-9))] + [1.0]
    if levels is None:
        return None
    try:
        return [float(level) for level in levels.split(",")]
    except ValueError:
        raise InputError(f"--levels is {levels!r}: give fractions such as 0.5,0.9") from None


def parse_parameters(settings: list[str] | None, gap: float | None) -> dict[str, Any]:
    parameters: dict[str, Any] = {} if gap is None else {"gap": gap}
    for setting in settings or ():
        name, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set is {setting!r}: write it as NAME=VALUE")
        try:
            value = json.loads(text)
        except ValueError:
            value = text
        parameters[name.strip().replace("-", "_")] = value
    return parameters
