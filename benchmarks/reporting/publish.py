"""A finished benchmark as a folder fit for a repository."""

from pathlib import Path

from benchmarks.reporting.report import facts, write_exhibits
from benchmarks.scoring.scores import Scores
from fleetfront.plumbing.atomic import write_text


def publish(scores: Scores, folder: Path) -> None:
    """Write runs.csv, the figures and tables, and a README that shows them."""
    tables, plots = write_exhibits(scores, folder)
    results = scores.results
    details = facts(scores) | {"Command": f"`{results.command}`"}
    parts = [
        f"# Benchmark `{results.name}`\n",
        f"{results.suite.description}\n",
        "".join(f"- {name}: {value}\n" for name, value in details.items()),
        "Written by `fleetfront-bench publish`. [runs.csv](runs.csv) has every run.\n",
        *(
            f"## {plot.title}\n\n{plot.note}\n\n![{plot.title}](figures/{plot.name}.png)\n"
            for plot in plots
        ),
        *(f"## {table.title}\n\n{table.note}\n\n{table.markdown()}" for table in tables),
    ]
    write_text(folder / "README.md", "\n".join(parts))
