"""Large neighbourhood search: HiGHS on the incumbent's arcs, and on all among a few sites."""

import numpy as np
from numpy.random import Generator

from milp.arcs import solving
from milp.decomposition.techniques import MOST_UNTIMED_SECONDS, TURN_NODES, Technique, WholeModel
from milp.proofs import Proofs
from milp.tuning import TUNING


class Neighbourhood(Technique):
    """It takes turns once HiGHS has had two at the whole model, and has not ended."""

    least_share = TUNING.least_neighbourhood_share

    def __init__(self, whole: WholeModel, rng: Generator) -> None:
        super().__init__(whole.shared, whole.target_t, rng)
        self.whole, self.site_share = whole, TUNING.first_site_share

    def suits(self, gap: float) -> bool:
        return self.whole.turns > 1 and self.whole.suits(gap) and gap < np.inf

    def take_turn(self, proofs: Proofs) -> None:
        network, arcs, request = self.shared.network, self.whole.arcs(), self.shared.request
        is_free = self.rng.random(network.n_sites) < self.site_share
        is_free[network.n_rdcs : network.n_origins] = True
        is_free[self.rng.integers(network.n_rdcs)] = True
        seconds = MOST_UNTIMED_SECONDS if request.time_limit is None else 2 * TUNING.turn_seconds
        turn = request.within(min(seconds, request.remaining()))
        # A bound on these arcs alone says nothing of the level, so only the plans are kept.
        part, free = (
            proofs.part(self.target_t),
            arcs.take(is_free[arcs.origin] & is_free[arcs.site]),
        )
        has_ended = solving.least_cost(part, free, self.target_t, turn, TURN_NODES)
        proofs.found.add_all(part.found.news(), "")
        self.site_share *= TUNING.site_share_step ** (1 if has_ended else -1)
