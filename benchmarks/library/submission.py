"""Reading someone's plans for an instance of the library."""

import math
from pathlib import Path

from benchmarks.library.holdings import find_case, library_cases
from benchmarks.running.cases import Case
from benchmarks.running.delivery import Deliveries
from benchmarks.running.trace import Trace
from fleetfront import InputError, Plan
from fleetfront.inputs.reading import read_front, source_text
from fleetfront.outputs.results import FRONT_FILE
from fleetfront.plumbing.guards import is_folder
from problem.network import Network

LINES_SUFFIX = ".jsonl"


def checked_plans(path: Path, name: str | None) -> tuple[Case, list[Plan]]:
    """Raises `RunError` at the first plan that breaks a rule. Bounds are left out."""
    deliveries = Deliveries(Trace(), math.inf)
    if path.suffix.lower() == LINES_SUFFIX:
        if name is None:
            raise InputError(f"{path}: its lines name no instance: give --instance")
        case = find_case(name)
        deliveries.take_all((source_text(path) or "").encode().splitlines())
    else:
        front = read_front(path / FRONT_FILE if is_folder(path) else path)
        # By its hash, so that it may have been solved under another name.
        same = (each for each in library_cases() if each.stamp.sha256 == front.instance.sha256)
        if (found := find_case(name) if name else next(same, None)) is None:
            raise InputError(
                f"{path}: the library lacks the hash of its instance, {front.instance.name!r}: "
                "solve a file from fleetfront-bench library export, or give --instance"
            )
        case = found
        deliveries.take_all(front.plans)
    plans, *_ = deliveries.check(Network.of(case.instance))
    return case, plans
