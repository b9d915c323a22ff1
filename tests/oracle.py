"""The true front of a tiny instance, from its JSON alone and in whole numbers.

It shares no code with the product. Each site lists every set of trips into it, and the tonnes
served are the least cut, over each set of origins that is taken out of the flow. The minimums are
met if the same flow, with them as the demands, serves them all.
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np


def grams(tonnes, rounding):
    exact = Fraction(repr(float(tonnes))) * 10**6
    return round(exact) if abs(exact - round(exact)) <= 1e-6 + 1e-15 * exact else rounding(exact)


def duties(data):
    """(origin, destination, type) to (value of a trip, trips a truck, its pool, its value)."""
    rdcs, dcs, points = data["rdcs"], data.get("dcs", []), data["demand_points"]
    bases = {(row["site"], row["type"]) for row in data.get("bases") or []}
    found = {}
    for start, end in [*product(rdcs, dcs), *product(rdcs + dcs, points)]:
        km = math.hypot(start["x"] - end["x"], start["y"] - end["y"])
        drive = km / data["speed_kmh"]
        cycle = 2 * drive + data.get("handling_h", 0)
        first = max(end.get("earliest_h", 0), start.get("cutoff_h", 0) + drive)
        slack = end.get("latest_h", end.get("cutoff_h", 24)) - first
        for kind in data["vehicle_types"] if slack >= -1e-9 else ():
            most = min(int(slack / cycle + 1e-9) + 1, data.get("max_trips", math.inf))
            most = min(most, int(kind.get("shift_h", 1e6) / cycle + 1e-9))
            name = kind["id"]
            home = start["id"] if any(name == based for _, based in bases) else None
            is_open = name in end.get("allowed_types", [name]) and (
                home is None or (home, name) in bases
            )
            if most and is_open:
                rate, day = kind["fuel_l_per_km"] + kind.get("empty_fuel_l_per_km", 0), 0
                if data.get("objective") == "cost":
                    rate, day = 2 * kind["cost_per_km"], kind.get("cost_per_day", 0)
                found[start["id"], end["id"], name] = (km * rate, most, (home, name), day)
    return found


def fleet(data):
    pools = {(None, kind["id"]): kind["count"] for kind in data["vehicle_types"]}
    return pools | {(row["site"], row["type"]): row["count"] for row in data.get("bases") or []}


def true_front(data):
    """(grams served, value) of each non-dominated point, and the grams of demand."""
    demand = {p["id"]: grams(p["demand_t"], math.floor) for p in data["demand_points"]}
    total, options, pools = sum(demand.values()), duties(data), fleet(data)
    capacity = {d["id"]: min(grams(d["capacity_t"], math.ceil), total) for d in data.get("dcs", [])}
    supply = {r["id"]: grams(r["supply_t"], math.ceil) for r in data["rdcs"] if "supply_t" in r}
    payload = {k["id"]: grams(k["capacity_t"], math.ceil) for k in data["vehicle_types"]}
    origins = [*capacity, *supply]
    cuts = [
        dict(zip(origins, sides, strict=True)) for sides in product((0, 1), repeat=len(origins))
    ]
    least = {p["id"]: grams(p.get("min_t", 0), math.floor) for p in data["demand_points"]}
    n_cuts = len(cuts)
    cuts *= 2 if any(least.values()) else 1
    counted = [pool for pool, count in pools.items() if count < 100]
    counts = np.array([pools[pool] for pool in counted], np.int64)
    # A row has the trucks used of each counted pool, and then the value of each cut.
    cut_supply = [sum(amount for rdc, amount in supply.items() if cut[rdc]) for cut in cuts]
    rows, values = np.array([[0] * len(counted) + cut_supply]), np.zeros(1)

    def added(rows, values, more, more_values, ceiling):
        rows = np.minimum((rows[:, None] + more).reshape(-1, rows.shape[1]), ceiling)
        values = (values[:, None] + more_values).ravel()
        kept = np.flatnonzero((rows[:, : len(counted)] <= counts).all(axis=1))
        kept = kept[np.lexsort((values[kept], *rows[kept].T))]
        kept = kept[np.append(True, np.diff(rows[kept], axis=0).any(axis=1))]
        return rows[kept], values[kept]

    for site, limit in (capacity | demand).items():
        own, own_values = np.zeros_like(rows[:1]), np.zeros(1)
        ceiling = [10**6] * len(counted) + [limit * cut.get(site, 1) for cut in cuts]
        if site in least:
            ceiling[len(counted) + n_cuts :] = [least[site]] * (len(cuts) - n_cuts)
        for (start, end, name), (each, most, pool, day) in options.items():
            if end == site:
                trips = np.arange(-(-limit // payload[name]) + 1)
                trucks = [-(-trips // most) * (pool == other) for other in counted]
                room = [trips * min(payload[name], limit) * (1 - cut.get(start, 0)) for cut in cuts]
                more = np.column_stack(trucks + room)
                value = trips * each - (-trips // most) * day
                own, own_values = added(own, own_values, more, value, ceiling)
        rows, values = added(
            rows, values, own, own_values, [10**6] * len(counted) + [total] * len(cuts)
        )
    is_met = (rows[:, len(counted) + n_cuts :] >= sum(least.values())).all(axis=1)
    rows, values = rows[is_met], values[is_met]
    served, front = rows[:, len(counted) : len(counted) + n_cuts].min(axis=1), []
    for at in np.lexsort((-served, values.round(9))):
        if not front or served[at] > front[-1][0]:
            front.append((int(served[at]), float(values[at])))
    return front, total


def score(data, plan):
    """The tonnes served and the value of a plan, which must keep to the figures as given."""
    options, used, got, sent, values = duties(data), Counter(), Counter(), Counter(), 0.0
    payload = {kind["id"]: kind["capacity_t"] for kind in data["vehicle_types"]}
    for move in plan.moves:
        each, most, pool, day = options[move.origin, move.destination, move.type]
        assert 0 < move.trips <= move.vehicles * most
        assert 0 <= move.tonnes <= move.trips * payload[move.type] + 1e-7
        used[pool] += move.vehicles
        got[move.destination] += move.tonnes
        sent[move.origin] += move.tonnes
        values += move.trips * each + move.vehicles * day
    assert all(count <= fleet(data)[pool] for pool, count in used.items())
    for rdc in data["rdcs"]:
        assert sent[rdc["id"]] <= rdc.get("supply_t", math.inf) + 1e-7
    for dc in data.get("dcs", []):
        assert sent[dc["id"]] - 1e-7 <= got[dc["id"]] <= dc["capacity_t"] + 1e-7
    for point in data["demand_points"]:
        assert point.get("min_t", 0) - 1e-5 <= got[point["id"]] <= point["demand_t"] + 1e-7
    return sum(got[point["id"]] for point in data["demand_points"]), values
