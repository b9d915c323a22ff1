"""The tables that a local search works on."""

import numpy as np

from mag.compiled import Entry, Header, opener, record

# A lane can be worked by offers `first_offer` up to `last_offer`. A trip of one of them costs
# `trip_costs[cost_shift + offer]`, and no trip carries a tonne for less than `unit_cost`.
LANE = record("origin site first_offer last_offer cost_shift", "unit_cost")

# A pool, and the most trips that one of its trucks can make.
OFFER = record("pool trip_limit")

POOL = record("count free", "payload truck_cost dual subgradient")

# A site owns lanes `first_lane` up to `last_lane`, and likewise its customers. Its moves are rows
# `first_row` up to `last_row`, which may grow to `end_row`, and their trips could bring `stock`.
# A tonne from an origin is priced at the `dual` of its `limit`, plus the least `inbound_cost`.
# If the change in hand has touched the site, `old_last_row` and `old_shipped` are from before.
# `least` is a point's minimum, and at a DC what the minimums draw from it.
# `room` and `is_source` are scratch: what an origin can still load, and whether it has a row.
SITE = record(
    "first_lane last_lane first_customer last_customer first_row last_row end_row "
    "is_touched old_last_row is_source",
    "limit least stock received shipped old_shipped inbound_cost dual subgradient room",
)

# A move of a plan. An individual's genes are an array of these.
ROW = record("lane pool trip_limit trips trucks", "tonnes trip_cost")

# A lane and pool open to the knapsack. `spare` trips need no further truck, `margin` is the worth
# of a tonne before transport, and `rate` bounds the profit on a tonne.
ITEM = record("lane pool origin offer trip_limit spare", "payload trip_cost truck_cost margin rate")

# One depth of the knapsack's search, and the best choice found for that depth.
BRANCH = record("item trips trucks best_item best_trips", "load loaded profit")

# The cheapest plan in a band of service, which starts at `floor` tonnes.
INCUMBENT = record("n_rows", "floor served cost")

# `order` is that of the visits to sites. A plan that beats its band's incumbent is written to
# `found`, at `max_rows` times the band. `old_rows` are those of the `touched` sites.
TABLES = {
    "lanes": LANE,
    "offers": OFFER,
    "trip_costs": np.dtype(np.float64),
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
    "incumbents": INCUMBENT,
    "found": ROW,
}

# The search in hand, with the address of each table. `dual` is that of a tonne served, and `target`
# the tonnes to serve, which is `headroom` less than the demand in reach. A change is proposed at
# the dual weight `proposal_weight` and judged at `weight`. `lacking` is what the minimums
# are short of. `Schedule` explains its own fields.
WORK = record(
    "n_rdcs n_origins n_sites n_pools n_visits n_genes n_bands n_touched n_rows max_rows "
    "ruin_size done effort last_copy evaluations accepts_all lagrangian repair has_minimums",
    "served cost lacking target headroom dual subgradient min_dual max_dual mean_cost "
    "weight first_weight proposal_weight noise step_size ruin_chance temperature max_penalty",
    ("random", "u8"),
    *((name, "u8") for name in TABLES),
)
Work = Entry
open_tables = opener(Header(WORK, TABLES))
