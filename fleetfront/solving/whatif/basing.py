"""Where trucks stand: sharing a changed fleet among its bases, and where freed trucks should go."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from fleetfront.solving.whatif.savings import is_solved
from problem.front import Front
from problem.instance import Instance
from problem.plan import Plan

NEW = "(new)"


@dataclass(frozen=True)
class Transfer:
    """Trucks of a type that change their base."""

    type: str
    origin: str
    destination: str
    trucks: int


def shared_out(total: int, counts: Sequence[int]) -> list[int]:
    """`total` in proportion to `counts`, by largest remainders; evenly if those are all 0."""
    weights = counts if any(counts) else [1] * len(counts)
    whole = sum(weights)
    shares, remainders = zip(*(divmod(total * weight, whole) for weight in weights), strict=True)
    lucky = set(sorted(range(len(shares)), key=lambda at: -remainders[at])[: total - sum(shares)])
    return [share + (at in lucky) for at, share in enumerate(shares)]


def freed_types(base: Instance, changed: Instance) -> set[str]:
    free = {kind.id for kind in changed.vehicle_types} - {row.type for row in changed.bases or ()}
    return free & {row.type for row in base.bases or ()}


def transfers_by_level(
    base: Instance, changed: Instance, front: Front
) -> dict[float, list[Transfer]]:
    """For each level with a plan in the changed instance's front; empty if no type is freed."""
    freed = sorted(freed_types(base, changed))
    return {
        row.level: _transfers(base, freed, front.plans[row.plan])
        for row in front.levels
        if freed and is_solved(front) and row.plan is not None
    }


def _transfers(base: Instance, freed: list[str], plan: Plan) -> list[Transfer]:
    """The fewest freed trucks to move for a plan, the most first.

    Trucks that the scenario adds to the fleet come from `NEW`.
    """
    spare: dict[str, Counter[str]] = defaultdict(Counter)
    for row in base.bases or ():
        spare[row.type][row.site] += row.count
    for move in plan.moves if plan.duties is None else ():
        spare[move.type][move.origin] -= move.vehicles
    for duty in plan.duties or ():
        spare[duty.type][duty.origin] -= duty.trucks
    found = []
    for kind in freed:
        givers = +spare[kind]
        for site, wanted in (-spare[kind]).most_common():
            while wanted:
                giver, has = givers.most_common(1)[0] if givers else (NEW, wanted)
                found.append(Transfer(kind, giver, site, trucks := min(has, wanted)))
                givers -= Counter({giver: trucks})
                wanted -= trucks
    return sorted(found, key=lambda transfer: -transfer.trucks)
