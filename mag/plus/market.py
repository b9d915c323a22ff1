"""Prices, in litres, for a tonne served, a vehicle of each type and a tonne at each DC.

What has run out gets dearer and what lies idle gets cheaper, so vehicles and DC capacity drift
to the points that gain most from them while the plan stays feasible.
"""

import math

from mag.plus.compiled import DUST_T, Table, step
from mag.plus.tables import Work


@step
def adjust_prices(work: Work, gain: float, rounds: float) -> None:
    """Move each price by up to `gain` of itself a round, one round being a visit to every site."""
    run = work.run[0]
    drift, jolt = gain * rounds, gain * run.tune[5]
    shortfall = (run.target - run.served - DUST_T) / (0.01 * run.target)
    pressure = _clip(shortfall + math.copysign(0.2, shortfall))
    price = run.price * math.exp(
        run.tune[9] * (drift * pressure + jolt * (pressure - run.pressure))
    )
    price = min(max(price, run.least_price), run.most_price)
    # The more of a plan's cost is the price of its vehicles, the more those follow service's.
    rent = 0.0
    for kind in work.kinds:
        rent += kind.price * (kind.count - kind.free)
    follow = run.tune[11] * (price / run.price - 1) * rent / (rent + abs(run.fuel) + DUST_T)
    run.price, run.pressure = price, pressure
    floor = run.tune[6] * run.tonne_fuel
    for kind in work.kinds:
        # A few vehicles are kept free, or none could change hands.
        pressure = _clip(1 - kind.free / (0.5 + run.tune[7] * kind.count))
        change = follow + drift * pressure + jolt * (pressure - kind.pressure)
        kind.price = _moved(kind.price, floor * kind.capacity, change)
        kind.pressure = pressure
    for dc in range(run.n_rdcs, run.n_origins):
        place = work.sites[dc]
        pressure = _clip(1 - (place.limit - place.shipped) / (run.tune[8] * place.limit + DUST_T))
        change = follow + drift * pressure + jolt * (pressure - place.pressure)
        place.toll, place.pressure = _moved(place.toll, floor, change), pressure


@step
def price_hauls(work: Work) -> None:
    """What a tonne costs to bring to each DC in full vehicles."""
    run = work.run[0]
    for dc in range(run.n_rdcs, run.n_origins):
        place = work.sites[dc]
        place.haul = math.inf if place.last_lane > place.first_lane else 0.0
        for at in range(place.first_lane, place.last_lane):
            lane = work.lanes[at]
            for kind in work.kinds:
                if kind.count:
                    cost = lane.km * kind.fuel / min(kind.capacity, place.limit)
                    cost += kind.price / min(kind.capacity * lane.trips, place.limit)
                    place.haul = min(place.haul, cost)


@step
def change_in_cost(work: Work, served_before: float) -> float:
    """How much worse the change in hand makes the plan, in litres.

    At a trust of 1 this is the Lagrangian at today's prices. As trust falls to 0 it becomes the
    true objective: fuel alone, with the target a hard limit.
    """
    run = work.run[0]
    short = min(run.served, run.target) - min(served_before, run.target)
    beyond = run.served - served_before - short
    change = -run.price * (short / run.trust + beyond * run.trust)
    for at in range(run.n_touched):
        entry = work.touched[at]
        site, place = entry.site, work.sites[entry.site]
        trips = _cost(work, work.rows, site, place.n_rows)
        trips -= _cost(work, work.saved_rows, at, entry.n_rows)
        if site < run.n_origins:
            stock = (place.haul + place.toll) * (place.shipped - entry.shipped)
            change += run.trust * stock + (1 - run.trust) * trips
        else:
            change += trips
    return float(change)


@step
def _cost(work: Work, rows: Table, at: int, count: int) -> float:
    cost = 0.0
    for slot in range(count):
        row = rows[at, slot]
        kind = work.kinds[row.kind]
        cost += row.trips * work.lanes[row.lane].km * kind.fuel
        cost += work.run[0].trust * row.vehicles * kind.price
    return cost


@step
def _moved(price: float, floor: float, change: float) -> float:
    """The floor lets a price leave zero, and come back to it."""
    return min(max((price + floor) * math.exp(change) - floor, 0.0), 1e30)


@step
def _clip(pressure: float) -> float:
    return min(max(pressure, -1.0), 1.0)
