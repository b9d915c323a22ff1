"""The tables that a local search works on."""

from typing import NamedTuple

import numpy as np

from mag.plus.compiled import Table
from problem.arrays import Ints


def _record(ints: str, floats: str, *others: tuple[str, str]) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype([*fields, *others], align=True)


# `trips` is the most that one vehicle can make.
LANE = _record("origin site trips", "km")

# `price` is in litres for a vehicle; `pressure` is how scarce the type was when last priced.
KIND = _record("count free", "capacity fuel price pressure")

# A site owns `n_rows` rows, lanes `first_lane` up to `last_lane`, and likewise its customers.
# A tonne at a DC is priced at `haul`, its cheapest way there, plus `toll` for the DC's capacity.
SITE = _record(
    "first_lane last_lane first_customer last_customer n_rows is_touched",
    "limit received shipped haul toll pressure room",
)

# A move of a plan. An individual's genes are an array of these.
ROW = _record("lane kind trips vehicles", "tonnes")

# A site that the change in hand has touched, as it was before.
TOUCH = _record("site n_rows", "shipped")

# A lane and type open to the knapsack. `spare` trips need no further vehicle, `margin` is the
# worth of a tonne before transport, and `rate` bounds the profit on a tonne.
ITEM = _record("lane kind origin most spare", "capacity fuel price margin rate")

# One depth of the knapsack's search, and the best choice found for that depth.
BRANCH = _record("item trips vehicles best_item best_trips", "load loaded profit")

# The cheapest plan in a band of service, which starts at `floor` tonnes.
FIND = _record("n_rows", "floor served fuel")

# The search in hand. `price` is that of a tonne served, and `target` the tonnes to serve, which
# is `headroom` less than the demand in reach. `trust` is how far prices count in judging a change,
# `bid` how far in proposing one, and `noise` how much they are disturbed then. `tonne_fuel` gives
# the scale of litres; `Schedule` explains the rest.
RUN = _record(
    "n_rdcs n_origins points_a_trip n_touched last_find evaluations keeps_all trading closing",
    "served fuel target headroom price pressure least_price most_price tonne_fuel "
    "trust first_trust bid noise gain exploring",
    ("random", "u8"),
)


class Work(NamedTuple):
    """One plan under change. `rows[site]` are the moves into a site; `run` has one record."""

    run: Table
    lanes: Table
    kinds: Table
    sites: Table
    customers: Ints
    rows: Table
    touched: Table
    saved_rows: Table
    items: Table
    branches: Table
