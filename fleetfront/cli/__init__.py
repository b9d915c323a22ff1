"""The `fleetfront` command. Each subcommand has a file of its own."""

from typing import Annotated

import typer

from fleetfront.cli import check, export, generate, import_, plan, solve, what_if
from fleetfront.cli.console import run_app
from problem.search import SolverError

app = typer.Typer(
    help="Decide which trucks serve which lanes, and see what service costs in fuel.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("generate")(generate.command)
app.command("import")(import_.command)
app.command("solve")(solve.command)
app.command("check")(check.command)
app.command("plan")(plan.command)
app.command("what-if")(what_if.command)
app.command("export")(export.command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"fleetfront {version('fleetfront')}")
        raise typer.Exit


@app.callback()
def common_options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


def main() -> None:
    try:
        run_app(app)
    except SolverError as error:
        raise SystemExit(f"error: {error}") from None
