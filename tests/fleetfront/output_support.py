"""What the tests of results, plans, reports and what-if share."""

import csv
import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pytest

from fleetfront import Move, Plan
from fleetfront.cli import main
from fleetfront.outputs.results import data_files
from fleetfront.plumbing.together import write_together
from problem.assemble import assemble
from problem.compiling import COMPILING
from problem.loading import load_trips
from problem.network import Network
from problem.search import Outcome, Request
from tests.instances import line, line_data

AWKWARD_NAMES = {
    "R": "</script><script>window.ran=1</script>",
    "D": "=SUM(A1)",
    "P": "$\\nope{x}$ <b>&amp;",
    "Q": "007",
    "big": '<img src=x onerror="window.ran=1">',
    "small": "@東京, {{ 1 }};",
}
THROUGH_DC = Plan(
    service=0.6,
    served_t=18,
    fuel_l=70,
    moves=(Move("D", "P", "small", 2, 4, 18), Move("R", "D", "big", 1, 2, 18)),
)


class Result(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    """Run `fleetfront` in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        patch.object(sys, "argv", ["fleetfront", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ending,
    ):
        main()
    # Whether a test is the first to need a kernel is a matter of chance.
    notes = [line for line in err.getvalue().splitlines(keepends=True) if COMPILING not in line]
    return Result(ending.value.code or 0, out.getvalue(), "".join(notes))


def awkward():
    """The line instance with names that HTML, mathtext or a spreadsheet would act on."""
    data = line_data(name="$\\nope$ <i>day</i>")
    for table in ("rdcs", "dcs", "demand_points", "vehicle_types"):
        for row in data[table]:
            row["id"] = AWKWARD_NAMES[row["id"]]
    return line(**data)


def front_of(instance, allocations=(), **proofs):
    request = Request(levels=(0.5, 1.0))
    return assemble(Network.of(instance), request, Outcome([*allocations], **proofs), "test", {})


def random_front(instance, seed, tries=12):
    """Plans with vehicles on random lanes: feasible, far from optimal, and with no proof."""
    network, rng = Network.of(instance), np.random.default_rng(seed)
    kinds = np.repeat(np.arange(network.n_types), network.type_count)
    allocations = []
    for _ in range(tries if network.n_lanes else 0):
        kind = rng.permutation(kinds)[: rng.integers(1, len(kinds) + 1)]
        lane = rng.integers(network.n_lanes, size=len(kind))
        # Keep the trucks that the rules let work their lane, as long as their pool lasts.
        pool, limit = network.pool(lane, kind), network.trip_limit(lane, kind)
        rank = np.tril(pool[:, None] == pool).sum(axis=1)
        kept = (limit > 0) & (rank <= network.pools.count[pool])
        allocations.append(load_trips(network, lane[kept], kind[kept], limit[kept]))
    return front_of(instance, allocations)


def saved(folder, instance, front):
    """A results folder without the pictures, which are slow to make."""
    write_together(folder, data_files(instance, front))
    return folder


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
