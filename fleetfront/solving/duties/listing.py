"""Every duty that a small network's trucks can drive."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fleetfront.solving.duties.model import Model
from fleetfront.solving.duties.packing import SLACK
from problem.tonnes import HALF_GRAM_T

# A set of trips counts once more for each so many that it has, as it takes that much longer.
LONG = 10

Order = tuple[int, ...]


class Day(NamedTuple):
    """Arcs in order. Without waiting, the day may start from `opens` to `closes`."""

    order: Order
    opens: float = -math.inf
    closes: float = math.inf
    hours: float = 0.0
    km: float = 0.0
    quota: float = 0.0


def all_duties(model: Model, most: int) -> list[Order] | None:
    """An order of each set of trips to which none can be added; None beyond `most` sets in all."""
    arcs, duties = model.arcs, []
    if len(arcs) > most:
        return None
    for pool, origin in np.unique(np.c_[arcs["pool"], arcs["origin"]], axis=0).tolist():
        own = np.flatnonzero((arcs["pool"] == pool) & (arcs["origin"] == origin))
        needed = np.ceil(
            (model.sites["limit"][arcs["site"][own]] - HALF_GRAM_T) / arcs["load"][own]
        )
        hours = arcs[own][["earliest", "latest", "cycle", "km", "quota"]].tolist()
        legs = list(zip(own.tolist(), needed.tolist(), hours, strict=True))
        budgets = model.pools[pool][["shift", "range"]].tolist()
        days: dict[Order, list[Day]] = {(): [Day(())]}
        while days:
            longer: dict[Order, list[Day]] = defaultdict(list)
            for trips, ways in days.items():
                for arc, useful, leg in legs:
                    for way in ways if trips.count(arc) < useful else ():
                        if day := _extended(way, arc, leg, *budgets):
                            _keep_best(longer[tuple(sorted(day.order))], day)
                if len(longer) > most:
                    return None
            parts = {
                trips[:at] + trips[at + 1 :]
                for trips in longer
                for at in map(trips.index, {*trips})
            }
            duties += [
                ways[0].order for trips, ways in days.items() if trips and trips not in parts
            ]
            days, most = longer, most - sum(1 + len(trips) // LONG for trips in longer)
    return duties


def _extended(
    day: Day, arc: int, leg: tuple[float, ...], shift_h: float, range_km: float
) -> Day | None:
    earliest, latest, cycle, km, quota = leg
    opens, closes = max(day.opens, earliest - day.hours), min(day.closes, latest - day.hours)
    longer = Day(
        (*day.order, arc), opens, closes, day.hours + cycle, day.km + km, day.quota + quota
    )
    span = longer.hours + max(opens - closes, 0)
    late = opens - (latest - day.hours)
    excess = max(late, span - shift_h, longer.km - range_km, longer.quota - 1)
    return longer if excess <= SLACK else None


def _keep_best(ways: list[Day], new: Day) -> None:
    """Of two orders of the same trips, one that may start both earlier and later is enough."""
    if not any(way.opens <= new.opens and way.closes >= new.closes for way in ways):
        ways[:] = [way for way in ways if way.opens < new.opens or way.closes > new.closes] + [new]
