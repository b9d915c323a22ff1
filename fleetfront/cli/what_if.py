"""`fleetfront what-if`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.table import Table

from fleetfront.cli import options
from fleetfront.cli.console import progress_bar, stdout, stop_on_interrupt
from fleetfront.inputs.reading import read
from fleetfront.plumbing.atomic import require_writable_folder
from fleetfront.plumbing.wording import counted, percent, printable
from fleetfront.solving.whatif import Case, compare, savings
from fleetfront.solving.whatif.basing import transfers_by_level
from fleetfront.solving.whatif.reading import (
    read_scenarios,
    require_distinct_names,
    scenario_of_options,
)
from problem.errors import InputError
from problem.front import Level

Lever = list[str] | None
MOST_TRANSFERS = 8


def _lever(text: str, metavar: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Levers")


@options.takes_solving
def command(
    instance_path: options.InstancePath,
    out: options.OutFolder,
    solving: options.Solving,
    fuel_use: Annotated[Lever, _lever("Scale litres per km.", "[TYPE=]X")] = None,
    dc_distance: Annotated[Lever, _lever("Scale DC-to-demand distances.", "[DC=]X")] = None,
    fleet: Annotated[Lever, _lever("Scale the number of vehicles.", "[TYPE=]X")] = None,
    vehicles: Annotated[Lever, _lever("Set the number of vehicles.", "TYPE=N")] = None,
    dc_capacity: Annotated[Lever, _lever("Scale DC capacity.", "[DC=]X")] = None,
    close_dc: Annotated[Lever, _lever("Close a DC.", "DC")] = None,
    demand: Annotated[Lever, _lever("Scale demand.", "[POINT=]X")] = None,
    window_width: Annotated[Lever, _lever("Scale windows about their middle.", "[POINT=]X")] = None,
    shift_hours: Annotated[Lever, _lever("Set the shift; inf lifts it.", "[TYPE=]H")] = None,
    free_bases: Annotated[
        bool, _lever("Let all trucks start anywhere.", "", "--free-bases")
    ] = False,
    free_type: Annotated[Lever, _lever("Let a type's trucks start anywhere.", "TYPE")] = None,
    scenarios: Annotated[Path | None, _lever("A TOML file of named scenarios.", "FILE")] = None,
) -> None:
    """Compare the fuel of an instance with that of changed ones.

    The levers given make one scenario together. Repeat a lever to name several ids.
    """
    from fleetfront.outputs.what_if import write_comparison  # Loads matplotlib.

    pulled = scenario_of_options(
        {
            "fuel_use": fuel_use,
            "dc_distance": dc_distance,
            "fleet": fleet,
            "vehicles": vehicles,
            "dc_capacity": dc_capacity,
            "close_dc": close_dc,
            "demand": demand,
            "window_width": window_width,
            "shift_hours": shift_hours,
            "free_bases": free_bases,
            "free_type": free_type,
        }
    )
    changes = (read_scenarios(scenarios) if scenarios else []) + ([pulled] if pulled else [])
    if not changes:
        raise InputError("nothing is changed: give a lever such as --fuel-use 0.8, or --scenarios")
    require_distinct_names(changes, scenarios)
    require_writable_folder(out)
    with stop_on_interrupt() as stop, progress_bar() as show:
        base, cases = compare(
            read(instance_path), changes, **solving.arguments(), stop=stop, on_progress=show
        )
        written = write_comparison(base, cases, out)
    console = stdout()
    for case in cases:
        console.print(_heading(base, case))
        console.print(_saving_table(base, case))
        for line in _where_to_stand(base, case):
            console.print(printable(line))
    if stop.is_set():
        console.print("Interrupted: these are the plans found so far.")
    console.print(f"Wrote {', '.join(written)} to {out}")


def _heading(base: Case, case: Case) -> str:
    before, after = (percent(each.front.plans[-1].service) for each in (base, case))
    text = f"{printable(case.name)} ({case.front.method}): "
    text += f"highest service found {after}, base {before}"
    if case.instance.total_demand_t != base.instance.total_demand_t:
        text += "\nDemand differs, so a level is not the same tonnes in both."
    return text


def _saving_table(base: Case, case: Case) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for heading in ("level", "base (l)", "scenario (l)", "saving", "proven from", "to"):
        table.add_column(heading, justify="right")
    for row in savings(base.front, case.front):
        shares = (row.saving, row.low, row.high)
        table.add_row(
            f"{row.base.level:g}",
            _fuel(row.base),
            _fuel(row.changed),
            *("-" if share is None else f"{share:z.2%}" for share in shares),
        )
    return table


def _where_to_stand(base: Case, case: Case) -> Iterator[str]:
    """For the highest level that the scenario reaches."""
    levels = transfers_by_level(base.instance, case.instance, case.front)
    for level, moves in list(levels.items())[-1:]:
        total = counted(sum(move.trucks for move in moves), "truck")
        yield f"The plan for {percent(level)} needs {total} at another base{':' if moves else '.'}"
        for move in moves[:MOST_TRANSFERS]:
            yield f"  {move.trucks:,} {move.type} from {move.origin} to {move.destination}"
        if len(moves) > MOST_TRANSFERS:
            yield "  and the rest in transfers.csv"


def _fuel(level: Level) -> str:
    if level.fuel_l is None:
        return "out of reach" if level.status == "infeasible" else "no plan found"
    return f"{level.fuel_l:,.1f}"
