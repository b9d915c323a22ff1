"""Telling a benchmark's format from its content."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path

from fleetfront.inputs.vrp import one_echelon, two_echelon
from fleetfront.inputs.vrp.benchmark import Benchmark, NotReadError
from fleetfront.plumbing import guards
from problem.errors import InputError
from problem.limits import MAX_SITES

Parser = Callable[[list[str], Path], Benchmark]


def _row(width: int) -> str:
    return rf"(?:[-+]?[\d.]+[ \t]+){{{width - 1}}}[-+]?[\d.]+[ \t]*\n\s*"


# The first whose pattern is found in the two ends of a file is its format.
_FORMATS: dict[str, tuple[str, Parser]] = {
    "2ECVRP": (r"(?m)^[ \t]*(TYPE\s*:\s*2E-?C?VRP\s*$|L[12]CAPACITY\s*:)", two_echelon.two_ecvrp),
    "VRPLIB": (
        r"(?m)^\s*(\w+_SECTION\s*:?\s*$|(DIMENSION|EDGE_WEIGHT_TYPE)\s*:)",
        one_echelon.vrplib,
    ),
    "Solomon": (r"VEHICLE\s+NUMBER\s+CAPACITY", one_echelon.solomon),
    "`!`": (r"(?im)^[ \t]*!\s*city ?freighters", two_echelon.commented),
    "Contardo": (rf"\A\s*{_row(8)}(?!{_row(8)})", two_echelon.contardo),
    "Dellaert": (rf"\A\s*{_row(6)}[-\d.\s]*\n[ \t]*{_row(3)}\Z", two_echelon.dellaert),
}


def format_of(text: str) -> str | None:
    ends = text if len(text) <= 20_000 else text[:20_000] + text[-200:]
    top = ends.replace("\r", "\n") + "\n"
    return next((name for name, (mark, _) in _FORMATS.items() if re.search(mark, top)), None)


def not_read(path: Path, what: str) -> InputError:
    return InputError(
        f"{path}: Fleetfront does not read this format ({what}): it reads tables with headings, "
        f"as .csv or .xlsx, its own JSON, and these benchmarks: {', '.join(_FORMATS)}"
    )


def parse(text: str, path: Path) -> Benchmark:
    name = format_of(text)
    assert name, "callers ask format_of first"
    size = re.search(r"DIMENSION\s*:\s*(\d{1,18})", text[:20_000])
    guards.require_at_most(path, int(size[1]) if size else 0, MAX_SITES, "sites")
    guards.require_at_most(path, max(map(text.count, "\r\n")), guards.MAX_ROWS, "lines")
    for count, _ in enumerate(re.finditer(r"(?:\S+\s+){1,1000}", text.strip() + " ")):
        guards.require_at_most(path, 1000 * count, guards.MAX_CELLS, "values")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _FORMATS[name][1]([line.strip() for line in text.splitlines()], path)
    except NotReadError as error:
        raise not_read(path, str(error)) from None
    except (ValueError, RuntimeError, TypeError, IndexError) as error:
        raise InputError(
            f"{path}: {str(error).rstrip('.')}: correct this {name} file, or fetch it again"
        ) from None
