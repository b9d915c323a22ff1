"""The tables that a local search works on."""

import numpy as np

from mag.compiled import Entry, Header, opener


def _record(ints: str, floats: str = "", *others: tuple[str, str]) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype([*fields, *others], align=True)


# A lane can be worked by offers `first_offer` up to `last_offer`.
LANE = _record("origin site first_offer last_offer", "km")

# A pool, and the `most` trips that one of its vehicles can make.
OFFER = _record("pool most")

# `price` is in litres for a vehicle; `pressure` is how scarce the pool was when last priced.
POOL = _record("count free", "capacity fuel price pressure")

# A site owns lanes `first_lane` up to `last_lane`, and likewise its customers. Its moves are rows
# `first_row` up to `last_row`, which may grow to `end_row`. Its trips could `hold` so many tonnes.
# A tonne at an origin is priced at `haul`, its cheapest way there, plus `toll` for its `limit`.
# If the change in hand has touched the site, `old_last_row` and `old_shipped` are from before.
SITE = _record(
    "first_lane last_lane first_customer last_customer first_row last_row end_row "
    "is_touched old_last_row",
    "limit hold received shipped old_shipped haul toll pressure room",
)

# A move of a plan. An individual's genes are an array of these.
ROW = _record("lane pool most trips vehicles", "tonnes")

# A lane and pool open to the knapsack. `spare` trips need no further vehicle, `margin` is the
# worth of a tonne before transport, and `rate` bounds the profit on a tonne.
ITEM = _record("lane pool origin most spare", "capacity fuel price margin rate")

# One depth of the knapsack's search, and the best choice found for that depth.
BRANCH = _record("item trips vehicles best_item best_trips", "load loaded profit")

# The cheapest plan in a band of service, which starts at `floor` tonnes.
FIND = _record("n_rows", "floor served fuel")

# `order` is that of the visits to sites. A plan that beats its band's entry in `finds` is written
# to `found`, at `most_rows` times the band. `old_rows` are those of the `touched` sites.
TABLES = {
    "lanes": LANE,
    "offers": OFFER,
    "pools": POOL,
    "sites": SITE,
    "customers": np.dtype(np.int64),
    "order": np.dtype(np.int64),
    "genes": ROW,
    "rows": ROW,
    "old_rows": ROW,
    "touched": np.dtype(np.int64),
    "items": ITEM,
    "branches": BRANCH,
    "finds": FIND,
    "found": ROW,
}

# The search in hand, with the address of each table. `price` is that of a tonne served, and
# `target` the tonnes to serve, which is `headroom` less than the demand in reach. `trust` is how
# far prices count in judging a change, `bid` how far in proposing one, and `noise` how much they
# are disturbed then. `tonne_fuel` gives the scale of litres; `Schedule` explains the rest.
WORK = _record(
    "n_rdcs n_origins n_sites n_pools n_visits n_genes n_bands n_touched most_rows "
    "points_a_trip last_find evaluations keeps_all trading closing",
    "served fuel target headroom price pressure least_price most_price tonne_fuel "
    "trust first_trust bid noise gain exploring",
    ("random", "u8"),
    *((name, "u8") for name in TABLES),
)
Work = Entry
open_tables = opener(Header(WORK, TABLES))
