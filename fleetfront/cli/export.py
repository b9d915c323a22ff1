"""`fleetfront export`."""

from pathlib import Path
from typing import Annotated

import typer

from fleetfront.cli import options
from fleetfront.cli.console import stdout
from fleetfront.inputs.reading import read
from fleetfront.plumbing.atomic import replacing, require_writable_folder
from fleetfront.solving.methods import require_support
from problem.errors import InputError
from problem.network import Network


def command(
    instance_path: options.InstancePath,
    level: Annotated[float, typer.Option(help="The least service: 0.8 is 80%.")],
    out: Annotated[Path, typer.Option(help="A .mps or .lp file.")],
    method: Annotated[str, typer.Option(help="The model of exact, or of exact-paper.")] = "exact",
    mixed_duties: options.MixedDuties = None,
    objective: options.ObjectiveName = None,
) -> None:
    """Write one level's model for a solver such as Gurobi or CPLEX."""
    from fleetfront.solving import duties  # These load PuLP and HiGHS.
    from milp.export import FORMATS, state_level, write_model

    if out.suffix.lower() not in FORMATS:
        raise InputError(f"--out is {out}: end the name with {' or '.join(FORMATS)}")
    require_writable_folder(out.parent)
    instance = read(instance_path).with_settings(mixed_duties, objective)
    require_support(method, instance)
    state = duties.state_level if instance.mixed_duties else state_level
    model = state(Network.of(instance), level, method)
    with replacing(out) as scratch:
        write_model(model, scratch)
    stdout().print(f"Wrote {out}: least litres at level {level:g}, as {method} states it")
