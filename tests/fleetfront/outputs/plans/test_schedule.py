"""An exported schedule, replayed trip by trip from its CSV files and the instance's own rows."""

import math
from collections import Counter

import pytest

from fleetfront import Move, Plan, solve
from fleetfront.outputs.plans.export import plan_tables
from problem.network import Network
from tests.fleetfront.output_support import csv_rows, random_front, run, saved
from tests.instances import RULE_CASES, case, line, line_data, tiny_with_rules

MINUTE = 1 / 60
BIG, SMALL = line_data()["vehicle_types"]


def hours(cell):
    return [int(time[:-3]) + int(time[-2:]) / 60 for time in cell.split(" | ")]


def km_and_drive(instance, origin, end):
    sites = {site.id: site for site in instance.sites}
    for lane in instance.lanes or ():
        if (lane.origin, lane.destination) == (origin, end):
            return lane.distance_km, lane.drive_h or lane.distance_km / instance.speed_kmh
    km = math.dist(sites[origin].position, sites[end].position)
    return km, km / instance.speed_kmh


def replay_truck(instance, row):
    """The (time, site, tonnes) of each loading and unloading."""
    kind = next(kind for kind in instance.vehicle_types if kind.id == row["type"])
    km, drive = km_and_drive(instance, row["from"], row["to"])
    loads = map(float, row["loads_t"].split(" | "))
    trips = list(zip(hours(row["departures"]), hours(row["arrivals"]), loads, strict=True))
    start = back = trips[0][0]
    for leaves, arrives, load in trips:
        assert leaves >= back - 1.5 * MINUTE
        assert arrives - leaves == pytest.approx(drive, abs=2 * MINUTE)
        assert load <= kind.capacity_t + 1e-6
        back = arrives + drive + instance.handling_h
        yield from ((leaves, row["from"], -load), (arrives, row["to"], load))
    assert back - start <= (kind.shift_h or math.inf) + 1.5 * MINUTE
    assert float(row["duty_h"]) == pytest.approx(back - start, abs=2 * MINUTE)
    is_based = any(base.type == kind.id for base in instance.bases or ())
    assert row["base"] == (row["from"] if is_based else "")
    both_ways = kind.fuel_l_per_km + (kind.empty_fuel_l_per_km or kind.fuel_l_per_km)
    assert float(row["fuel_with_returns_l"]) == pytest.approx(len(trips) * km * both_ways, abs=1e-3)


def assert_can_be_driven(instance, front, service, folder):
    saved(folder, instance, front)
    assert run("plan", folder, "--service", service, "--out", folder / "p.csv").status == 0
    rows = csv_rows(folder / "p.csv")
    events = [event for row in rows for event in replay_truck(instance, row)]
    stock, lowest = Counter(), Counter()
    for _, site, tonnes in sorted(events, key=lambda event: (event[0], -event[2])):
        stock[site] += tonnes
        lowest[site] = min(lowest[site], stock[site])
    for dc, row in zip(instance.dcs, csv_rows(folder / "p-dcs.csv"), strict=True):
        assert float(row["opening_stock_t"]) == pytest.approx(-lowest[dc.id], abs=1e-4)
        if dc.cutoff_h is not None:
            assert lowest[dc.id] > -1e-4
            own = [(time, tonnes) for time, site, tonnes in events if site == dc.id and tonnes]
            assert all((time - dc.cutoff_h) * tonnes <= 1e-9 for time, tonnes in own)
    summary = {row["name"]: row["value"] for row in csv_rows(folder / "p-summary.csv")}
    assert float(summary["service"]) >= service - 1e-6
    assert float(summary["fuel_l"]) == pytest.approx(
        sum(float(r["fuel_l"]) for r in rows), abs=0.01
    )
    assert float(summary["longest_duty_h"]) == max((float(r["duty_h"]) for r in rows), default=0)
    for table in ("p.csv", "p-trips.csv"):
        result = run("check", folder / "instance.json", folder / table)
        assert result.status == 0, result
    return rows


def without_direct_lanes(instance):
    """Left to chance, few plans would use the DC."""
    pairs = [(rdc.id, "D") for rdc in instance.rdcs] + [("D", p.id) for p in instance.demand_points]
    lanes = [
        {"from": origin, "to": end, "distance_km": km, "drive_h": drive}
        for origin, end in pairs
        for km, drive in [km_and_drive(instance, origin, end)]
    ]
    return instance.from_dict(instance.to_dict() | {"lanes": lanes})


def test_with_random_rules_a_schedule_can_be_driven_and_reads_back(tmp_path):
    from_cutoffs = repeated_in_shifts = 0
    for seed in range(60):
        instance = tiny_with_rules(seed, points=4, vehicles=14)
        instance = instance if seed % 4 == 0 else without_direct_lanes(instance)
        front = random_front(instance, seed, tries=8)
        service = front.plans[-1].service * (1 if seed % 3 else 0.7)
        rows = assert_can_be_driven(instance, front, service, tmp_path / str(seed))
        shifts = {kind.id for kind in instance.vehicle_types if kind.shift_h}
        from_cutoffs += any(row["from"] == "D" and instance.dcs[0].cutoff_h for row in rows)
        repeated_in_shifts += any(row["type"] in shifts and row["trips"] != "1" for row in rows)
    assert min(from_cutoffs, repeated_in_shifts) >= 8


@pytest.mark.parametrize("name", RULE_CASES)
def test_the_best_plans_under_each_rule_can_be_driven(tmp_path, name):
    front = solve(case(name), "exact", levels=[0.6], jobs=1)
    assert assert_can_be_driven(case(name), front, 0.6, tmp_path)


def test_rounding_keeps_a_departure_after_its_cutoff():
    dc = line_data()["dcs"][0] | {"cutoff_h": 7.504}
    moves = (Move("D", "P", "small", 1, 1, 5), Move("R", "D", "big", 1, 1, 5))
    plan = Plan(service=1 / 6, served_t=5, fuel_l=25, moves=moves)
    assert plan_tables(Network.of(line(dcs=[dc])), plan, 2.5)["trucks"][2][7] == "07:31"


def said(tmp_path, **changes):
    """Of the plan that brings 10 t to Q through D, which is 1 h from R and half an hour from Q."""
    lanes = [
        {"from": a, "to": b, "distance_km": km} for a, b, km in (("R", "D", 50), ("D", "Q", 25))
    ]
    instance = line(lanes=lanes, **changes)
    saved(tmp_path, instance, solve(instance, "exact", levels=[1 / 3], jobs=1))
    return run("plan", tmp_path, "--service", 1 / 3, "--co2e", 2, "--out", tmp_path / "p.csv").out


def test_without_cutoffs_or_shifts_the_plan_says_what_it_takes(tmp_path):
    out = said(tmp_path)
    assert "The longest duty is 2 h, by truck 1, whose type has no shift_h." in out
    assert "It needs opening stock: 5 t at D." in out


def test_with_them_it_says_that_they_hold(tmp_path):
    dcs = [line_data()["dcs"][0] | {"cutoff_h": 3}]
    out = said(tmp_path, dcs=dcs, vehicle_types=[BIG | {"shift_h": 9}, SMALL])
    assert "in a shift of 9 h.\nNo DC needs opening stock." in out


@pytest.mark.parametrize(
    ("big", "small", "text"),
    [
        (None, 0, "50 kg of CO2e; with an empty return after each trip, 50 l and 100 kg."),
        (
            0.05,
            None,
            "55 kg of CO2e; with the returns of the types that have no empty fuel use, 37.5 l",
        ),
        (0.1, 0.1, "70 kg of CO2e. The empty returns are counted"),
    ],
)
def test_returns_are_counted_once(tmp_path, big, small, text):
    kinds = [BIG | {"empty_fuel_l_per_km": big}, SMALL | {"empty_fuel_l_per_km": small}]
    assert text in said(tmp_path, vehicle_types=kinds)
