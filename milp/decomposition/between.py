"""Plans between the levels: where to look for more, and what can be had for nothing."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from milp.incumbents import Found
from milp.proofs import Proofs
from problem import handover
from problem.arrays import Floats, spans
from problem.loading import load_trips
from problem.network import Network
from problem.search import Request

# A plan between the levels is good while its gap is within this of twice the usual one.
LOSS = 0.004


def has_room(proofs: Proofs, share: float) -> bool:
    """Whether the front can hold plans that are this share of the highest service apart."""
    return _spacing_t(proofs, 0) <= share * proofs.found.highest_t()


def holes(proofs: Proofs, share: float) -> list[float]:
    """Targets that leave no more than this share of the highest service between good plans."""
    found = proofs.found
    at_levels = [best for target in proofs.wanted() if (best := found.cheapest(target))]
    most_gap = _most_gap(proofs, at_levels)
    good_t = [each.served_t for each in found.front if _gap(proofs, each) <= most_gap]
    served_t = np.array([0, *good_t, found.highest_t()])
    return _halving(served_t, _spacing_t(proofs, share)) if found.highest_t() else []


def cut_back(proofs: Proofs, share: float, request: Request) -> None:
    """Fill the hole under each plan with cut-back copies of it, as long as they are good."""
    found, step_t = proofs.found, _spacing_t(proofs, share)
    most_gap = _most_gap(proofs, found.front)

    def is_useful(less: Found) -> bool:
        is_beaten = found.cost(less.served_t - step_t / 2) <= less.cost
        return not is_beaten and _gap(proofs, less) <= most_gap and handover.has_time(request)

    for upper in found.front:
        if upper.served_t and handover.has_time(request):
            found.add_all(
                list(takewhile(is_useful, _cut_backs(proofs.network, upper, step_t))), "filling in"
            )


def _gap(proofs: Proofs, found: Found) -> float:
    return found.cost / max(proofs.bound(found.served_t), 1e-9) - 1


def _most_gap(proofs: Proofs, usual: list[Found]) -> float:
    return 2 * float(np.median([max(_gap(proofs, each), 0) for each in usual] or [0])) + LOSS


def _spacing_t(proofs: Proofs, share: float) -> float:
    """The share of the highest service, or more if the front has no room for so many plans."""
    highest = proofs.found.front[-1]
    moves = len(highest.plan.lane) / 2 + handover.MOVES_A_PLAN
    return highest.served_t * max(share, moves / handover.file_moves(proofs.network))


def _halving(served_t: Floats, spacing_t: float) -> list[float]:
    """Targets that leave no hole wider than the spacing, those in the widest holes first."""
    width = np.diff(served_t)
    parts = np.ceil(width / spacing_t).astype(np.int64)
    hole, place = spans(np.ones(len(parts), np.int64), (parts - 1).clip(min=0))
    # The middle of a hole comes first, and then the middles of its halves.
    reach = width[hole] / parts[hole] * (place & -place)
    targets = served_t[hole] + width[hole] * place / parts[hole]
    return list(targets[np.argsort(-reach, kind="stable")].tolist())


def _cut_backs(network: Network, found: Found, step_t: float) -> Iterator[Found]:
    """The plan with ever fewer deliveries, those that cost the most for a tonne dropped first."""
    plan = found.plan
    delivery = np.flatnonzero(network.lane_to[plan.lane] >= network.n_origins)
    move, nth = spans(np.zeros(len(delivery), np.int64), plan.trips[delivery])
    move = delivery[move]
    payload = network.type_capacity_t[plan.kind[move]]
    load = (plan.tonnes[move] - nth * payload).clip(1e-12, payload)
    order = np.argsort(-network.costs.trip(plan.lane[move], plan.kind[move]) / load, kind="stable")
    move, load = move[order], load[order]
    wanted = np.arange(step_t, found.served_t, step_t)
    for count in np.unique(np.searchsorted(load.cumsum(), wanted, "right").clip(min=1)).tolist():
        trips = plan.trips - np.bincount(move[:count], minlength=len(plan.lane))
        yield Found.of(network, load_trips(network, plan.lane, plan.kind, trips))
