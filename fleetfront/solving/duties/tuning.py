"""The constants of the search for duties."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Tuned on `region` networks of 60 to 1,800 points, with and without day rates."""

    # Column generation. A tonne short of the target costs `shortfall_price` times the usual cost of
    # a tonne, and a tonne short of a minimum `minimum_price` times that again.
    shortfall_price: float = 200
    minimum_price: float = 20
    # Pricing is done at `smoothing` times the best duals so far, plus the rest of the master's.
    smoothing: float = 0.5
    # It ends when the master's value is within this share of the bound.
    master_gap: float = 2e-4
    # Shares are rounded for k up to `max_rounding`, over stretches between `day_steps` + 1 hours.
    max_rounding: int = 4
    day_steps: int = 20
    # The other dual feasible functions are tried at so many sizes.
    size_steps: int = 31
    # A knapsack that needs more nodes gives its best trips so far, and the bound of its root.
    pricing_nodes: int = 3000
    search_nodes: int = 80

    # Annealing. Each pair is a value at the start and at the end of a run; it moves geometrically.
    # The temperature is in units of the dual price of a mean load.
    temperature: tuple[float, float] = (0.04, 0.001)
    # A later run that starts afresh is up to this much hotter, at random.
    restart_heat: float = 20
    # In choosing the plan to start from, a tonne short costs this many times the dual.
    start_price: float = 2
    # A tonne short costs (1 + kink / sqrt(points)) times the dual, and one over earns its inverse.
    kink: tuple[float, float] = (0.2, 1.5)
    # The share of the master's prices for a truck's time that is paid, in place of day rates.
    price_weight: tuple[float, float] = (0.1, 0.05)
    # A truck filled to f pays this times f (1 - f) times its worth, so that free time gathers.
    gathering: tuple[float, float] = (0.15, 0.01)
    # The logarithm of the dual of service moves towards the target, by this much in a whole run.
    dual_pace: tuple[float, float] = (3, 6)

    # Moves. The chances of packing trucks anew, dropping a trunk trip, mending a point and topping
    # up a truck, as a running total. The other moves are ruins.
    move_chances: tuple[float, float, float, float] = (0.1, 0.15, 0.4, 0.75)
    # The point or truck is the worst of up to `tournament`; a truck's trip, the best of `samples`.
    tournament: int = 16
    samples: int = 50
    # A ruin starts from a trip made, or else from an arc of small reduced cost, which it may force
    # in. It takes up to so many trucks and other sites, and evicts up to so many trips later.
    trip_chance: float = 0.3
    force_chance: float = 0.6
    max_trucks: int = 1
    max_sites: int = 2
    max_evictions: int = 4
    # Trips are proposed at costs that are off by up to `noise`, and with the master's prices for a
    # truck's time at a weight drawn from this range and cut to 1.
    noise: float = 0.15
    proposal_weight: tuple[float, float] = (0.7, 1.3)
    # The chance that a DC which needs a new trunk trip first gives up its lightest.
    merge_chance: float = 0.2
    # Ruins go to the arcs of least reduced cost: this many for each site.
    choices_a_site: int = 8
    # A trip is tried in so many trucks, and then in the place of a trip in so many.
    max_tries: int = 24
    max_ejections: int = 3
    # A site is given up after so many of its trips have found no truck.
    max_refusals: int = 8

    # The schedule. A run makes so many moves for each trip or point, of at least `min_trips`: in
    # the first two rounds, and in the others with a time limit and without one.
    first_moves: int = 10
    second_moves: int = 40
    max_moves: int = 1200
    untimed_moves: int = 200
    min_trips: int = 30
    # With no time limit there are so many later rounds. The clock is read once in `moves_a_call`.
    rounds: int = 2
    moves_a_call: int = 1000
    # A target's time grows with the root of its gap, up to `wide_gap`. The highest service gets
    # `unasked_weight` of its claim, unless a level depends on it.
    wide_gap: float = 0.03
    unasked_weight: float = 0.3
    # The most of the time that goes to the master, and to a quick search with one lane a truck.
    master_share: float = 0.4
    one_lane_share: float = 0.05
    # A thorough one gets up to `rival_share`, for levels where the quick one is within this margin.
    one_lane_margin: float = 0.005
    rival_share: float = 0.4
    # With so few arcs and duties, the exact model gets this share of the time, or so long.
    easy_arcs: int = 600
    easy_duties: int = 8000
    exact_share: float = 0.6
    exact_seconds: float = 60
    # Otherwise, up to `mip_arcs`, HiGHS branches on the relaxation for `mip_share` of the time. It
    # omits the arcs whose reduced cost, judged at so many loads, is over `mip_reach` of the gap.
    mip_arcs: int = 4000
    mip_share: float = 0.6
    mip_reach: tuple[float, ...] = (0.5, 1.0)
    load_steps: int = 64
    # Its trips are packed by a run at this share of the usual temperature.
    repair_heat: float = 0.2
    # Where a trunk trip to each DC in use is over `coarse_share` of the bound, `choosing_share` of
    # the time goes to choosing the DCs.
    coarse_share: float = 0.15
    choosing_share: float = 0.7
    # Between the levels: a share of the time, for so many runs of so many moves a trip.
    fill_share: float = 0.06
    max_fills: int = 40
    fill_moves: int = 30
    # Beyond its levels' plans, a front holds so many trips. Each is packed with `packing_moves`,
    # and that and its check take about so many seconds.
    front_trips: int = 40_000
    packing_moves: int = 10
    packing_seconds: float = 1e-4
    checking_seconds: float = 2e-5


TUNING = Tuning()
