"""The tuning constants of `mag-plus`. docs/memetic.md defines the terms."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """n is the number of sites that receive, and a round is a visit to each.

    c is the mean cost of a tonne served, by `Estimates`. Kernels compile these values in.
    """

    # Archive. Bands of service = clip(archive_moves / n, min_bands, max_bands).
    archive_moves: int = 600_000
    min_bands: int = 20
    max_bands: int = 1000
    # An incumbent is copied at most once in sites / copy_speed evaluations.
    copy_speed: int = 64

    # Members also stand at these shares of the highest service, closer where duals rise fastest,
    grid: tuple[float, ...] = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.92, 0.955, 0.98)
    grid_clearance: float = 0.4  # unless a level is within this share of the step to the next.
    level_reach: float = 1.05  # A level above this multiple of the highest service is idle.
    max_parents: int = 20  # Members that have a child in one generation.
    own_plan_chance: float = 0.3  # Of starting from the parent's plan, and not an incumbent.
    learning_age: int = 5  # Up to this many searches, every priced child has a Lagrangian phase,
    lagrangian_chance: float = 0.4  # and later this share of them.

    # Duals say little of a coarse network. With smallness = min(small_sites / n, 1),
    # coarseness = max(smallness, min(few_loads * DCs * mean payload / demand, 1)).
    small_sites: int = 20
    few_loads: int = 5
    unpriced_chance: float = 0.7  # Times coarseness: pools and origins get no duals,
    unpriced_spread: float = 0.7  # and that of service is scaled by exp(N(0, spread)).
    # With chance smallness / 2, a child starts from a plan that is Exp(mean) of its target short.
    mean_shortfall: float = 0.03
    # Children between the members = min_fillers + (1 - coarseness) * min(growth * age, max).
    min_fillers: int = 6
    filler_growth: int = 10
    max_fillers: int = 80

    # A search makes max(effort * min(first_rounds * 2^age, max_rounds) rounds, min_evaluations).
    first_rounds: int = 4
    max_rounds: int = 40
    min_evaluations: int = 400
    filler_effort: float = 0.17  # A member's effort is 1.
    polishing_effort: float = 0.1  # That of a filler with no Lagrangian phase.
    dc_visits: float = 0.1  # Further visits to DCs, for each point: trunk trips waste the most.
    lagrangian_share: float = 0.6  # Of the evaluations of a member's child,
    filler_lagrangian_share: float = 0.35  # and of a filler's, whose duals are nearly right.

    # A search that is guided by an LP's duals draws each of these evenly in its logarithm:
    guided_evaluations: tuple[float, float] = (3e4, 1.2e5)
    guided_rounds: tuple[int, int] = (10, 2000)  # limits on those evaluations,
    guided_discount: tuple[float, float] = (0.002, 0.1)  # 1 - the first dual weight,
    guided_scale: tuple[float, float] = (1, 1.5)  # a factor on all duals,
    guided_temperature: tuple[float, float] = (0.01, 0.2)  # and a share of a site's mean cost,
    cooling: float = 0.1  # which falls geometrically to this share of itself.
    # It keeps the cheapest plan that is at most each of these shares short of its target.
    guided_shortfalls: tuple[float, ...] = (1, 0.008, 0.004, 0.002, 0.001, 0.0005, 0)

    # Step size s = max(first_step * step_decay^age, U(0, 1)^2 * late_step), or a filler's
    # filler_step. It falls geometrically to final_step * s during the Lagrangian phase.
    first_step: float = 0.8
    step_decay: float = 0.6
    late_step: float = 0.25
    filler_step: float = 0.05
    final_step: float = 0.1

    # A pool's subgradient is g = 1 - free / (min_reserve + pool_reserve * trucks), and an origin's
    # 1 - unused share / origin_reserve. With nothing kept free, no truck or stock could move.
    min_reserve: float = 0.25
    pool_reserve: float = 0.005
    origin_reserve: float = 0.01
    # log(dual + floor) += s * (rounds * g + response * (g - last g)). An origin's response is 1.
    pool_response: float = 0.5
    # floor = max(dual_floor * c, step_floor * s * dual of service) a tonne: a dual can leave zero.
    dual_floor: float = 0.2
    step_floor: float = 0.24
    # Of service: g = clip(shortfall / (service_band * target) ± min_subgradient, -1, 1). Its dual
    # moves the whole plan, so rounds * g is scaled by
    # service_pace * max(1 - scarcity_damping * the pools' mean g, 0) / (1 - coupling * rent share),
    # where the rent share is that of the pools' duals in the priced cost of the plan.
    service_band: float = 0.01
    min_subgradient: float = 0.2
    service_pace: float = 0.7
    scarcity_damping: float = 1.5
    coupling: float = 0.9
    # It stays above min_dual * c, and under both max_dual * the cost of the dearest tonne and
    # slope_margin * the slope of the front's hull further up, which bounds it on a convex front.
    min_dual: float = 1e-3
    max_dual: float = 30
    slope_margin: float = 1.2

    # In the penalty phase the dual weight w falls along a parabola from first to last. On up to
    # random_weight_sites, a child with no Lagrangian phase starts at a random weight.
    first_weight: float = 0.999
    last_weight: float = 0.02
    repair_weight: float = 1e-5  # The last tonne may cost thousands of times its dual.
    random_weight_sites: int = 100
    stock_chance: float = 0.7  # That a site is rebuilt only from what the trunk trips can hold.

    # Ruin and recreate has the chance ruin_chance * max(min(ruin_sites / n, 1)^0.5, DC coarseness),
    # since among many sites a random few seldom belong together.
    ruin_chance: float = 0.8
    ruin_sites: int = 80
    # It ruins 1 to min_ruin points, or a DC with up to
    # clip(min_ruin * mean payload / mean demand, min_ruin, max_ruin) of its customers.
    min_ruin: int = 3
    max_ruin: int = 40
    # With chance related_chance * (1 - small_sites / sites), the sites ruined with a point are
    # served by one origin, and so can trade trucks. Among a few sites, any can.
    related_chance: float = 0.7
    # Cumulative chances that a ruined site loses nothing, all, a row or a truck; else, a trip.
    ruin_extents: tuple[float, ...] = (0.1, 0.45, 0.56, 0.78)
    force_at_dc: float = 0.6  # The chance of forcing a random truck in at a DC,
    force_at_point: float = 0.2  # and at a point.
    random_weight_chance: float = 0.3  # Of recreating at a random dual weight.
    noise_chance: float = 0.5  # Of scaling each cost by 1 + U(0, max_noise) * U(-0.5, 0.5).
    max_noise: float = 0.4
    refit_chance: float = 0.8  # Of rebuilding the trunk trips of the DCs concerned.
    sampling_tries: int = 12  # Random looks for a site with some property, before doing without.

    # The knapsack branches on the best max_items lanes and pools at a time, for max_nodes nodes.
    max_items: int = 24
    # A tonne of a minimum is worth this many times the mean cost of a tonne.
    minimum_worth: float = 1e6
    max_nodes: int = 150
    spare_rows: int = 4  # Room for rows at a site, beyond what a basic solution can need.
    effort_a_call: int = 2_000_000  # Table entries that a kernel reads before the clock is read.

    # Without a budget, stop when the front has gained under stall_gain for stall_generations and
    # for min(stall_evaluations, n * stall_evaluations_a_site).
    stall_gain: float = 1e-3
    stall_generations: int = 2
    stall_evaluations: int = 1_000_000
    stall_evaluations_a_site: int = 50_000


TUNING = Tuning()
