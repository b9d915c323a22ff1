"""A shift that no round trip fits is allowed, but is seldom what was meant."""

from collections.abc import Mapping

import numpy as np

from fleetfront.plumbing.notes import listed, warn
from problem.fleet import ANYWHERE
from problem.instance import Instance
from problem.lanes import cycles_in
from problem.network import Network


def warn_of_short_shifts(
    instance: Instance, place: object, rows: Mapping[str, tuple[str, int]] | None = None
) -> None:
    """`rows` gives the sheet and the row of each type, if the fleet came from a table."""
    if all(kind.shift_h is None for kind in instance.vehicle_types):
        return
    network = Network.of(instance)
    from_site = np.full(network.n_origins, np.inf)
    np.minimum.at(from_site, network.lane_from, network.cycle_h(np.arange(network.n_lanes)))
    pools, shortest = network.pools, np.full(network.n_types, np.inf)
    from_pool = np.where(pools.site == ANYWHERE, from_site.min(), from_site[pools.site])
    np.minimum.at(shortest, pools.kind, np.where(pools.count > 0, from_pool, np.inf))
    has_lane = np.flatnonzero(np.isfinite(shortest))
    idle = has_lane[cycles_in(network.type_shift_h[has_lane], shortest[has_lane]) == 0].tolist()
    if not idle:
        return
    first, *others = (instance.vehicle_types[at] for at in idle)
    where = f"vehicle_types[{idle[0]}]"
    if rows:
        place, where = rows[first.id][0], f"row {rows[first.id][1]}"
    warn(
        place,
        f"{where}: {first.id!r} has a shift_h of {first.shift_h:g} h, too short for any lane, as "
        f"its shortest round trip takes {shortest[idle[0]]:.3g} h: lengthen the shift or check its "
        "unit, or these trucks stay idle"
        + (f"; so do {listed((kind.id for kind in others), 5)}" if others else ""),
    )
