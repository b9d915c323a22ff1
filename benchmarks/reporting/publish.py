"""A finished benchmark as a folder fit for a repository."""

from pathlib import Path

from benchmarks.reporting.report import facts, write_exhibits
from benchmarks.reporting.starvation import cpu_warnings
from benchmarks.reporting.verdict import verdict
from benchmarks.scoring.scores import Scores
from fleetfront.plumbing.atomic import write_text

MOST_ROWS = 45


def publish(scores: Scores, folder: Path) -> None:
    """Write PNG and CSV files, and a README with the figures and the suite's chosen tables."""
    tables, plots = write_exhibits(scores, folder, forms=("png", "csv"))
    results = scores.results
    details = facts(scores) | {"Command": f"`{results.command}`"}
    wanted = ("failures", *results.suite.tables)
    shown = [table for table in tables if table.name in wanted and len(table.rows) <= MOST_ROWS]
    links = (f"[{table.title}](tables/{table.name}.csv)" for table in tables)
    parts = [
        f"# Benchmark `{results.name}`\n",
        "".join(f"- {sentence}\n" for sentence in verdict(scores) + cpu_warnings(scores)),
        f"{results.suite.description}\n",
        *(
            f"## {plot.title}\n\n{plot.note}\n\n![{plot.title}](figures/{plot.name}.png)\n"
            for plot in plots
        ),
        *(f"## {table.title}\n\n{table.note}\n\n{table.markdown()}" for table in shown),
        "## Data\n",
        f"As CSV: {'; '.join(['[Every run](runs.csv)', *links])}.\n",
        "".join(f"- {name}: {value}\n" for name, value in details.items()),
        "Written by `fleetfront-bench publish`.\n",
    ]
    write_text(folder / "README.md", "\n".join(parts))
