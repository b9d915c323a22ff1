"""What the benchmark commands show."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import typer
from rich import box
from rich.table import Column
from rich.table import Table as RichTable

from benchmarks.reporting.table import Table
from benchmarks.running.planning import Task
from benchmarks.running.runner import Listener
from benchmarks.stored.record import RunRecord
from fleetfront import Progress
from fleetfront.cli.console import CHECK_FAILED, progress_bar, stdout

UNWRAPPED = 400


@contextmanager
def run_progress() -> Iterator[Listener]:
    """A bar on a terminal, and at the end a count of what was done."""
    tally: Counter[str] = Counter()
    with progress_bar() as show:

        def listen(task: Task, record: RunRecord, from_store: bool, total: int) -> None:
            tally["stored" if from_store else "failed" if record.error else "done"] += 1
            if record.error:
                print(f"failed: {task}: {record.error}", file=sys.stderr)
            show(Progress(0, f"{tally.total()}/{total}  {task}", done=tally.total() / total))

        show(Progress(0, "starting (the first run compiles the solvers)"))
        yield listen
    say(f"Runs: {tally['done']} done, {tally['stored']} already stored, {tally['failed']} failed")


def say(text: str) -> None:
    stdout().print(text)


def finish(problems: list[str], advice: str = "") -> None:
    """Exit as a failed check does, if there are problems."""
    if problems:
        say("\n".join([*problems, advice]).strip())
        raise typer.Exit(CHECK_FAILED)


def print_table(table: Table) -> None:
    columns = (
        Column(heading.replace(" ", "\n"), justify="right" if numeric else "left", no_wrap=True)
        for heading, numeric in zip(table.headings, table.numeric, strict=True)
    )
    shown = RichTable(*columns, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for row in table.cells:
        shown.add_row(*row)
    console = stdout()
    console.width = UNWRAPPED  # A figure that is cut short is worse than a long line.
    console.print(shown)
