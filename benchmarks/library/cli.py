"""`fleetfront-bench library`."""

from pathlib import Path
from typing import Annotated

import typer

from benchmarks.catalogue import VERSIONS
from benchmarks.console import finish, print_table, say
from benchmarks.library.holdings import Holding, RefutedError, find_case, library_cases
from benchmarks.library.listing import listing
from benchmarks.library.submission import checked_plans
from benchmarks.running.delivery import RunError
from fleetfront import InputError
from fleetfront.cli.console import progress_bar
from fleetfront.plumbing.atomic import require_writable_folder, write_text
from fleetfront.plumbing.wording import counted

RESULTS = Path("results")
LONGEST_CREDIT = 100

Names = Annotated[
    list[str] | None, typer.Argument(metavar="[NAME]...", help="Instances (default: all).")
]
Version = Annotated[
    int | None, typer.Option(min=1, max=max(VERSIONS), help="Only this version of the library.")
]
Home = Annotated[
    Path,
    typer.Option(help="The folder with library/ and references/. What it lacks comes built in."),
]

app = typer.Typer(help="The fixed instances, and their best known plans.", no_args_is_help=True)


@app.command("list")
def show(names: Names = None, version: Version = None, home: Home = RESULTS) -> None:
    """List the instances, with their hashes, references and gaps."""
    print_table(listing(_holdings(names, version, home)))


@app.command()
def export(
    out: Annotated[Path, typer.Option(help="The folder to write to.")],
    names: Names = None,
    version: Version = None,
    home: Home = RESULTS,
) -> None:
    """Write each instance as NAME.json, and its best known plans as best/NAME.json.

    With no NAME and no --version, it writes version 1.
    """
    # Scripts that solve every exported file may know only the rules of version 1.
    holdings = _holdings(names, version or (None if names else 1), home)
    for holding in holdings:
        write_text(out / f"{holding.case.name}.json", holding.case.json)
        write_text(out / "best" / f"{holding.case.name}.json", holding.front().to_json())
    say(f"Wrote {counted(len(holdings), 'instance')} to {out}, and their plans to {out / 'best'}")


@app.command()
def submit(
    path: Annotated[
        Path,
        typer.Argument(metavar="FRONT", help="A front.json or its folder, or plans as .jsonl."),
    ],
    by: Annotated[str, typer.Option(help="The solver or author to credit.")],
    instance: Annotated[str | None, typer.Option(help="Its name (default: the front's).")] = None,
    home: Home = RESULTS,
) -> None:
    """Check plans, and take in those that beat the best known. One fault refuses them all."""
    if not 0 < len(by.strip()) <= LONGEST_CREDIT or not by.isprintable():
        raise InputError(f"--by is {by!r}: give a name of 1 to {LONGEST_CREDIT} characters")
    try:
        case, plans = checked_plans(path, instance)
        taken = Holding(case, home).take(plans, by.strip())
    except (RunError, RefutedError) as fault:
        finish([f"{path}: {fault}"], "Nothing was taken in.")
        return
    outcome = f"{taken} taken in as the best known" if taken else "none beats the best known"
    say(f"{case.name}: {counted(len(plans), 'plan')} passed the check, and {outcome}.")
    if taken:
        _write_page(home)


@app.command()
def solve(
    names: Names = None,
    seconds: Annotated[
        float,
        typer.Option(min=1, help="For each of two solves; ten times this for a complete front."),
    ] = 30,
    version: Version = None,
    home: Home = RESULTS,
) -> None:
    """Try to improve the references and the best known plans."""
    require_writable_folder(home)
    for holding in _holdings(names, version, home):
        with progress_bar() as show_progress:
            taken = holding.solve(seconds, show_progress)
        say(f"{holding.case.name}: {holding.reference().kind}, {counted(taken, 'new plan')}")
    _write_page(home)


def _holdings(names: list[str] | None, version: int | None, home: Path) -> list[Holding]:
    found = [Holding(case, home) for case in (map(find_case, names) if names else library_cases())]
    chosen = [holding for holding in found if version in (None, holding.version)]
    if names and (others := [each.case.name for each in found if each not in chosen]):
        raise InputError(f"version {version} has no {', '.join(others)}: leave out --version")
    return chosen


def _write_page(home: Path) -> None:
    path = home / "library" / "README.md"
    table, origin = listing(_holdings(None, None, home)), "Written by `fleetfront-bench library`."
    write_text(path, f"# {table.title}\n\n{table.note}\n\n{table.markdown()}\n{origin}\n")
    say(f"Wrote {path}")
