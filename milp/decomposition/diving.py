"""A plan that differs from the LP's solution at only a few sites."""

import numpy as np
from numpy.random import Generator

from milp.decomposition import candidates
from milp.decomposition.relaxation import Relaxation
from milp.sites.loading import to_plan
from milp.sites.master import Master
from problem.allocation import Allocation
from problem.search import Request

# The dual prices may move by this share of their scale.
BOX = 0.5
# The DCs are fixed in at most so many steps.
MOST_STEPS = 16


def dive(relaxation: Relaxation, rng: Generator, request: Request) -> Allocation:
    """Fix the DCs' trunk trips in turn, and then give each point its heaviest column.

    With a block for each site, a basic solution mixes columns at no more sites than there are
    linking rows. The plan falls short by what their rounding loses, which a local search can mend.
    """
    pricing, prices = relaxation.pricing, relaxation.prices
    columns = candidates.for_dcs(relaxation, rng).joined(relaxation.solution(pricing.points)[0])
    columns, reach = columns.distinct(), BOX * relaxation.estimate.scale(prices)
    master = Master(len(pricing.sites), relaxation.allowance)
    master.set_box((prices - reach).clip(min=0), prices + reach)
    block = np.searchsorted(pricing.sites, columns.site)
    master.add(block, pricing.cost(columns), pricing.terms(columns))
    for dcs in np.array_split(rng.permutation(pricing.dcs), MOST_STEPS):
        if len(dcs) and master.solve(request.remaining()):
            is_open = master.is_open & ~np.isin(columns.site, dcs)
            is_open[columns.heaviest(master.weight)] = True
            master.open_only(is_open)
    master.solve(request.remaining())
    return to_plan(pricing.network, pricing.menu, columns.take(columns.heaviest(master.weight)))
