"""Prices, in litres, for a tonne served, a vehicle of each type and a tonne at each DC.

What has run out gets dearer and what lies idle gets cheaper, so vehicles and DC capacity drift
to the points that gain most from them while the plan stays feasible. Each price has a
proportional-integral controller, whose error is a `pressure` between -1 and 1.
"""

import math

from mag.plus.compiled import DUST_T, Entry, Table, step
from mag.plus.tables import Work

# These shares of each type and of each DC are kept free, or nothing could change hands.
VEHICLE_RESERVE, DC_RESERVE = 0.005, 0.01
# Missing the target by this share is full pressure; missing it at all is at least the least.
SERVICE_BAND, LEAST_PRESSURE = 0.01, 0.2
# The price of service moves the whole plan, and swings if it is as quick as the others.
SERVICE_PACE = 0.7
# A price moves as if it were higher by this share of the mean cost, so that it can leave zero.
PRICE_FLOOR = 0.2


@step
def adjust_prices(work: Work, gain: float, rounds: float) -> None:
    """Move each price by about `gain` of itself a round, one round being a visit to every site."""
    run = work.run[0]
    follow = _adjust_service_price(work, gain, rounds)
    floor = PRICE_FLOOR * run.tonne_fuel
    for kind in work.kinds:
        pressure = _clip(1 - kind.free / _reserve(kind))
        change = follow + gain * (rounds * pressure + pressure - kind.pressure)
        kind.price, kind.pressure = _moved(kind.price, floor * kind.capacity, change), pressure
    for dc in range(run.n_rdcs, run.n_origins):
        place = work.sites[dc]
        pressure = _clip(1 - (place.limit - place.shipped) / (DC_RESERVE * place.limit + DUST_T))
        change = follow + gain * (rounds * pressure + pressure - place.pressure)
        place.toll, place.pressure = _moved(place.toll, floor, change), pressure


@step
def _adjust_service_price(work: Work, gain: float, rounds: float) -> float:
    """Returns the change, as a logarithm, with which the other prices should follow."""
    run = work.run[0]
    rent = reserved = 0.0
    for kind in work.kinds:
        rent += kind.price * (kind.count - kind.free)
        reserved += kind.price * min(kind.free, 2 * _reserve(kind))
    # The reserve will be put to work when the plan settles, so count what it will bring.
    shortfall = run.target - run.served - min(reserved / run.price, run.headroom) - DUST_T
    pressure = _clip(
        shortfall / (SERVICE_BAND * run.target) + math.copysign(LEAST_PRESSURE, shortfall)
    )
    # Where the vehicles' rent outweighs fuel, all prices have to move far, and together.
    share = rent / (rent + abs(run.fuel) + DUST_T)
    drift = SERVICE_PACE * rounds * pressure / (1 - 0.9 * share)
    before, price = run.price, run.price * math.exp(gain * (drift + pressure - run.pressure))
    run.price, run.pressure = min(max(price, run.least_price), run.most_price), pressure
    return float(share * math.log(run.price / before))


@step
def _reserve(kind: Entry) -> float:
    return float(0.5 + VEHICLE_RESERVE * kind.count)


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
