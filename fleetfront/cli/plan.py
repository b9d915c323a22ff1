"""`fleetfront plan`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from fleetfront.cli.console import stdout
from fleetfront.inputs.reading import read, read_front
from fleetfront.outputs.plans import advice
from fleetfront.outputs.plans.remarks import remarks
from fleetfront.outputs.plans.trucks import trucks
from fleetfront.outputs.plans.usage import DIESEL_CO2E_KG_PER_L
from fleetfront.outputs.results import INSTANCE_FILE, front_file
from fleetfront.plumbing.wording import amount, counted, percent
from problem.check import check_plan
from problem.errors import InputError
from problem.network import Network


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `solve` wrote.")],
    out: Annotated[Path, typer.Option(help="A .csv or .xlsx file.")],
    service: Annotated[
        float | None, typer.Option(help="The share to serve, on the least fuel: 0.9 is 90%.")
    ] = None,
    fuel: Annotated[
        float | None, typer.Option(help="Pick the most service within these litres.")
    ] = None,
    co2e: Annotated[
        float, typer.Option(help="Kilograms of CO2e a litre; the default is diesel's.")
    ] = DIESEL_CO2E_KG_PER_L,
) -> None:
    """Write one plan of a front, with a row for each truck."""
    from fleetfront.outputs.plans.export import plan_tables, write_tables

    if (service is None) == (fuel is None):
        raise InputError("give one of --service and --fuel, such as --service 0.9")
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"--out is {str(out)!r}: name a .csv or .xlsx file")
    if not 0 <= co2e < math.inf:
        raise InputError(f"--co2e is {co2e:g}: give kilograms a litre, 0 or more")
    front_path = front_file(folder)
    front, instance_path = read_front(front_path), front_path.with_name(INSTANCE_FILE)
    network = Network.of(read(instance_path))
    if service is None:
        picked = advice.for_budget(front, fuel or 0.0)
        service = picked.service
    else:
        picked = advice.for_service(front, service)
    if violations := check_plan(network, picked):
        raise InputError(
            f"{front_path}: the plan does not fit {instance_path} ({violations[0]}): solve again"
        )
    plan = advice.nearer(network, picked, service)
    written = write_tables(plan_tables(network, plan, co2e), out)
    fleet = list(trucks(network, plan))
    lines = [f"The plan {advice.summary(plan)}, with {counted(len(fleet), 'truck')}."]
    if plan is not picked:
        lines.append(
            f"It is the front's plan for {percent(picked.service)} cut back, "
            f"which saves {amount(picked.fuel_l - plan.fuel_l)} l."
        )
    if front.instance.sha256 != network.instance.sha256:
        lines.append(f"{instance_path} has changed since the solve, so better plans may exist.")
    else:
        lines.append(advice.distance_from_least(front, plan, service))
        lines += advice.overshoot_hint(front, picked, service)
    lines += remarks(network, fleet, co2e)
    stdout().print("\n".join([*lines, f"Wrote {', '.join(map(str, written))}"]))
