"""The labels of one site: every set of trips into it whose reduced cost fits the budget."""

import numpy as np

from milp.dp.labels import Allowance, Labels, OverflowingError, undominated
from milp.dp.model import UNLIMITED, Model, Site, is_cut_by
from milp.dp.surrogates import Surrogates
from problem.arrays import Floats, Ints
from problem.jit import kernel

# Columns of the table of items. A TRUCK has a price, and a POOL column if it is counted. DENSITY is
# the most that a unit of the item's room can earn.
LOAD, COST, TRUCK, POOL, TRIP_LIMIT, MOST_TRIPS, FLEET, DENSITY = range(8)
# A list of one origin's options is thinned each time that it has grown this long, and doubled.
WORTH_THINNING = 300


class SiteLister:
    """Options are listed for each origin, and then put together, cheapest stock first."""

    def __init__(self, model: Model, surrogates: Surrogates, allowance: Allowance) -> None:
        self.model, self.surrogates, self.allowance = model, surrogates, allowance
        self.plain = len(surrogates.plain)
        column, price = np.zeros((2, len(model.network.pools)))
        column[surrogates.counted], price[surrogates.counted] = (
            range(1, self.plain),
            surrogates.plain[1:, 0],
        )
        stock = np.append(surrogates.stock[0], 0)
        worth = np.where(model.receiver == UNLIMITED, surrogates.service[0], stock[model.receiver])
        self.margin = (worth - stock[model.bit]).clip(min=0)
        cost, truck = surrogates.plain[0, 0] * model.cost, price[model.pool]
        self.trip_cost = cost + truck / np.minimum(model.trip_limit, model.most_trips)
        density = self.margin - self.trip_cost / model.load
        fleet = model.network.pools.count[model.pool]
        self.stock = np.full(model.bits + 1, np.inf)  # The most that each origin can have.
        self.stock[model.network.n_dcs : -1] = model.supply
        trucks = (truck, column[model.pool], model.trip_limit, model.most_trips, fleet)
        self.table = np.column_stack([model.load, cost, *trucks, density.clip(min=0)])

    def labels(self, site: Site, ceiling: float) -> Labels:
        """Those that cost at most `ceiling` in the first surrogate. DCs must be listed first."""
        plain, origins = self.plain, self._origins(site, ceiling)
        best = [float(self.table[items[0], DENSITY]) for items in origins]
        totals = np.zeros((int(ceiling >= 0 or bool(origins)), plain))
        rooms: list[Floats] = []
        left, spent, trail = np.full(len(totals), site.limit), np.zeros(len(totals)), []
        need = left  # What the RDCs with no limit leave.
        for at, items in enumerate(origins):
            others, margin = max([0.0, *best[:at], *best[at + 1 :]]), float(self.margin[items[0]])
            options = self._options(site, items, margin, others, ceiling)
            room, cost = -options[:, plain], options[:, plain + 1]
            order = np.argsort(loss := cost - (margin - best[at]) * room)
            offered = np.column_stack([room, cost, loss, self._core(items, options)])[order]
            rates = (margin, best[at], max([0.0, *best[at + 1 :]]))
            most = self.allowance.most_labels(plain + 2 ** len(origins))
            label, option = _fitting(left, need, ceiling - spent, offered, *rates, most).T
            self.allowance.check(len(label), plain + 2 ** len(origins))
            option = order[option]
            carried = np.minimum(left[label], room[option])
            left, spent = left[label] - carried, spent[label] + cost[option] - margin * carried
            need = left if self.model.bit[items[0]] == UNLIMITED else need[label]
            totals = totals[label] + options[option, :plain]
            rooms = [*(each[label] for each in rooms), room[option]]
            trail.append((items, options[:, plain + 2 :], label, option))

        def trace(made: Ints, trips: Ints) -> None:
            at = made[:, 0]
            for items, options, label, option in reversed(trail):
                at, trips[:, items] = label[at], options[option[at]]

        bits = [int(self.model.bit[items[0]]) for items in origins]
        scope = tuple(bit for bit in (*bits, site.bit) if bit != UNLIMITED)
        places = [scope.index(bit) if bit in scope else UNLIMITED for bit in (*bits, site.bit)]
        is_cut = is_cut_by(np.arange(2 ** len(scope)), np.array(places))
        cuts = np.zeros((len(totals), len(is_cut)))
        for at, room in enumerate(rooms):
            cuts -= room[:, None] * ~is_cut[:, at]
        cuts = cuts.clip(min=-site.limit) * (is_cut[:, -1] | (site.bit == UNLIMITED))
        if site.bit != UNLIMITED:
            self.stock[site.bit] = -cuts.min(initial=0)
        return Labels(scope, np.hstack([totals, cuts]), np.arange(len(totals))[:, None], trace)

    def _core(self, items: Ints, options: Floats) -> Floats:
        """The room that each option would have if it saved the cost of its smallest trip."""
        trips, load = options[:, self.plain + 2 :], self.table[items, LOAD]
        can_go = (trips > 0) & (self.table[items, COST] > 1e-6)
        return np.asarray((trips * load).sum(axis=1) - np.where(can_go, load, np.inf).min(axis=1))

    def _origins(self, site: Site, ceiling: float) -> list[Ints]:
        """The items that can be of use, by origin in the order of loading, the densest first."""
        items, bit = site.items, self.model.bit
        density, carried = self.table[items, DENSITY], self.model.load[items].clip(max=site.limit)
        best = density.max()
        hope = self.margin[items].clip(min=best) * carried + (site.limit - carried) * best
        order = np.lexsort((-density, bit[items], -self.margin[items]))
        items = items[order[(self.trip_cost[items] - hope)[order] <= ceiling]]
        items = items[self.stock[bit[items]] > 0]
        return np.split(items, np.flatnonzero(np.diff(bit[items])) + 1) if len(items) else []

    def _options(
        self, site: Site, items: Ints, margin: float, others: float, ceiling: float
    ) -> Floats:
        """Rows of a label with no scope, then its cost in the first surrogate, then its trips."""
        table, plain, surrogates = self.table[items], self.plain, self.surrogates
        options, done = np.zeros((1, plain + 2 + len(items))), 0
        most = self.allowance.most_labels(options.shape[1])
        rooms = (site.limit, min(site.limit, float(self.stock[self.model.bit[items[0]]])))
        while done < len(items):
            pause = max(WORTH_THINNING, 2 * len(options))
            options, done = _add_trips(
                options, table, done, *rooms, max(margin, others), others, ceiling, pause, most
            )
            if len(options) > most:
                raise OverflowingError
            if len(options) > WORTH_THINNING / 10:
                labels = Labels((), options[:, : plain + 1], items, lambda made, trips: None)
                weight = np.append(surrogates.plain[:, 0], margin)
                options = options[undominated(labels, weight, surrogates.scale(()), self.allowance)]
        return options


@kernel
def _add_trips(
    options: Floats,
    table: Floats,
    item: int,
    limit: float,
    most_room: float,
    margin: float,
    others: float,
    ceiling: float,
    pause: int,
    most: int,
) -> tuple[Floats, int]:
    """Add 0, 1, 2 ... trips of each item in turn, until there are `pause` options.

    An option stays if it fits the ceiling when the rest of the site is filled at the best density.
    """
    width = options.shape[1]
    first_trips = width - len(table)
    room, cost = first_trips - 2, first_trips - 1
    while item < len(table) and len(options) < pause:
        ahead = max(others, table[item + 1, DENSITY] if item + 1 < len(table) else 0.0)
        load, pool, limit_each = table[item, LOAD], int(table[item, POOL]), table[item, TRIP_LIMIT]
        grown, size = options, 0
        for is_writing in (False, True):
            if is_writing:
                grown, size = np.empty((size, width)), 0
            for parent in range(len(options)):
                had, trips, vehicles = -options[parent, room], 0, 0
                while size <= most:
                    carried = min(had + trips * load, most_room)
                    paid = trips * table[item, COST] + vehicles * table[item, TRUCK]
                    paid += options[parent, cost]
                    if paid - margin * carried - ahead * (limit - carried) <= ceiling:
                        if is_writing:
                            for column in range(width):
                                grown[size, column] = options[parent, column]
                            grown[size, 0] += trips * table[item, COST]
                            grown[size, pool] += vehicles if pool else 0
                            grown[size, room], grown[size, cost] = -carried, paid
                            grown[size, first_trips + item] = trips
                        size += 1
                    trips += 1
                    vehicles += trips > vehicles * limit_each
                    is_short = pool and options[parent, pool] + vehicles > table[item, FLEET]
                    if carried >= most_room or trips > table[item, MOST_TRIPS] or is_short:
                        break
        options, item = grown, item + 1
    return options, item


@kernel
def _fitting(
    left: Floats,
    need: Floats,
    slack: Floats,
    options: Floats,
    margin: float,
    own: float,
    ahead: float,
    most: int,
) -> Ints:
    """The pairs of a label and an option that can still fit, and no more than `most` + 1.

    `options` are rows of room, cost, loss against the `own` density, and core, by rising loss.
    One whose core covers the `need` has a trip too many.
    """
    pairs, size = np.empty((0, 2), np.int64), 0
    for is_writing in (False, True):
        if is_writing:
            pairs, size = np.empty((size, 2), np.int64), 0
        for label in range(len(left)):
            for option in range(len(options)):
                if options[option, 2] > slack[label] + max(own, ahead) * left[label] or size > most:
                    break
                carried = min(left[label], options[option, 0])
                earned = margin * carried + ahead * (left[label] - carried)
                if options[option, 1] - earned <= slack[label] and options[option, 3] < need[label]:
                    if is_writing:
                        pairs[size, 0], pairs[size, 1] = label, option
                    size += 1
    return pairs
