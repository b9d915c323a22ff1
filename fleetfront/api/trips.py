"""For a solver's author: which trips can be made, and what a choice of them achieves."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from problem.allocation import Allocation
from problem.arrays import Ints
from problem.check import check_plan
from problem.errors import InputError, describe, input_error
from problem.instance import Instance
from problem.network import Network
from problem.offers import Offers
from problem.plan import Move, Plan, Whole
from problem.records import Id

if TYPE_CHECKING:
    from pandas import DataFrame


class Row(NamedTuple):
    origin: Id
    destination: Id
    type: Id
    trips: Annotated[Whole, Field(ge=0)]


# A solver evaluates many choices on one instance.
_network = lru_cache(maxsize=1)(Network.of)
_ROWS = TypeAdapter(list[Row])


def lanes(instance: Instance) -> "DataFrame":
    """A row for each lane and type of truck that the rules let make a trip there.

    `trip_limit` is the most trips of one truck, and `fuel_l` is what one trip burns.
    """
    network = _network(instance)
    return lane_table(network, *workable(network))


def workable(network: Network) -> tuple[Ints, Ints]:
    """The lane and the type of each row of `lanes`, by rising lane."""
    offers = Offers.of(network, np.arange(network.n_lanes))
    lane, row = offers.pairs()
    return lane, offers.kind[row]


def lane_table(network: Network, lane: Ints, kind: Ints) -> "DataFrame":
    from pandas import DataFrame

    sites, kinds = (np.array(list(ids), object) for ids in (network.site_ids, network.type_index))
    return DataFrame(
        {
            "origin": sites[network.lane_from[lane]],
            "destination": sites[network.lane_to[lane]],
            "type": kinds[kind],
            "distance_km": network.lane_km[lane],
            "trip_limit": network.trip_limit(lane, kind),
            "fuel_l": network.trip_fuel_l(lane, kind),
        }
    )


def evaluate(instance: Instance, trips: "Iterable[Sequence[Any]] | DataFrame") -> Plan:
    """The plan that makes these trips with the fewest vehicles, loaded to serve the most.

    `trips` has (origin, destination, type, trips) rows, or is a DataFrame with those columns.
    Every trip burns its fuel, even one left empty. `check` says whether the fleet suffices.
    """
    network = _network(instance)
    moves = [Move(*row[:3], row.trips, row.trips, 0.0) for row in _rows(trips) if row.trips]
    given = Allocation.of_moves(network, moves)
    usable = (given.lane >= 0) & (given.kind >= 0)
    usable[usable] = network.trip_limit(given.lane[usable], given.kind[usable]) > 0
    if not usable.all():
        raise input_error("trips", (_refusal(network, moves[at]) for at in np.flatnonzero(~usable)))
    return loaded_allocation(network, given.lane, given.kind, given.trips).to_plan(network)


def loaded_allocation(network: Network, lane: Ints, kind: Ints, trips: Ints) -> Allocation:
    from problem.loading import load_trips

    # `load_trips` leaves out the empty trips, so only its tonnes are taken.
    loaded = load_trips(network, lane, kind, trips)
    return Allocation.of_trips(
        network,
        np.append(lane, loaded.lane),
        np.append(kind, loaded.kind),
        np.append(trips, np.zeros_like(loaded.trips)),
        np.append(np.zeros(len(lane)), loaded.tonnes),
    )


def _rows(trips: Any) -> list[Row]:
    remedy = f"give rows of {', '.join(Row._fields)}"
    if hasattr(trips, "columns"):
        if missing := [name for name in Row._fields if name not in trips.columns]:
            raise InputError(f"trips: there is no column {', '.join(missing)}: {remedy}")
        trips = trips[list(Row._fields)].to_numpy(object).tolist()
    try:
        return _ROWS.validate_python(trips)
    except ValidationError as error:
        raise input_error("trips", [*describe(error), remedy]) from None


def _refusal(network: Network, move: Move) -> str:
    reason = check_plan(network, Plan(service=0, served_t=0, fuel_l=0, moves=(move,)))[0]
    return f"{reason.detail}: choose from the rows of fleetfront.lanes(instance)"
