"""The local search of one child: trade at moving prices, settle on the true objective, close."""

from mag.plus.compiled import DUST_T, Table, step, uniform
from mag.plus.ledger import add_trips, close_site, finish_change, open_site
from mag.plus.market import adjust_prices, change_in_cost, price_hauls
from mag.plus.moves import explore, rebuild
from mag.plus.tables import Work
from problem.arrays import Ints
from problem.jit import kernel

# Trading ends at this share of its first gain; settling starts and ends at these trusts at most.
LAST_GAIN, FIRST_TRUST, LAST_TRUST = 0.1, 0.999, 0.02
# In closing, the target has to be met even if the last tonne costs thousands of times its price.
CLOSING_TRUST = 1e-5


@kernel
def search(
    work: Work, genes: Table, order: Ints, finds: Table, found: Table, first: int, last: int
) -> None:
    """Make evaluations `first` up to `last` of the run, visiting the sites in `order`.

    The run starts from `genes`. A plan that beats its band's entry in `finds` is written to the
    same row of `found`. Two more rows follow the bands: the highest service, and the last plan.
    """
    run = work.run[0]
    if first == 0:
        _adopt(work, genes)
        price_hauls(work)
        _offer(work, finds, found)
    # Copying a large plan costs as much as many evaluations.
    between_finds = len(work.sites) // 64
    for count in range(first, last):
        site, served = order[count % len(order)], run.served
        explores = from_stock = False
        if count < run.trading:
            run.trust = 1.0
            if count % run.n_origins == 0:
                gain = run.gain * LAST_GAIN ** (count / run.trading)
                adjust_prices(work, gain, run.n_origins / len(order))
                price_hauls(work)
        elif count < run.evaluations - run.closing:
            left = 1 - (count - run.trading) / (run.evaluations - run.closing - run.trading)
            fall = min(run.first_trust, FIRST_TRUST) - LAST_TRUST
            run.trust = LAST_TRUST + fall * left * (2 - left)
            explores, from_stock = uniform(run) < run.exploring, uniform(run) < 0.7
        else:
            run.trust = CLOSING_TRUST
        if explores:
            explore(work, site)
        else:
            rebuild(work, site, from_stock)
        if count >= run.last_find + between_finds and _offer(work, finds, found):
            run.last_find = count
        is_no_worse = change_in_cost(work, served) <= 1e-9 * run.tonne_fuel
        finish_change(work, is_no_worse or run.keeps_all == 1)
    _offer(work, finds, found)
    _record(work, finds, found, len(finds) - 1)


@step
def _adopt(work: Work, genes: Table) -> None:
    """Take on the genes' trips, as far as the fleet allows."""
    for gene in genes:
        lane = work.lanes[gene.lane]
        trips = min(gene.trips, work.kinds[gene.kind].free * lane.trips)
        open_site(work, lane.site)
        add_trips(work, gene.lane, gene.kind, trips)
        close_site(work, lane.site)
    finish_change(work, True)


@step
def _offer(work: Work, finds: Table, found: Table) -> bool:
    run, top = work.run[0], len(finds) - 2
    band, above = 0, top
    while above - band > 1:
        middle = (band + above) // 2
        band, above = (middle, above) if finds[middle].floor <= run.served else (band, middle)
    more, saved = run.served - finds[band].served, finds[band].fuel - run.fuel
    litre_dust = 1e-10 * run.fuel
    is_cheapest = saved > litre_dust or (saved >= -litre_dust and more > DUST_T)
    if is_cheapest:
        _record(work, finds, found, band)
    more, saved = run.served - finds[top].served, finds[top].fuel - run.fuel
    is_highest = more > DUST_T or (more >= -DUST_T and saved > litre_dust)
    if is_highest:
        _record(work, finds, found, top)
    return bool(is_cheapest or is_highest)


@step
def _record(work: Work, finds: Table, found: Table, band: int) -> None:
    count = 0
    for site in range(len(work.sites)):
        for slot in range(work.sites[site].n_rows):
            found[band, count] = work.rows[site, slot]
            count += 1
    find = finds[band]
    find.n_rows, find.served, find.fuel = count, work.run[0].served, work.run[0].fuel
