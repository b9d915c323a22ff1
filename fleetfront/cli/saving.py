"""Saving the results of a long solve so that they are never lost."""

from collections.abc import Callable
from pathlib import Path

import typer

from fleetfront.cli.console import INTERRUPTED, stdout
from fleetfront.plumbing.together import Contents, write_elsewhere, write_together
from problem.errors import InputError
from problem.front import Front

PICTURES = (".png", ".html")


def save(out: Path, contents: Contents, print_results: Callable[[], None]) -> None:
    """The files come first, as a closed pipe ends the printing. Both are tried, whatever fails."""
    try:
        written = write_together(out, contents)
    except InputError as error:
        data = {name: each for name, each in contents.items() if not name.endswith(PICTURES)}
        remedy = "the results could not be saved anywhere else either"
        for what, files in (("results", contents), ("results without their pictures", data)):
            if folder := write_elsewhere("fleetfront-results", files):
                remedy = f"the {what} are saved in {folder} instead"
                break
        print_results()
        raise InputError(f"{error}\n{remedy}") from None
    print_results()
    places = (path.relative_to(out).parts for path in written)
    names = dict.fromkeys(parts[0] + "/" * (len(parts) > 1) for parts in places)
    stdout().print(f"Wrote {', '.join(names)} to {out}")


def spare_earlier_results(earlier: Path, front: Front) -> None:
    """After an interruption: a run that had no time to find a plan replaces nothing."""
    if earlier.exists() and not any(plan.moves for plan in front.plans):
        stdout().print(f"Interrupted before any plan was found, so {earlier.parent} is as it was.")
        raise typer.Exit(INTERRUPTED)
