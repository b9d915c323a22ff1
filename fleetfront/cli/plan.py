"""`fleetfront plan`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from fleetfront.cli.console import stdout
from fleetfront.inputs.reading import read, read_front
from fleetfront.inputs.registrations import read_registrations
from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans import advice
from fleetfront.outputs.plans.remarks import remarks, shortfall
from fleetfront.outputs.plans.trucks import trucks
from fleetfront.outputs.results import INSTANCE_FILE, REGISTRATIONS_FILE, front_file
from fleetfront.plumbing.wording import counted, percent
from problem.check import check_plan
from problem.errors import InputError
from problem.front import Front
from problem.network import Network
from problem.objectives import DIESEL_CO2E_KG_PER_L


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `solve` wrote.")],
    out: Annotated[Path, typer.Option(help="A .csv or .xlsx file.")],
    service: Annotated[
        str | None,
        typer.Option(
            help="The share to serve, most cheaply: 0.9 is 90%, and max the most found.",
            metavar="SHARE|max",
        ),
    ] = None,
    fuel: Annotated[
        float | None, typer.Option(help="Pick the most service within these litres.")
    ] = None,
    co2e: Annotated[
        float, typer.Option(help="Kilograms of CO2e a litre; the default is diesel's.")
    ] = DIESEL_CO2E_KG_PER_L,
) -> None:
    """Write one plan of a front, with a row for each truck and each trip."""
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
    registrations = read_registrations(front_path.with_name(REGISTRATIONS_FILE), network.instance)
    if not front.plans:
        raise InputError(f"{front_path}: {advice.no_plan(front)}")
    if front.objective == "co2e" and co2e != DIESEL_CO2E_KG_PER_L:
        raise InputError(
            f"--co2e is {co2e:g}, but {front_path} has the least CO2e at diesel's factor: give the "
            "types a co2e_kg_per_km, and solve again"
        )
    if service is None:
        picked = advice.for_budget(front, fuel or 0.0)
        share = picked.service
    else:
        share = _share(service, front)
        picked = advice.for_service(front, share, network.instance.mixed_duties)
    if violations := check_plan(network, picked):
        raise InputError(
            f"{front_path}: the plan does not fit {instance_path} ({violations[0]}): solve again"
        )
    plan = advice.nearer(network, picked, share)
    written = write_tables(plan_tables(network, plan, co2e, registrations), out)
    fleet = trucks(network, plan, registrations)
    lines = [f"The plan {advice.summary(plan)}, with {counted(len(fleet), 'truck')}."]
    lines.append(shortfall(network, plan))
    if plan is not picked:
        lines.append(
            f"It is the front's plan for {percent(picked.service)} cut back, "
            f"which saves {WORDS[network.instance.objective].amount(picked.value - plan.value)}."
        )
    if front.instance.sha256 != network.instance.sha256:
        lines.append(f"{instance_path} has changed since the solve, so better plans may exist.")
    else:
        lines.append(advice.distance_from_least(front, plan, share))
        lines += advice.overshoot_hint(front, picked, share)
    lines += remarks(network, fleet, co2e)
    stdout().print("\n".join([*lines, f"Wrote {', '.join(map(str, written))}"]))


def _share(service: str, front: Front) -> float:
    if service.strip().lower() == "max":
        return max((plan.service for plan in front.plans), default=0)
    try:
        return float(service)
    except ValueError:
        raise InputError(f"--service is {service!r}: give a fraction such as 0.9, or max") from None
