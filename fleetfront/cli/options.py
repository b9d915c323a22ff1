"""The options of `solve`, which `what-if` shares."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetfront.solving.methods import METHODS
from fleetfront.solving.solve import MAX_LEVELS
from problem.errors import InputError

InstancePath = Annotated[
    Path,
    typer.Argument(metavar="INSTANCE", help="A JSON file, a workbook or a folder of CSV files."),
]
OutFolder = Annotated[Path, typer.Option("--out", help="The folder to write to.")]
Method = Annotated[str, typer.Option(help=f"One of {', '.join(METHODS)}.")]
Step = Annotated[float | None, typer.Option(help="Space between service levels (default 0.1).")]
Levels = Annotated[str | None, typer.Option(help="Service levels, such as 0.5,0.9.")]
Complete = Annotated[bool, typer.Option("--complete", help="Find every non-dominated point.")]
TimeLimit = Annotated[float | None, typer.Option(help="Seconds for the whole solve.")]
Seed = Annotated[int, typer.Option(help="Seed of the random choices.")]
Jobs = Annotated[int | None, typer.Option(help="Cores to use (default all).")]
Gap = Annotated[
    float | None, typer.Option(help="Stop at this proven gap, as a fraction: 0.001 is 0.1%.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter of the method; repeatable."),
]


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
