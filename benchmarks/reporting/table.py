"""A table of raw values, and its forms as CSV, Markdown and LaTeX."""

import csv
import io
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fleetfront.plumbing.grids.escaping import escape

LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
LATEX |= {mark: f"\\{mark}" for mark in "&%$#_{}"}

# How each column is shown to people, where it is not as plain text. CSV keeps full values.
STYLES = {
    r".*gap|level_.*|saving.*|share_of_budget": ".3%",
    r"hypervolume.*|.*_ratio|.*_service": ".4f",
    r"igd_plus|epsilon": ".5f",
    r"budget_seconds|level": "g",
    r".*seconds.*|.*_growth|a12": ".2f",
    r"peak_mib": ".0f",
    r"p|p_holm": ".2g",
    r".*_l": ",.1f",
}
WORDS = {"mib": "MiB", "igd_plus": "IGD+", "a12": "A12", "p_holm": "p (Holm)"}


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    note: str
    rows: list[dict[str, Any]]

    @property
    def columns(self) -> list[str]:
        return list(self.rows[0])

    @property
    def headings(self) -> list[str]:
        pattern = "|".join(WORDS)
        named = (re.sub(pattern, lambda word: WORDS[word[0]], column) for column in self.columns)
        return [re.sub(r"_l$", " (l)", name).replace("_", " ") for name in named]

    @property
    def numeric(self) -> list[bool]:
        return [not any(isinstance(row[key], str) for row in self.rows) for key in self.columns]

    @property
    def cells(self) -> list[list[str]]:
        return [[_shown(column, value) for column, value in row.items()] for row in self.rows]

    def only(self, *columns: str) -> "Table":
        rows = [{column: row[column] for column in columns} for row in self.rows]
        return Table(self.name, self.title, self.note, rows)

    def csv(self) -> str:
        return csv_text(self.columns, (row.values() for row in self.rows))

    def markdown(self) -> str:
        def line(cells: Iterable[str]) -> str:
            return "| " + " | ".join(re.sub(r"([\\|<\[*`])", r"\\\1", c) for c in cells) + " |\n"

        rule = ["--:" if numeric else "---" for numeric in self.numeric]
        return "".join(map(line, [self.headings, rule, *self.cells]))

    def latex(self) -> str:
        def line(cells: Iterable[str]) -> str:
            return " & ".join(cell.translate(str.maketrans(LATEX)) for cell in cells) + " \\\\\n"

        alignment = "".join("r" if numeric else "l" for numeric in self.numeric)
        return (
            f"% Needs the booktabs package.\n\\begin{{tabular}}{{{alignment}}}\n\\toprule\n"
            f"{line(self.headings)}\\midrule\n{''.join(map(line, self.cells))}"
            "\\bottomrule\n\\end{tabular}\n"
        )


def csv_text(columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_stored, row) for row in rows)
    return text.getvalue()


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _stored(value: Any) -> Any:
    if _is_blank(value):
        return ""
    if isinstance(value, str):
        return escape(value, for_csv=True)
    return f"{value:.10g}" if isinstance(value, float) else value


def _shown(column: str, value: Any) -> str:
    if _is_blank(value):
        return "-"
    if not isinstance(value, float):
        return " ".join(str(value).split())
    if math.isinf(value):
        return "missed" if column.startswith("level_") else "never"
    style = next((style for key, style in STYLES.items() if re.fullmatch(key, column)), "g")
    return format(value, f"z{style}")
