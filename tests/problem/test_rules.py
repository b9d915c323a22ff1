"""Version 2's rules, as the format, the network and the check see them."""

import numpy as np
import pytest

from fleetfront import InputError, Instance, Move, Plan, check, solve
from problem import check as rules
from problem.allocation import Allocation
from problem.merging import Merging
from problem.network import Network
from problem.offers import Offers
from tests.instances import line, line_data, tiny_with_rules


def ruled(table, row, **keys):
    data = line_data()
    data[table][row] |= keys
    return data


def based(*rows):
    return line_data(bases=[dict(zip(("site", "type", "count"), r, strict=True)) for r in rows])


def broken_rules(data, *moves):
    plan = Plan(service=0, served_t=0, fuel_l=0, moves=tuple(Move(*move) for move in moves))
    return {each.rule for each in check(Instance.from_dict(data), plan)} - {rules.CLAIM}


def test_the_version_is_the_oldest_that_holds_the_instance():
    assert line(version=2, bases=[]).to_json() == line().to_json()
    assert Instance.from_dict(ruled("rdcs", 0, supply_t=0)).to_dict()["version"] == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ruled("dcs", 0, allowed_types=["van"]), r"dcs\[0\]: 'D' allows 'van', which is not"),
        (based(("R", "van", 1)), r"bases\[0\]: 'van' is not a vehicle type"),
        (based(("P", "big", 1)), r"bases\[0\]: 'P' is not an RDC or a DC"),
        (based(("R", "small", 1), ("R", "small", 1)), r"bases\[1\].*listed twice"),
        (based(("R", "small", 1)), r"vehicle_types\[1\].*count of 2, but its bases hold 1"),
    ],
)
def test_a_bad_rule_names_its_row(data, message):
    with pytest.raises(InputError, match=message):
        Instance.from_dict(data)


@pytest.mark.parametrize(
    ("data", "move", "rule"),
    [
        (ruled("rdcs", 0, supply_t=9), ("R", "Q", "big", 1, 1, 10), rules.SUPPLY),
        (ruled("dcs", 0, allowed_types=["small"]), ("R", "D", "big", 1, 1, 10), rules.ACCESS),
        (ruled("dcs", 0, cutoff_h=0.9), ("R", "D", "big", 1, 1, 10), rules.CUTOFF),
        (ruled("dcs", 0, cutoff_h=2.9), ("R", "D", "big", 1, 2, 20), rules.CUTOFF),
        (ruled("dcs", 0, cutoff_h=9.1), ("D", "P", "big", 1, 1, 0), rules.CUTOFF),
        (ruled("vehicle_types", 0, shift_h=3.9), ("R", "D", "big", 1, 2, 20), rules.SHIFT),
        (based(("D", "big", 1)), ("R", "Q", "big", 1, 1, 10), rules.BASE),
        (based(("R", "small", 1), ("D", "small", 1)), ("R", "Q", "small", 2, 2, 10), rules.BASE),
    ],
)
def test_the_check_names_each_rule(data, move, rule):
    assert broken_rules(line_data(), move) == set()
    assert broken_rules(data, move) == {rule}


def test_a_trip_that_just_fits_a_shift_or_a_cut_off_counts():
    move = ("R", "D", "big", 1, 2, 20)
    assert broken_rules(ruled("vehicle_types", 0, shift_h=4), move) == set()
    assert broken_rules(ruled("dcs", 0, cutoff_h=3), move) == set()


def test_the_way_back_burns_fuel():
    network = Network.of(Instance.from_dict(ruled("vehicle_types", 0, empty_fuel_l_per_km=0.1)))
    plan = Allocation.of_moves(network, [Move("R", "Q", "big", 1, 2, 10)])
    assert plan.fuel_l(network) == pytest.approx(2 * 25 * 0.4)


@pytest.mark.parametrize("seed", range(30))
def test_offers_list_exactly_the_pairs_that_allow_a_trip(seed):
    network = Network.of(tiny_with_rules(seed, points=8, vehicles=6))
    offers = Offers.of(network, np.arange(network.n_lanes))
    lane, row = offers.pairs()
    listed = np.column_stack([lane, offers.kind[row], offers.pool[row], offers.trip_limit[row]])
    lane, kind = np.mgrid[: network.n_lanes, : network.n_types].reshape(2, -1)
    every = np.column_stack([lane, kind, network.pool(lane, kind), network.trip_limit(lane, kind)])
    assert listed.tolist() == every[every[:, 3] > 0].tolist()


def a_type_a_truck(instance):
    data, names = instance.to_dict(), {}
    kinds, bases = data["vehicle_types"], data.get("bases", [])
    data["vehicle_types"], data["bases"] = [], []
    for kind in kinds:
        names[kind["id"]] = own = [f"{kind['id']}{number}" for number in range(kind["count"])]
        data["vehicle_types"] += [kind | {"id": name, "count": 1} for name in own]
        homes = [b["site"] for b in bases if b["type"] == kind["id"] for _ in range(b["count"])]
        data["bases"] += [
            {"site": site, "type": name, "count": 1} for site, name in zip(homes, own, strict=False)
        ]
    for site in data["dcs"] + data["demand_points"]:
        if "allowed_types" in site:
            site["allowed_types"] = [own for kind in site["allowed_types"] for own in names[kind]]
    return Instance.from_dict(data)


@pytest.mark.parametrize("seed", range(12))
def test_a_type_for_each_truck_is_solved_as_the_same_fleet_in_few_types(seed):
    few = tiny_with_rules(seed, points=3, vehicles=6)
    many = a_type_a_truck(few)
    assert Merging(Network.of(many)).merged.n_types == 2
    wanted, found = (solve(each, "exact", levels=[0.3, 0.6], jobs=1) for each in (few, many))
    assert [row.fuel_l for row in found.levels] == pytest.approx([r.fuel_l for r in wanted.levels])
    assert check(many, found) == []
    restarted = solve(many, "exact", start=found.plans, time_limit=1e-9)
    assert restarted.plans[-1].service == pytest.approx(found.plans[-1].service)


def test_types_that_a_site_tells_apart_are_not_merged():
    data = ruled("demand_points", 0, allowed_types=["big"])
    data["vehicle_types"][1] = data["vehicle_types"][0] | {"id": "twin"}
    assert Merging(Network.of(Instance.from_dict(data))).merged.n_types == 2
