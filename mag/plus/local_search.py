"""The local search of one child: a Lagrangian phase, a penalty phase, and repair."""

import math

from mag.compiled import Entry
from mag.plus.draws import uniform
from mag.plus.duals import change_in_objective, set_inbound_costs, update_duals
from mag.plus.editing import add_to_totals, finish_change, undo_change
from mag.plus.moves import change
from mag.plus.tables import Work, open_tables
from mag.plus.tuning import TUNING
from problem.jit import kernel, step
from problem.tonnes import DUST_T, HALF_GRAM_T


@kernel
def search(header: Entry) -> bool:
    """Go on for a while with a search that starts from its `genes`. True if there is more to do.

    Two more incumbents follow those of the bands: the highest service, and the last plan.
    """
    work = open_tables(header)
    if work.done == 0:
        _adopt(work)
        set_inbound_costs(work)
        _offer(work)
    work.effort = 0
    while work.done < work.evaluations and work.effort < TUNING.effort_a_call:
        _evaluate(work, work.done)
        work.done += 1
    _offer(work)
    _record(work, work.n_bands + 1)
    return bool(work.done < work.evaluations)


@step
def _evaluate(work: Work, count: int) -> None:
    """Propose one change, and keep it or take it back."""
    served, lacking, ruins, from_stock = work.served, work.lacking, False, False
    threshold = 1e-9 * work.mean_cost
    if count < work.lagrangian:
        work.weight, interval = 1.0, min(work.n_origins, work.n_visits)
        if count % interval == 0:
            step_size = work.step_size * TUNING.final_step ** (count / work.lagrangian)
            update_duals(work, step_size, interval / work.n_visits)
            set_inbound_costs(work)
    elif count < work.evaluations - work.repair:
        left = 1 - (count - work.lagrangian) / (work.evaluations - work.repair - work.lagrangian)
        fall = work.first_weight - TUNING.last_weight
        work.weight = TUNING.last_weight + fall * left * (2 - left)
        ruins, from_stock = uniform(work) < work.ruin_chance, uniform(work) < TUNING.stock_chance
        if work.temperature > 0:
            temperature = work.temperature * TUNING.cooling ** (1 - left)
            threshold -= temperature * math.log(1 - uniform(work))
    else:
        work.weight, work.max_penalty = TUNING.repair_weight, math.inf
    change(work, work.order[count % work.n_visits], ruins, from_stock)
    fits = work.n_rows <= work.max_rows
    if fits and count >= work.last_copy + work.n_sites // TUNING.copy_speed and _offer(work):
        work.last_copy = count
    is_accepted = work.accepts_all or change_in_objective(work, served) <= threshold
    if abs(work.lacking - lacking) > HALF_GRAM_T:
        is_accepted = work.lacking < lacking
    if not (fits and is_accepted):
        undo_change(work)
    finish_change(work)


@step
def _adopt(work: Work) -> None:
    """Take on the genes' moves, as far as there is room for them."""
    for at in range(min(work.n_genes, work.max_rows)):
        place = work.sites[work.lanes[work.genes[at].lane].site]
        if place.last_row < place.end_row:
            work.rows[place.last_row] = work.genes[at]
            place.last_row += 1
    for site in range(work.n_sites):
        add_to_totals(work, site, 1)
    finish_change(work)


@step
def _offer(work: Work) -> bool:
    """Record the plan if it is the cheapest of its band, or the highest."""
    if work.lacking > HALF_GRAM_T:
        return False
    incumbents, top = work.incumbents, work.n_bands
    band, above = 0, top
    while above - band > 1:
        middle = (band + above) // 2
        band, above = (middle, above) if incumbents[middle].floor <= work.served else (band, middle)
    more, saved = work.served - incumbents[band].served, incumbents[band].cost - work.cost
    rounding = 1e-10 * work.cost
    is_cheapest = saved > rounding or (saved >= -rounding and more > DUST_T)
    if is_cheapest:
        _record(work, band)
    more, saved = work.served - incumbents[top].served, incumbents[top].cost - work.cost
    is_highest = more > DUST_T or (more >= -DUST_T and saved > rounding)
    if is_highest:
        _record(work, top)
    return bool(is_cheapest or is_highest)


@step
def _record(work: Work, band: int) -> None:
    incumbent = work.incumbents[band]
    incumbent.n_rows, incumbent.served, incumbent.cost = 0, work.served, work.cost
    for site in range(work.n_sites):
        for at in range(work.sites[site].first_row, work.sites[site].last_row):
            work.found[band * work.max_rows + incumbent.n_rows] = work.rows[at]
            incumbent.n_rows += 1
