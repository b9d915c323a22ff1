"""What all commands share: exit statuses, progress on a terminal, and Ctrl-C."""

import io
import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer
from rich import progress as bars
from rich.console import Console

from fleetfront.plumbing.advice import RefusalError
from problem.errors import InputError
from problem.search import Progress

CHECK_FAILED, BAD_INPUT = 1, 2


def run_app(app: typer.Typer) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Site names may not fit the console's code page.
            stream.reconfigure(errors="backslashreplace")
    notes = logging.StreamHandler()
    notes.setFormatter(logging.Formatter("%(label)s: %(message)s", defaults={"label": "note"}))
    logging.getLogger("fleetfront").addHandler(notes)
    try:
        app()
    except InputError as error:
        for line in str(error).splitlines():
            print(f"error: {line}", file=sys.stderr)
        if isinstance(error, RefusalError) and error.guesses:
            print(
                f"\nCheck the guesses in this command, and run it:\n{error.next_command}",
                file=sys.stderr,
            )
        sys.exit(BAD_INPUT)
    finally:
        logging.getLogger("fleetfront").removeHandler(notes)


def stdout() -> Console:
    """Markup is off, so that names from users stay text."""
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """Show progress on standard error, and only on a terminal."""
    columns = (
        bars.SpinnerColumn(),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda news: bar.update(task, description=news.message, completed=news.done)


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C asks the solver for what it has found; a second one quits."""
    stop = threading.Event()

    def ask_to_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    previous = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
