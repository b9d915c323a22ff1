"""The `fleetfront-bench` command."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import stored
from benchmarks.console import finish, print_table, run_progress, say
from benchmarks.library import cli as library
from benchmarks.regression import gate
from benchmarks.regression.baseline import Baseline, measure
from benchmarks.reporting.table import Table
from benchmarks.running import executors
from benchmarks.running.cases import build_cases
from benchmarks.running.references import store_reference
from benchmarks.running.runner import Runner
from benchmarks.scoring.scores import Scores, score
from benchmarks.suite import built_in_suites, find_suite, read_suite
from fleetfront import InputError
from fleetfront.cli.console import INTERRUPTED, progress_bar, run_app
from fleetfront.plumbing.atomic import require_writable_folder
from fleetfront.solving.solve import cores

RUNS = Path("results/runs")

SUITE_HELP = f"A TOML file, or one of {', '.join(built_in_suites())}."
SuiteName = Annotated[str, typer.Argument(metavar="SUITE", help=SUITE_HELP)]
SuiteOption = Annotated[str, typer.Option(help=SUITE_HELP)]
RunFolder = Annotated[
    Path, typer.Argument(metavar="DIR", help="A finished run's folder, or a published one.")
]
Out = Annotated[Path | None, typer.Option(help="The folder for runs (default results/runs/SUITE).")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Runs at a time (default: fill the cores).")]
BaselineFile = Annotated[Path | None, typer.Option(help="By default, results/baseline.json.")]

app = typer.Typer(
    help="Compare solvers fairly, and catch any loss of solution quality.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(library.app, name="library")


@app.command()
def run(
    suite: SuiteName,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    seeds: Annotated[int | None, typer.Option(min=1, help="Use only the first N seeds.")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Do stored runs again.")] = False,
    folder: Annotated[
        Path | None, typer.Option(help="Where the suite's instance files are (default: beside it).")
    ] = None,
) -> None:
    """Run a suite, or resume it, and write its report."""
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs and --scheduler exclude each other: give one")
    out = _run_suite(suite, out, jobs, scheduler, seeds, fresh, folder)
    finish(gate.faults(_report(out, out)))


@app.command()
def report(
    folder: RunFolder, out: Annotated[Path | None, typer.Option(help="By default, DIR.")] = None
) -> None:
    """Write a finished or published run's tables, figures and page again, running nothing."""
    _report(folder, out or folder)


@app.command()
def publish(
    folder: RunFolder,
    out: Annotated[Path | None, typer.Option(help="By default, results/SUITE.")] = None,
) -> None:
    """Write a finished run's points, figures and tables, with its commit and hardware."""
    from benchmarks.reporting import publish

    scores = score(folder)
    out = out or RUNS.parent / stored.slug(scores.results.name)
    publish.publish(scores, out)
    say(f"Wrote {out / 'README.md'}, with its runs, figures and tables")
    finish(gate.faults(scores))


@app.command()
def references(
    suite: SuiteName,
    out: Annotated[Path, typer.Option(help="The folder of references.")],
    time_limit: Annotated[
        float | None,
        typer.Option(
            min=1, help="Seconds for each complete front; then a bound is stored instead."
        ),
    ] = None,
    jobs: Annotated[int | None, typer.Option(min=1, help="Cores to use (default all).")] = None,
) -> None:
    """Compute the reference of each of a suite's instances that the folder lacks."""
    require_writable_folder(out)
    path = find_suite(suite)
    for case in build_cases(read_suite(path), path):
        with progress_bar() as show:
            made = store_reference(case, out, time_limit, jobs, show)
        say(f"{case.name}: {f'{made.kind}, {len(made.points)} points' if made else 'stored'}")


@app.command()
def regress(
    baseline: BaselineFile = None,
    suite: SuiteOption = "regress",
    out: Out = None,
    jobs: Jobs = None,
) -> None:
    """Fail if an optimum has changed, a bound is violated, or quality has fallen."""
    path = baseline or stored.published("baseline.json")
    accepted = stored.load(Baseline, path, "make one with fleetfront-bench baseline")
    scores = score(_run_suite(suite, out, jobs, fresh=True))
    now = measure(scores)
    print_table(gate.side_by_side(accepted, now))
    advice = "The gate failed. If the change is meant, accept it with: make baseline"
    finish([*gate.faults(scores), *gate.regressions(accepted, now)], advice)
    say("The gate passed.")


@app.command("baseline")
def accept(
    baseline: BaselineFile = None,
    suite: SuiteOption = "regress",
    out: Out = None,
    jobs: Jobs = None,
) -> None:
    """Run the regression suite and accept its values."""
    path = baseline or RUNS.parent / "baseline.json"
    require_writable_folder(path.parent)
    scores = score(_run_suite(suite, out, jobs, fresh=True))
    finish(gate.faults(scores), "The baseline is unchanged.")
    stored.save(measure(scores), path, indent=1)
    _print_summary(scores)
    say(f"Wrote {path}")


@app.command()
def history(
    baseline: BaselineFile = None,
    out: Annotated[Path, typer.Option(help="A .png or .svg file.")] = RUNS / "history.png",
) -> None:
    """Plot the baseline's history from git."""
    from benchmarks.regression.history import plot_history, read_history

    if out.suffix not in (".png", ".svg"):
        raise InputError(f"--out is {out}: name a .png or .svg file")
    versions = read_history(baseline or stored.published("baseline.json"))
    plot_history(versions, out)
    say(f"Wrote {out}; committed versions: {len(versions)}")


@app.command()
def evaluation(
    instance: Annotated[Path | None, typer.Argument(help="By default, case-study.")] = None,
    solutions: Annotated[int, typer.Option(min=1, help="How many random solutions.")] = 10,
    out: Annotated[Path | None, typer.Option(help="Also write this Markdown file.")] = None,
) -> None:
    """Time the evaluation of mag against networkx, and check that they agree."""
    from benchmarks import evaluation_speed

    table, disagreements = evaluation_speed.compare(instance, solutions)
    print_table(table)
    finish(disagreements)
    if out is not None:
        evaluation_speed.write_page(table, out)


def _run_suite(
    name: str,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None = None,
    seeds: int | None = None,
    fresh: bool = False,
    folder: Path | None = None,
) -> Path:
    path = find_suite(name)
    out = out or RUNS / path.stem
    runner = Runner(read_suite(path), path, out, seeds, fresh, folder=folder)
    jobs = jobs or max(cores() // runner.suite.cores, 1)
    executor = executors.local(jobs) if scheduler is None else executors.cluster(scheduler)
    # It is published, so it names no folder and no host.
    command = f"fleetfront-bench run {Path(name).name}" + (f" --seeds {seeds}" if seeds else "")
    command += " --folder DIR" * (folder is not None)
    command += f" --jobs {jobs}" if scheduler is None else " --scheduler ADDRESS"
    try:
        with run_progress() as runner.listener:
            runner.run(executor, command)
    except KeyboardInterrupt:
        print(f"Interrupted. Finished runs are kept in {out}.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    return out


def _report(folder: Path, out: Path) -> Scores:
    from benchmarks.reporting.report import write_report

    scores = score(folder)
    require_writable_folder(out)
    write_report(scores, out)
    _print_summary(scores)
    say(f"Wrote report.html, runs.csv, fronts.csv, figures/ and tables/ to {out}")
    return scores


def _print_summary(scores: Scores) -> None:
    from benchmarks.reporting import across, fairness, optima, tables, verdict  # Slow to load.

    say("\n".join(["", *verdict.verdict(scores), *fairness.caveats(scores)]))
    leading = {"optima": optima.totals, "ranks": across.ranks}
    chosen = (leading[name](scores) for name in leading if name in scores.results.suite.tables)
    summary = Table("summary", "Summary", "", list(map(tables.brief, scores.trials)))
    print_table(next((table for table in chosen if table.rows), summary))


def main() -> None:
    gc.set_threshold(100_000)  # Stored plans are many objects, and none of them is garbage.
    run_app(app)
