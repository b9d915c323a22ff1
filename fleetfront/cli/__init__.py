"""The `fleetfront` command. Each subcommand has a file of its own."""

import typer

from fleetfront.cli import check, generate, import_, plan, solve, what_if
from fleetfront.cli.console import run_app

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


def main() -> None:
    run_app(app)
