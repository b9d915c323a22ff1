"""However its tables are renamed, reordered and re-scaled, an instance never turns into another."""

import csv
import random

import pytest

from fleetfront import InputError, Instance, read
from tests.instances import tiny, tiny_with_rules

FILES = {
    "rdcs": ["Depots", "tbl_plants", "sheet 1"],
    "dcs": ["hubs", "DC list", "sheet 2"],
    "demand_points": ["Stores", "customerOrders", "sheet 3"],
    "vehicle_types": ["fleet", "3_detail_table_vehicles", "sheet 4"],
    "bases": ["truck bases", "sheet 5"],
    "lanes": ["Distances", "road distance list", "sheet 6"],
}
MASS = {"t": 1, "kg": 1000, "lb": 1000 / 0.45359237}
TIME = {"h": 1, "minutes": 60, "sec": 3600}
FUEL = {"l/km": 1, "l/100km": 100}
HEADINGS = {
    "id": (["id", "code", "name"], None),
    "x": (["x", "x coord"], None),
    "y": (["y", "y coord"], None),
    "demand_t": (["demand", "total weight", "order quantity"], MASS),
    "capacity_t": (["capacity", "max capacity"], MASS),
    "supply_t": (["supply", "daily capacity"], MASS),
    "earliest_h": (["earliest", "time window from", "open time"], TIME),
    "latest_h": (["latest", "time window to", "due time"], TIME),
    "cutoff_h": (["cutoff", "cut off time"], TIME),
    "shift_h": (["max duration", "shift length"], TIME),
    "drive_h": (["travel time", "duration"], TIME),
    "allowed_types": (["trucks allowed", "allowed vehicle types"], None),
    "count": (["count", "available vehicles", "num trucks"], None),
    "fuel_l_per_km": (["fuel", "avg fuel consumption"], FUEL),
    "empty_fuel_l_per_km": (["empty fuel", "fuel consumption empty"], FUEL),
    "site": (["site", "home depot"], None),
    "type": (["type", "truck type"], None),
    "from": (["from", "source site code", "origin id"], None),
    "to": (["to", "destination site code"], None),
    "distance_km": (["distance", "travel distance"], {"km": 1, "m": 1000, "miles": 1 / 1.609344}),
}
STYLES = [
    lambda words: "_".join(words).upper(),
    lambda words: " ".join(words).capitalize(),
    lambda words: words[0] + "".join(word.title() for word in words[1:]),
    lambda words: "-".join(words),
]
# Bare miles and pounds can be plausible as km and tonnes, so no reader could tell.
TELLING = ("t", "kg", "h", "minutes", "sec", "l/km", "l/100km", "km", "m")


def disguised(rows, rng):
    style, prefix = rng.choice(STYLES), rng.choice([[], [], ["acme"]])
    columns = []
    for name in dict.fromkeys(key for row in rows for key in row):
        phrases, units = HEADINGS[name]
        words, cells = prefix + rng.choice(phrases).split(), [row.get(name) for row in rows]
        if name == "allowed_types":
            cells = [cell if cell is None else ", ".join(cell) or "none" for cell in cells]
        if units:
            unit, where = rng.choice(list(units)), rng.choice(["heading"] * 6 + ["column", ""])
            cells = [cell if cell is None else f"{cell * units[unit]:.10f}" for cell in cells]
            if where == "column":
                columns.append([style([*words, "unit"]), *[unit] * len(rows)])
            elif where or unit not in TELLING or name in ("capacity_t", "supply_t"):
                words.append(unit)
        columns.append([style(words), *cells])
    rng.shuffle(columns)
    header, *body = zip(*columns, strict=True)
    return [header, *rng.sample(body, len(body))]


def content(instance: Instance):
    def plain(row):
        return sorted((k, str(round(v, 6) if isinstance(v, float) else v)) for k, v in row.items())

    return {name: sorted(map(plain, instance.to_dict().get(name, ()))) for name in FILES}


def survives(place, seed):
    rng, instance = random.Random(seed), (tiny_with_rules if seed % 2 else tiny)(seed, points=4)
    place.mkdir()
    (place / "settings.csv").write_text("name,value\nspeed_kmh,50\n")
    for name, rows in instance.to_dict().items():
        if name in FILES:
            with (place / f"{rng.choice(FILES[name])}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(disguised(rows, rng))
    try:
        found = read(place)
    except InputError:
        return False
    assert content(found) == content(instance), seed
    return True


@pytest.mark.parametrize("start", [0, 40])
def test_disguised_tables_give_the_same_instance_or_a_refusal(tmp_path, start):
    outcomes = [survives(tmp_path / str(seed), seed) for seed in range(start, start + 40)]
    assert sum(outcomes) >= 20  # Refusing everything would pass otherwise.
