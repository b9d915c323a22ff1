"""Numbers as people type them: `1 234,5`, `1,234.5`, `(12)`, `24 kg`."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Literal

from fleetfront.plumbing.grids.sheet import Cell

Mark = Literal["point", "comma"]

# Most cells are plain. In the first form, the point may stand between thousands.
_PLAIN = re.compile(r"-?(?:([1-9]\d{0,2}\.\d{3})|\d{1,15}(\.\d{1,20})?)", re.ASCII)
_PARTS = re.compile(r"([-+(]?) ?([.,]?\d[\d.,' ]*?)(e[-+]?\d+)?([-)]?) ?([^\W\d].*|°)?")
_GROUPED = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d*)?"),
}
UNSAVED = (
    "the formula has no saved value: open the file in a spreadsheet and save it, to calculate it"
)


class CellError(ValueError):
    """What is wrong with a cell, and the remedy. The other arguments would settle it."""

    def __init__(self, remedy: str, unit: str = "", decimal: str = "", day: str = "") -> None:
        super().__init__(remedy)
        self.unit, self.decimal, self.day = unit, decimal, day


def readings(cell: Cell) -> tuple[float | None, float | None, str]:
    """The value with a decimal point, the value with a decimal comma, and any unit after it."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell) if abs(cell) < 1e300 else None
        return value, value, ""
    if not isinstance(cell, str) or len(cell) > 100:
        return None, None, ""
    if plain := _PLAIN.fullmatch(cell):
        return float(cell), None if plain[2] else float(cell.replace(".", "")), ""
    text = unicodedata.normalize("NFKC", cell).lower().lstrip("'")
    parts = _PARTS.fullmatch(text.replace("\u2212", "-").replace("\u2019", "'"))
    if not parts:
        return None, None, ""
    before, digits, exponent, after, unit = parts.groups("")
    if before + after not in ("", "+", "-", "()"):
        return None, None, ""
    sign = -1 if before + after in ("-", "()") else 1

    def value_with(mark: Mark, char: str, other: str) -> float | None:
        if not _GROUPED[mark].fullmatch(digits.strip()) or (exponent and other in digits):
            return None
        size = float(re.sub(rf"[^\d{char}]", "", digits).replace(",", ".") + exponent)
        return sign * size if math.isfinite(size) else None

    return value_with("point", ".", ","), value_with("comma", ",", "."), unit


def number(cell: Cell) -> float | None:
    """With either decimal mark."""
    point, comma, _ = readings(cell)
    return comma if point is None else point


def decimals_shown(cells: Iterable[Cell]) -> set[Mark]:
    """The decimal marks of the cells that can be read in only one way."""
    marks: set[Mark] = set()
    for cell in cells:
        if isinstance(cell, str):
            point, comma, _ = readings(cell)
            if (point is None) != (comma is None):
                marks.add("comma" if point is None else "point")
    return marks


def parse_number(cell: Cell, marks: Callable[[], tuple[set[Mark], set[Mark]]]) -> tuple[float, str]:
    """The value and its unit. The decimal and thousands `marks` in use settle `1,234`."""
    point, comma, unit = readings(cell)
    if point is not None and comma is not None and point != comma:
        mark, (decimals, thousands) = "point" if "." in str(cell) else "comma", marks()
        if (mark in decimals) == (mark in thousands):
            raise CellError(
                f"that is {point:g} with a decimal point but {comma:g} with a decimal comma: "
                "retype it, or run `fleetfront import` with --decimal point or --decimal comma",
                decimal="comma" if "comma" in decimals or mark == "point" else "point",
            )
        return (min if mark in decimals else max)(point, comma, key=abs), unit
    if (value := comma if point is None else point) is not None:
        return value, unit
    if str(cell).startswith("="):
        raise CellError(UNSAVED)
    raise CellError("it should be a number")


def thousands_shown(cells: Iterable[Cell]) -> set[Mark]:
    """The marks that some cell can only be using between thousands, as in `1,234.5`."""
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    patterns: dict[Mark, str] = {"comma": r"\d,\d{3}[.,]\d", "point": r"\d\.\d{3}[.,]\d"}
    return {mark for mark, pattern in patterns.items() if re.search(pattern, text)}
