"""The speed of mag's evaluation against networkx, on the same solutions."""

import math
import time
from pathlib import Path

import numpy as np

import fleetfront
from benchmarks.reporting.table import Table
from benchmarks.running.environment import machine, versions
from fleetfront.plumbing.atomic import write_text
from mag.duties import NA, Duties
from mag.evaluation import Evaluator, Genes, warm_up
from mag.paper.operators import init
from problem.arrays import Floats
from problem.flow import maximum_flow
from problem.network import Network

# One pass of the kernel is too short to time.
LEAST_SECONDS = 0.5


def compare(path: Path | None, solutions: int) -> tuple[Table, list[str]]:
    """The timings, and each solution on which the two serve different tonnes."""
    instance = fleetfront.read(path) if path else fleetfront.generate("case-study")
    network = Network.of(instance)
    evaluator = Evaluator(network)
    genes = init(np.random.default_rng(0), solutions, evaluator.duties)
    warm_up()
    started, passes = time.perf_counter(), 0
    while not passes or time.perf_counter() - started < LEAST_SECONDS:
        served = evaluator.evaluate(genes)[:, 0] * network.total_demand_t
        passes += 1
    ours = (time.perf_counter() - started) / passes / solutions

    rooms = [_room_t(evaluator.duties, row) for row in genes]
    started = time.perf_counter()
    expected = [maximum_flow(network, room)[0] for room in rooms]
    theirs = (time.perf_counter() - started) / solutions

    disagreements = [
        f"solution {index}: mag serves {found:.9g} t, but networkx {wanted:.9g} t"
        for index, (found, wanted) in enumerate(zip(served, expected, strict=True))
        if not math.isclose(found, wanted, rel_tol=1e-9, abs_tol=1e-6)
    ]
    row = {
        "instance": instance.name,
        "solutions": solutions,
        "agreeing": solutions - len(disagreements),
        "networkx_ms": float(f"{1000 * theirs:.3g}"),
        "mag_ms": float(f"{1000 * ours:.3g}"),
        "times_as_fast": round(theirs / ours),
    }
    note = (
        "Milliseconds for one random solution of section 4.3, on one core. networkx builds the "
        "graph and finds the maximum flow by shortest augmenting paths; mag also works out trips "
        "and fuel."
    )
    return Table(
        "evaluation", "The evaluation of `mag` against networkx", note, [row]
    ), disagreements


def _room_t(duties: Duties, genes: Genes) -> Floats:
    """What one solution's vehicles can carry on each lane."""
    network, vehicle = duties.network, np.flatnonzero(genes != NA)
    lane = genes[vehicle].astype(np.int64)
    tonnes = duties.trip_limit(vehicle, lane) * network.type_capacity_t[duties.kind[vehicle]]
    return np.bincount(lane, tonnes, network.n_lanes).astype(np.float64)


def write_page(table: Table, path: Path) -> None:
    facts = f"- Command: `fleetfront-bench evaluation`\n- Hardware: {machine()}\n"
    facts += f"- Versions: {versions()}\n"
    write_text(path, f"# {table.title}\n\n{table.note}\n\n{facts}\n{table.markdown()}")
