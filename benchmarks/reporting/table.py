"""A table of raw values, and its forms as CSV, Markdown and LaTeX."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from fleetfront.plumbing.grids.escaping import escape

if TYPE_CHECKING:
    from pandas import DataFrame

LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
LATEX |= {mark: f"\\{mark}" for mark in "&%$#_{}"}

# How each column is shown to people, where it is not as plain text. CSV keeps full values.
STYLES = {
    r".*gap|.*excess|level_.*|saving.*|widest_hole": ".3%",
    r"hypervolume.*|.*_ratio.*|.*_service": ".4f",
    r"budget_seconds|level|plans": "g",
    r".*seconds.*|a12|mean_rank|.*_short": ".2f",
    r"peak_mib": ".0f",
    r"p|p_holm": ".2g",
    r".*_l": ",.1f",
}
WORDS = {"mib": "MiB", "a12": "A12", "p_holm": "p (Holm)"}


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    note: str
    rows: list[dict[str, Any]]

    @classmethod
    def of(cls, name: str, title: str, note: str, frame: "DataFrame") -> Self:
        rows: list[Any] = frame.to_dict("records")
        return cls(name, title, note, rows)

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for row in self.rows for column in row))

    @property
    def headings(self) -> list[str]:
        pattern = "|".join(WORDS)
        named = (re.sub(pattern, lambda word: WORDS[word[0]], column) for column in self.columns)
        return [re.sub(r"_l$", " (l)", name).replace("_", " ") for name in named]

    @property
    def numeric(self) -> list[bool]:
        return [not any(isinstance(row.get(key), str) for row in self.rows) for key in self.columns]

    @property
    def cells(self) -> list[list[str]]:
        columns = self.columns
        return [[_shown(column, row.get(column)) for column in columns] for row in self.rows]

    def csv(self) -> str:
        from pandas import DataFrame  # Slow to load, and only reports need it.

        return csv_text(DataFrame(self.rows))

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


def csv_text(frame: "DataFrame") -> str:
    safe = frame.map(lambda cell: escape(cell, for_csv=True) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def _shown(column: str, value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if not isinstance(value, float):
        return " ".join(str(value).split())
    if math.isinf(value):
        return "missed" if column.startswith("level_") else "never"
    style = next((style for key, style in STYLES.items() if re.fullmatch(key, column)), "g")
    return format(value, f"z{style}")
