import numpy as np
import pytest

from fleetfront import generate, solve
from fleetfront.outputs.report import data
from fleetfront.outputs.report.findings import findings
from fleetfront.outputs.report.reach import Reach
from problem.flow import maximum_flow
from problem.network import Network
from tests.fleetfront.output_support import front_of, random_front
from tests.instances import line, line_data, tiny_with_rules

PLENTY = [{"id": "big", "count": 50, "capacity_t": 10, "fuel_l_per_km": 0.3}]


def lanes(*pairs):
    return [{"from": origin, "to": end, "distance_km": 10} for origin, end in pairs]


def said(instance, front=None):
    network = Network.of(instance)
    front = front or solve(instance, "exact", levels=[1], jobs=1)
    return {
        each.title: " ".join((each.text, *each.items))
        for each in findings(network, front, Reach.of(network))
    }


def test_nothing_is_blamed_when_all_is_served():
    text = said(line(vehicle_types=PLENTY))
    assert text == {"All demand can be served": "That takes 67.5 l and 3 of 50 trucks."}


@pytest.mark.parametrize("changes", [{"speed_kmh": 2}, {"lanes": lanes("RQ", "DP")}])
def test_a_point_too_far_or_behind_an_unstocked_dc_is_out_of_reach(changes):
    text = said(line(vehicle_types=PLENTY, **changes))
    assert ": P. That leaves 20 t (66.7% of demand) unserved" in text["Out of reach in time"]
    assert "more trucks would not raise it" in text["The fleet is not the limit"]


def test_a_full_dc_is_a_bottleneck_only_where_no_rdc_can_deliver():
    text = said(line(vehicle_types=PLENTY, lanes=lanes("RD", "DP", "DQ")))
    assert "30 t and the DC capacity 20 t, so 10 t" in text["Full DCs are a bottleneck"]
    assert text["DCs at capacity"].endswith(": D.")
    bypassed = line(vehicle_types=PLENTY, lanes=lanes("RD", "DP", "DQ", "RQ"))
    assert "Full DCs are a bottleneck" not in said(bypassed)


def test_the_fleet_is_blamed_only_with_a_proof():
    instance = line(vehicle_types=[PLENTY[0] | {"count": 1}])
    text = said(instance)
    claim = "With one lane a truck, no plan with this fleet serves more than 33.3%"
    assert claim in text["With one lane a truck, trucks run out"]
    assert "uses 1 of 1 truck, for 1 h each" in text["Every truck is in use"]
    assert list(said(instance, front_of(instance))) == ["The highest service is not proven"]


@pytest.mark.parametrize("seed", range(40))
def test_the_cut_accounts_for_all_that_an_unlimited_fleet_cannot_serve(seed):
    rng = np.random.default_rng(seed)
    dcs, points = "ABCD", "stuvwxyz"
    pairs = [("R", dc) for dc in dcs if rng.random() < 0.9]
    pairs += [
        (a, b) for a in "R" + dcs for b in points if rng.random() < (0.1 if a == "R" else 0.4)
    ]
    instance = line(
        dcs=[{"id": dc, "capacity_t": rng.uniform(0, 25)} for dc in dcs],
        demand_points=[{"id": point, "demand_t": rng.uniform(0, 15)} for point in points],
        lanes=lanes(*pairs),
    )
    network = Network.of(instance)
    reach, limit = Reach.of(network), network.site_limit_t
    lost = limit[reach.unreachable].sum() + limit[reach.cut_points].sum()
    served, _ = maximum_flow(network, np.full(network.n_lanes, 1e3))
    assert lost - limit[reach.cut_origins].sum() == pytest.approx(network.total_demand_t - served)


def ruled(rule):
    """Plenty of trucks, and one rule that keeps them from P, which only D can reach."""
    data = line_data(vehicle_types=[dict(PLENTY[0])], lanes=lanes("RD", "DP", "RQ"))
    data["lanes"][1]["drive_h"] = 2
    if "bases" in rule:
        data["bases"] = [{"site": "R", "type": "big", "count": 50}]
    if "access" in rule:
        data["demand_points"][0]["allowed_types"] = []
    if "shift" in rule:
        data["vehicle_types"][0]["shift_h"] = 3
    if "cut-off" in rule:
        data["dcs"][0]["cutoff_h"] = 9
    return line(**data)


@pytest.mark.parametrize(
    ("rule", "title"),
    [
        ("bases", "No truck is based where it is needed"),
        ("access", "Site access keeps trucks out"),
        ("shift", "Shifts are too short"),
        ("cut-off", "DC cut-offs leave too little time"),
        ("shift and access", "Out of reach under the rules"),
    ],
)
def test_only_the_rule_that_shuts_a_point_out_is_blamed(rule, title):
    text = said(ruled(rule))
    assert list(text) == [title, "The fleet is not the limit"]
    assert "20 t (66.7% of demand)" in text[title]
    assert ": P." in text[title]


def test_short_supply_is_a_bottleneck_and_the_fleet_is_not_blamed():
    text = said(line(vehicle_types=PLENTY, rdcs=[{"id": "R", "x": 0, "y": 0, "supply_t": 12}]))
    assert "30 t and the RDC supply 12 t, so 18 t" in text["RDC supply is a bottleneck"]
    assert {"The fleet is not the limit", "RDCs at their supply"} <= text.keys()


def test_trucks_at_the_wrong_base_are_not_called_too_few():
    bases = [{"site": "R", "type": "big", "count": 1}, {"site": "D", "type": "big", "count": 49}]
    text = said(line(vehicle_types=PLENTY, bases=bases))
    title, advice = next(iter(text.items()))
    assert title == "With one lane a truck, trucks run out"
    assert "solve with --mixed-duties" in advice
    assert "what-if with --free-bases" in advice
    assert text["Truck types that run out"].endswith("big: 3 of 50 in use, and the rest at D")


@pytest.mark.parametrize("seed", range(40))
def test_under_random_rules_the_loss_is_that_of_an_unlimited_fleet(seed):
    network = Network.of(tiny_with_rules(seed, points=5, vehicles=4))
    limits = network.trip_limit(*np.indices((network.n_lanes, network.n_types)))
    served, _ = maximum_flow(network, 1e3 * limits.any(axis=1))
    assert Reach.of(network).lost_t == pytest.approx(network.total_demand_t - served, abs=1e-6)


def test_a_front_too_large_for_the_page_keeps_its_last_plan_and_its_levels(monkeypatch):
    front = random_front(generate("figure2-34", 1), seed=1, tries=60)
    needed = {len(front.plans) - 1, front.levels[0].plan}
    room = sum(len(front.plans[index].moves) for index in needed) + 10
    monkeypatch.setattr(data, "MOST_MOVES", room)
    chosen = data.detailed_plans(front)
    assert needed <= chosen < set(range(len(front.plans)))
    assert sum(len(front.plans[index].moves) for index in chosen) <= room
