"""Writing a benchmark's folder: runs.csv, fronts, tables, figures and one HTML page."""

import base64
from collections.abc import Collection
from itertools import product
from pathlib import Path
from typing import get_args

import jinja2
import matplotlib
import pandas as pd

from benchmarks.reporting import across, optima, scenarios, style, tables
from benchmarks.reporting.fairness import calibration_seconds, caveats, stated
from benchmarks.reporting.figures import Plot, plots
from benchmarks.reporting.table import Table, csv_text
from benchmarks.reporting.verdict import verdict
from benchmarks.scoring.contradictions import contradictions
from benchmarks.scoring.scores import Scores
from benchmarks.stored import slug
from benchmarks.suite import FORMER_FIGURES, FORMER_TABLES, FigureName, TableName
from fleetfront.plumbing.atomic import write_text

FIGURE_FORMS = ("png", "svg")
TABLE_FORMS = {"csv": Table.csv, "md": Table.markdown, "tex": Table.latex}
TABLES = (tables.problems, optima.totals, optima.by_instance)
FRONT_TABLES = (
    across.ranks,
    across.tests,
    tables.summary,
    tables.gaps,
    tables.proofs,
    scenarios.scenario_savings,
)


def write_report(scores: Scores, out: Path) -> None:
    every_table, drawn = write_exhibits(scores, out, (*FIGURE_FORMS, *TABLE_FORMS))
    _write_fronts(scores, out)
    source = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    template = jinja2.Template(
        source, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    images = {
        plot.name: base64.b64encode((out / "figures" / f"{plot.name}.png").read_bytes()).decode()
        for plot in drawn
    }
    page = template.render(
        results=scores.results,
        verdict=verdict(scores) + caveats(scores),
        facts=facts(scores),
        faults=contradictions(scores),
        tables=every_table,
        plots=drawn,
        images=images,
        failed=[run for run in scores.runs if run.failed],
    )
    write_text(out / "report.html", page)


def write_exhibits(
    scores: Scores, out: Path, forms: Collection[str]
) -> tuple[list[Table], list[Plot]]:
    """In these forms only. What an earlier call wrote goes, and nothing else does."""
    write_text(out / "runs.csv", csv_text(tables.every_run(scores)))
    builders = TABLES + FRONT_TABLES * scores.has_fronts
    filled = [table for build in builders if (table := build(scores)).rows]
    stale = {
        f"{folder}/{name}.{form}"
        for folder, names, every_form in (
            ("tables", (*get_args(TableName), *FORMER_TABLES), TABLE_FORMS),
            ("figures", (*get_args(FigureName), *FORMER_FIGURES), FIGURE_FORMS),
        )
        for name, form in product(names, every_form)
    }
    for table, form in product(filled, TABLE_FORMS.keys() & forms):
        stale.remove(name := f"tables/{table.name}.{form}")
        write_text(out / name, TABLE_FORMS[form](table))
    with matplotlib.rc_context(style.SETTINGS):
        drawn = list(plots(scores))
        for plot, form in product(drawn, (form for form in FIGURE_FORMS if form in forms)):
            stale.remove(name := f"figures/{plot.name}.{form}")
            style.save(plot.figure, out / name)
            plot.figure.set_layout_engine("none")  # Laying out is most of the work: do it once.
    for name in stale:
        (out / name).unlink(missing_ok=True)
    return filled, drawn


def facts(scores: Scores) -> dict[str, str]:
    seconds = calibration_seconds([run for run in scores.runs if not run.entry.published])
    known = {
        "Command": scores.results.command,
        "Commit": stated(scores.runs, "commit"),
        "Hardware": stated(scores.runs, "machine"),
        "Calibration run": f"{1000 * seconds:.1f} ms" if seconds else "",
        "Versions": stated(scores.runs, "versions"),
        "Runs": f"{len(scores.runs)}, of which {sum(run.failed for run in scores.runs)} failed",
        "Cores for each run": str(scores.results.suite.cores),
    }
    return {name: value for name, value in known.items() if value}


def _write_fronts(scores: Scores, out: Path) -> None:
    rows = (
        (run.entry.instance, run.entry.method, run.entry.seed, *point)
        for run in scores.runs
        for point in run.record.points
    )
    columns = ["instance", "method", "seed", "service", "fuel_l"]
    write_text(out / "fronts.csv", csv_text(pd.DataFrame(rows, columns=columns)))
    for run in scores.runs:
        name = f"{slug(run.entry.method)}-{run.entry.seed}.json"
        path = out / "fronts" / slug(run.entry.instance) / name
        if run.record.front is None:
            path.unlink(missing_ok=True)
        else:
            write_text(path, run.record.front.to_json())
