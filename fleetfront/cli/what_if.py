"""`fleetfront what-if`."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.table import Table

from fleetfront.cli import options
from fleetfront.cli.console import progress_bar, stdout, stop_on_interrupt
from fleetfront.cli.saving import save, spare_earlier_results
from fleetfront.inputs.reading import read
from fleetfront.inputs.registrations import collecting
from fleetfront.outputs import comparison
from fleetfront.plumbing.atomic import require_writable_folder
from fleetfront.plumbing.wording import printable
from fleetfront.solving.whatif import Case, OtherInstance, Scenario, compare
from fleetfront.solving.whatif.comparison import BASE
from fleetfront.solving.whatif.reading import (
    read_scenarios,
    require_distinct_names,
    scenario_of_options,
)
from problem.errors import InputError

Lever = list[str] | None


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
    mixed_duties: Annotated[
        bool, _lever("Let a truck work several lanes.", "", "--mixed-duties")
    ] = False,
    scenarios: Annotated[Path | None, _lever("A TOML file of named scenarios.", "FILE")] = None,
    against: Annotated[
        list[Path] | None, _lever("Compare with a whole other instance; repeatable.", "INSTANCE")
    ] = None,
    objective: options.ObjectiveName = None,
) -> None:
    """Compare the fuel, cost or CO2e of an instance with that of changed ones.

    The levers given make one scenario together. Repeat a lever to name several ids.
    """
    from fleetfront.outputs.what_if import FILES, comparison_files  # Loads matplotlib.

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
            "mixed_duties": mixed_duties,
        }
    )
    changes: list[Scenario | OtherInstance] = [
        *(read_scenarios(scenarios) if scenarios else []),
        *([pulled] if pulled else []),
    ]
    if not (changes or against):
        raise InputError(
            "nothing is changed: give a lever such as --fuel-use 0.8, --scenarios or --against"
        )
    require_writable_folder(out, FILES)
    instances, registrations = {}, {}
    for name, path in [(BASE, instance_path), *_named(against or [])]:
        with collecting() as registrations[name]:
            instances[name] = read(path)
    instance = instances.pop(BASE).with_settings(objective=objective)
    changes += map(OtherInstance, instances, instances.values())
    require_distinct_names(changes, scenarios)
    with stop_on_interrupt() as stop:
        with progress_bar() as show:
            arguments = solving.arguments()
            base, cases = compare(instance, changes, **arguments, stop=stop, on_progress=show)
        if was_stopped := stop.is_set():
            spare_earlier_results(out / "what-if.csv", base.front)
        contents = comparison_files(base, cases, registrations)
        save(out, contents, lambda: _print_results(base, cases, was_stopped))


def _named(paths: list[Path]) -> list[tuple[str, Path]]:
    """A file's own name will do, unless another scenario or the base has it too."""
    uses = Counter([BASE, "", *(path.stem for path in paths)])
    return [(path.stem if uses[path.stem] == 1 else f"against {path}", path) for path in paths]


def _print_results(base: Case, cases: list[Case], was_stopped: bool) -> None:
    console = stdout()
    for case in cases:
        console.print(printable(f"{case.name} ({case.front.method}):"))
        console.print(" ".join(comparison.verdict(base, case)))
        table = Table(box=box.SIMPLE_HEAD)
        for heading in comparison.headings(base):
            table.add_column(heading, justify="right")
        for row in comparison.saving_rows(base, case):
            table.add_row(*row)
        console.print(table)
        for line in (*comparison.side_by_side(base, case), *comparison.where_to_stand(base, case)):
            console.print(printable(line))
    if was_stopped:
        console.print("Interrupted: these are the plans found so far.")
