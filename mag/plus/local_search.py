"""The local search of one child: trade at moving prices, settle on the true objective, close."""

import math

from mag.compiled import Entry
from mag.plus.chance import uniform
from mag.plus.ledger import book, finish_change, undo_change
from mag.plus.market import adjust_prices, change_in_cost, price_hauls
from mag.plus.moves import change
from mag.plus.tables import Work, open_tables
from problem.jit import kernel, step
from problem.tonnes import DUST_T

# Trading ends at this share of its first gain; settling starts and ends at these trusts at most.
LAST_GAIN, FIRST_TRUST, LAST_TRUST = 0.1, 0.999, 0.02
# In closing, the target has to be met even if the last tonne costs thousands of times its price.
CLOSING_TRUST = 1e-5


@kernel
def search(header: Entry, first: int, last: int) -> None:
    """Make evaluations `first` up to `last` of a search that starts from its `genes`.

    Two more finds follow those of the bands: the highest service, and the last plan.
    """
    work = open_tables(header)
    if first == 0:
        _adopt(work)
        price_hauls(work)
        _offer(work)
    # Copying a large plan costs as much as many evaluations.
    between_finds = work.n_sites // 64
    for count in range(first, last):
        site, served = work.order[count % work.n_visits], work.served
        explores = from_stock = False
        if count < work.trading:
            work.trust = 1.0
            if count % work.n_origins == 0:
                gain = work.gain * LAST_GAIN ** (count / work.trading)
                adjust_prices(work, gain, work.n_origins / work.n_visits)
                price_hauls(work)
        elif count < work.evaluations - work.closing:
            left = 1 - (count - work.trading) / (work.evaluations - work.closing - work.trading)
            fall = min(work.first_trust, FIRST_TRUST) - LAST_TRUST
            work.trust = LAST_TRUST + fall * left * (2 - left)
            explores, from_stock = uniform(work) < work.exploring, uniform(work) < 0.7
        else:
            work.trust = CLOSING_TRUST
        change(work, site, explores, from_stock)
        if count >= work.last_find + between_finds and _offer(work):
            work.last_find = count
        if not (work.keeps_all or change_in_cost(work, served) <= 1e-9 * work.tonne_fuel):
            undo_change(work)
        finish_change(work)
    _offer(work)
    _record(work, work.n_bands + 1)


@step
def _adopt(work: Work) -> None:
    """Take on the genes' moves, as far as the fleet and the RDCs' supplies allow."""
    for at in range(work.n_genes):
        gene = work.genes[at]
        lane, pool = work.lanes[gene.lane], work.pools[gene.pool]
        place, source = work.sites[lane.site], work.sites[lane.origin]
        trips = min(gene.trips, pool.free * gene.most)
        room = max(source.limit - source.shipped, 0.0)
        if trips and place.last_row < place.end_row:
            book(work, lane.site, -1)
            work.rows[place.last_row] = gene
            row = work.rows[place.last_row]
            row.trips, row.vehicles = trips, math.ceil(trips / gene.most)
            row.tonnes = min(gene.tonnes, min(trips * pool.capacity, room))
            place.last_row += 1
            book(work, lane.site, 1)
    finish_change(work)


@step
def _offer(work: Work) -> bool:
    finds, top = work.finds, work.n_bands
    band, above = 0, top
    while above - band > 1:
        middle = (band + above) // 2
        band, above = (middle, above) if finds[middle].floor <= work.served else (band, middle)
    more, saved = work.served - finds[band].served, finds[band].fuel - work.fuel
    litre_dust = 1e-10 * work.fuel
    is_cheapest = saved > litre_dust or (saved >= -litre_dust and more > DUST_T)
    if is_cheapest:
        _record(work, band)
    more, saved = work.served - finds[top].served, finds[top].fuel - work.fuel
    is_highest = more > DUST_T or (more >= -DUST_T and saved > litre_dust)
    if is_highest:
        _record(work, top)
    return bool(is_cheapest or is_highest)


@step
def _record(work: Work, band: int) -> None:
    find = work.finds[band]
    find.n_rows, find.served, find.fuel = 0, work.served, work.fuel
    for site in range(work.n_sites):
        for at in range(work.sites[site].first_row, work.sites[site].last_row):
            work.found[band * work.most_rows + find.n_rows] = work.rows[at]
            find.n_rows += 1
