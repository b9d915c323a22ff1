"""The tables that the compiled pricing and search work on."""

import numpy as np

from mag.compiled import Entry, Header, opener, record

NONE = -1

# A lane and a pool that can work it. A trip carries at most `load`, and leaves between `earliest`
# and `latest`. `size` is its largest share of a truck's hours, range or trips.
ARC = record("origin site pool", "load cost earliest latest cycle km quota size")

# A site owns the arcs into it, and a list of trips. An origin owns some of `choices`. It may ship
# `outlet` tonnes, each at its dual `price`, and its trunk trips could bring it `stock`.
# A point's best trips earn `profit` at the run's first duals.
SITE = record(
    "first_arc last_arc first_choice last_choice first_trip stamp",
    "limit least outlet price profit stock received shipped",
)

# A pool owns `count` places of the `roster` from `first`, and its `used` trucks come first. `worth`
# is the dual price of a truck. In the move `stamp`, it had no room for a trip of size `refused`.
POOL = record("first count used stamp", "shift range day worth refused")

# A truck's trips are a list, in the order driven.
TRUCK = record("place origin first_trip", "size hours")
TRIP = record("arc truck next next_at_site", "load")

# An edit that can be undone: a trip added, removed, or loaded otherwise than with `load`.
ADDED, REMOVED, LOADED = range(3)
EDIT = record("action trip arc truck after", "load")

# An arc open to a knapsack. `margin` is the worth of a tonne before transport, and `rate` the
# profit on a tonne in a full trip. `slack` is the most that one earlier item gains over that rate.
# The search is at `trips` of it, after `loaded` tonnes and `profit`; the best choice has `best`.
ITEM = record("arc trips best", "load price margin rate slack loaded profit")

# Trips of a plan or a column. In a plan each is one trip, and `trips` says where its truck is.
ANY_TRUCK, NEW_TRUCK, SAME_TRUCK = range(3)
PICK = record("arc trips", "load")

# An arc of small reduced cost. `gain` is the price of the time that it uses, less that cost.
CHOICE = record("arc pool", "size gain")

_INTS, _FLOATS = np.dtype(np.int64), np.dtype(np.float64)
TABLES = {
    "arcs": ARC,
    "prices": _FLOATS,  # Of the truck's time that a trip takes.
    "banned": _INTS,
    "choices": CHOICE,
    "sites": SITE,
    "pools": POOL,
    "roster": _INTS,
    "trucks": TRUCK,
    "trips": TRIP,
    "edits": EDIT,
    "touched": _INTS,
    "items": ITEM,
    "picks": PICK,
    "rows": PICK,  # The plan to start from, and then the best found; or the columns priced.
}

# `cost`, `served`, `lacking` (of the minimums), `priced` and `scatter` are the plan's totals.
# `high` and `low` are the worth of a tonne short of `target` and over it. A knapsack weighs a
# trip's cost, its time's price and its origin's by `cost_weight`, `weight` and `origin_weight`.
# A move sets whether it ships only `from_stock`, `may_open` a truck, and has `evictions` left.
# `Tuning` explains the schedule's `heat` to `gathering`.
WORK = record(
    "n_rdcs n_origins n_sites n_rows n_trips max_trips free_trip n_edits n_touched n_picks "
    "n_trucks best_trucks move moves stamp last_copy nodes only_packs from_stock may_open "
    "evictions",
    "cost served lacking priced scatter best_cost best_served target dual max_dual high low "
    "minimum_price heat dual_step kink price_weight gathering cost_weight weight origin_weight "
    "noise bound first_dual",
    ("random", "u8"),
    *((name, "u8") for name in TABLES),
)
Work = Entry
open_tables = opener(Header(WORK, TABLES))
