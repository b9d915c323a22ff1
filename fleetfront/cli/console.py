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
from fleetfront.plumbing.wording import printable
from problem.compiling import COMPILING
from problem.errors import InputError
from problem.search import Progress

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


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
    """Show progress on standard error, if that is a terminal."""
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

        def show(news: Progress) -> None:
            if news.message.endswith(COMPILING):  # A log too should say why nothing happens.
                print(f"note: {printable(news.message)}", file=sys.stderr, flush=True)
            bar.update(task, description=news.message, completed=news.done)

        yield show


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C or SIGTERM asks the solver for what it has found. A second Ctrl-C quits.

    A second SIGTERM does not, as a scheduler may send one to the process and one to its group.
    """
    stop = threading.Event()

    def ask_to_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    previous = {each: signal.signal(each, ask_to_stop) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)
