"""A finished benchmark as a folder fit for a repository."""

from pathlib import Path

import numpy as np

from benchmarks import stored
from benchmarks.reporting.fairness import caveats
from benchmarks.reporting.report import facts, write_exhibits
from benchmarks.reporting.verdict import verdict
from benchmarks.scoring.scores import Run, Scores, score_archive
from benchmarks.stored.archive import FILE_NAME, Archive
from benchmarks.stored.record import RunRecord
from fleetfront.plumbing.atomic import write_text

MOST_ROWS = 45


def publish(scores: Scores, folder: Path) -> None:
    """Write the runs, PNG and CSV files, and a README with the figures and the chosen tables."""
    records = {run.entry.key: _compact(run) for run in scores.runs}
    archive = Archive(results=scores.results, records=records).without_paths()
    stored.save(archive, folder / FILE_NAME)
    scores = score_archive(archive)  # So that all that is shown follows from what is published.
    tables, plots = write_exhibits(scores, folder, forms=("png", "csv"))
    results = scores.results
    details = facts(scores) | {"Command": f"`{results.command}`"}
    wanted = ("failures", *results.suite.tables)
    shown = [table for table in tables if table.name in wanted and len(table.rows) <= MOST_ROWS]
    links = (f"[{table.title}](tables/{table.name}.csv)" for table in tables)
    parts = [
        f"# Benchmark `{results.name}`\n",
        "".join(f"- {sentence}\n" for sentence in verdict(scores) + caveats(scores)),
        f"{results.suite.description}\n",
        *(
            f"## {plot.title}\n\n{plot.note}\n\n![{plot.title}](figures/{plot.name}.png)\n"
            for plot in plots
        ),
        *(f"## {table.title}\n\n{table.note}\n\n{table.markdown()}" for table in shown),
        "## Data\n",
        f"As CSV: {'; '.join(['[Every run](runs.csv)', *links])}.\n",
        f"[{FILE_NAME}]({FILE_NAME}) has each run's points and trace, for "
        "`fleetfront-bench report` and `compare_with`.\n",
        "".join(f"- {name}: {value}\n" for name, value in details.items()),
        "Written by `fleetfront-bench publish`.\n",
    ]
    write_text(folder / "README.md", "\n".join(parts))


def _compact(run: Run) -> RunRecord:
    """Without moves and output. Of the trace, which is most of a record, only its ratios stay."""
    rows = np.array([(seconds, round(ratio, 9)) for seconds, ratio in run.trace.tolist()])
    quality = tuple(map(tuple, rows[np.diff(rows[:, 1], prepend=-1) > 0].tolist()))
    return run.record.model_copy(update={"quality": quality, "trace": (), "front": None, "log": ""})
