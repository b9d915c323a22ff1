"""Prices, in litres, for a tonne served, a vehicle of each pool and a tonne at each origin.

What has run out gets dearer and what lies idle gets cheaper, so vehicles and stock drift to the
points that gain most from them while the plan stays feasible. Each price has a
proportional-integral controller, whose error is a `pressure` of at most 1.
"""

import math

from mag.compiled import Entry, Table
from mag.plus.tables import Work
from problem.jit import step
from problem.tonnes import DUST_T

# These shares of each pool and of each origin's limit are kept free, or nothing could change hands.
VEHICLE_RESERVE, ORIGIN_RESERVE = 0.005, 0.01
LEAST_RESERVE = 0.25  # A small pool has a vehicle free for this share of the time.
# Missing the target by this share is full pressure; missing it at all is at least the least.
SERVICE_BAND, LEAST_PRESSURE = 0.01, 0.2
# The price of service moves the whole plan, and swings if it is as quick as the others.
SERVICE_PACE = 0.7
# It stops rising when the mean pressure on the pools is the inverse of this.
WAITING = 1.5
# A price moves as if it were higher by this share of the mean cost, so that it can leave zero.
PRICE_FLOOR = 0.2
# Or by this share of the price of service, times the gain: young prices may have far to go.
YOUNG_FLOOR = 0.24
# The part of a change in pressure that a pool's price takes at once. Small pools swing at more.
POOL_RESPONSE = 0.5


@step
def adjust_prices(work: Work, gain: float, rounds: float) -> None:
    """Move each price by about `gain` of itself a round, one round being a visit to every site."""
    follow = _adjust_service_price(work, gain, rounds)
    floor = max(PRICE_FLOOR * work.tonne_fuel, YOUNG_FLOOR * work.gain * work.price)
    for at in range(work.n_pools):
        pool = work.pools[at]
        pressure = 1 - _held_back(pool) / _reserve(pool)
        change = follow + gain * (rounds * pressure + POOL_RESPONSE * (pressure - pool.pressure))
        pool.price, pool.pressure = _moved(pool.price, floor * pool.capacity, change), pressure
    for at in range(work.n_origins):
        place = work.sites[at]
        pressure = _clip(1 - (1 - place.shipped / (place.limit + DUST_T)) / ORIGIN_RESERVE)
        change = follow + gain * (rounds * pressure + pressure - place.pressure)
        place.toll, place.pressure = _moved(place.toll, floor, change), pressure


@step
def _adjust_service_price(work: Work, gain: float, rounds: float) -> float:
    """Returns the change, as a logarithm, with which the other prices should follow."""
    rent = reserved = unmet = 0.0
    for at in range(work.n_pools):
        pool = work.pools[at]
        rent += pool.price * (pool.count - pool.free)
        unmet += pool.price * (pool.count - pool.free) * pool.pressure
        reserved += pool.price * _held_back(pool)
    # The reserve will be put to work when the plan settles, so count what it will bring.
    shortfall = work.target - work.served - min(reserved / work.price, work.headroom) - DUST_T
    pressure = _clip(
        shortfall / (SERVICE_BAND * work.target) + math.copysign(LEAST_PRESSURE, shortfall)
    )
    # While the pools have run out, dearer service would only chase their prices up.
    waits = shortfall > 0 and work.headroom > DUST_T
    waiting = max(unmet / (rent + DUST_T), 0.0) * WAITING if waits else 0.0
    # Where the vehicles' rent outweighs fuel, all prices have to move far, and together.
    share = rent / (rent + abs(work.fuel) + DUST_T)
    drift = SERVICE_PACE * rounds * pressure * max(1 - waiting, 0.0) / (1 - 0.9 * share)
    before, price = work.price, work.price * math.exp(gain * (drift + pressure - work.pressure))
    work.price, work.pressure = min(max(price, work.least_price), work.most_price), pressure
    return float(share * math.log(work.price / before))


@step
def _reserve(pool: Entry) -> float:
    return float(LEAST_RESERVE + VEHICLE_RESERVE * pool.count)


@step
def _held_back(pool: Entry) -> float:
    """The free vehicles that the reserve accounts for."""
    return float(min(float(pool.free), max(2 * _reserve(pool), 1.0)))


@step
def price_hauls(work: Work) -> None:
    """What a tonne costs to bring to each DC in full vehicles."""
    for dc in range(work.n_rdcs, work.n_origins):
        place = work.sites[dc]
        place.haul = math.inf if place.last_lane > place.first_lane else 0.0
        for at in range(place.first_lane, place.last_lane):
            lane = work.lanes[at]
            for offer_at in range(lane.first_offer, lane.last_offer):
                offer = work.offers[offer_at]
                pool = work.pools[offer.pool]
                cost = lane.km * pool.fuel / min(pool.capacity, place.limit)
                cost += pool.price / min(pool.capacity * offer.most, place.limit)
                place.haul = min(place.haul, cost + work.sites[lane.origin].toll)


@step
def change_in_cost(work: Work, served_before: float) -> float:
    """How much worse the change in hand makes the plan, in litres.

    At a trust of 1 this is the Lagrangian at today's prices, with trunk trips paid by the tonne.
    Below that they are paid in full, and as trust falls to 0 it becomes the true objective: fuel
    alone, with the target a hard limit.
    """
    short = min(work.served, work.target) - min(served_before, work.target)
    beyond = work.served - served_before - short
    change = -work.price * (short / work.trust + beyond * work.trust)
    for at in range(work.n_touched):
        site = work.touched[at]
        place = work.sites[site]
        trips = _cost(work, work.rows, place.first_row, place.last_row)
        trips -= _cost(work, work.old_rows, place.first_row, place.old_last_row)
        if work.n_rdcs <= site < work.n_origins:
            more = place.shipped - place.old_shipped
            change += work.trust * place.toll * more
            change += trips if work.trust < 1 else place.haul * more
        else:
            change += trips
    return float(change)


@step
def _cost(work: Work, rows: Table, first: int, last: int) -> float:
    cost = 0.0
    for at in range(first, last):
        row = rows[at]
        lane, pool = work.lanes[row.lane], work.pools[row.pool]
        toll = work.sites[lane.origin].toll if lane.origin < work.n_rdcs else 0.0
        cost += row.trips * lane.km * pool.fuel
        cost += work.trust * (row.vehicles * pool.price + row.tonnes * toll)
    return cost


@step
def _moved(price: float, floor: float, change: float) -> float:
    """The floor lets a price leave zero, and come back to it."""
    return min(max((price + floor) * math.exp(change) - floor, 0.0), 1e30)


@step
def _clip(pressure: float) -> float:
    return min(max(pressure, -1.0), 1.0)
