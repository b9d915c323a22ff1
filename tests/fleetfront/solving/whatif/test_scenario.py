import math

import pytest

from fleetfront import InputError
from fleetfront.solving.whatif import Scenario, apply
from problem.network import Network
from tests.fleetfront.day_support import day
from tests.instances import case, line


def changed(instance=None, **levers):
    return apply(instance or line(), Scenario.from_dict({"name": "s"} | levers, "s.toml"))


def lanes(instance):
    network = Network.of(instance)
    ids = network.site_ids
    rows = zip(network.lane_from, network.lane_to, network.lane_km, network.lane_trips, strict=True)
    return {ids[origin] + ids[end]: (km, trips) for origin, end, km, trips in rows}


def test_no_lever_changes_only_the_name():
    assert changed() == line(name="line (s)")


@pytest.mark.parametrize(("factors", "rates"), [(0.5, [0.15, 0.1]), ({"small": 0.5}, [0.3, 0.1])])
def test_fuel_use_of_all_types_or_one(factors, rates):
    assert [kind.fuel_l_per_km for kind in changed(fuel_use=factors).vehicle_types] == rates


def test_dc_distance_scales_only_lanes_out_of_dcs_and_changes_their_trips():
    assert lanes(line())["DP"] == (50, 2)
    assert lanes(changed(dc_distance=0.5)) == lanes(line()) | {"DP": (25, 3), "DQ": (12.5, 3)}


def test_dc_distance_applies_the_detour_once():
    assert lanes(changed(line(detour=2), dc_distance=0.5))["RQ"][0] == 50


def test_dc_distance_keeps_listed_lanes_and_their_caps_and_can_open_a_lane():
    listed = [
        {"from": "R", "to": "D", "distance_km": 50, "max_trips": 1},
        {"from": "D", "to": "P", "distance_km": 600},
    ]
    assert lanes(line(lanes=listed)) == {"RD": (50, 1)}
    assert lanes(changed(line(lanes=listed), dc_distance={"D": 0.5})) == {
        "RD": (50, 1),
        "DP": (300, 1),
    }


def test_fleet_is_rounded_half_up_and_a_count_overrides_it():
    assert [kind.count for kind in changed(fleet=2.5).vehicle_types] == [3, 5]
    assert [kind.count for kind in changed(fleet=2, vehicles={"big": 0}).vehicle_types] == [0, 4]


def test_dc_capacity_closure_and_demand():
    assert changed(dc_capacity=1.5).dcs[0].capacity_t == 30
    assert changed(dc_capacity=1.5, close_dc=["D"]).dcs[0].capacity_t == 0
    assert changed(demand={"Q": 3}).total_demand_t == 50


@pytest.mark.parametrize(
    ("width", "windows"), [(2, [(7, 11), (0, 24)]), (0.5, [(8.5, 9.5), (6, 18)])]
)
def test_windows_scale_about_their_middle_inside_the_day(width, windows):
    instance = changed(window_width=width)
    assert [instance.window(point) for point in instance.demand_points] == windows


@pytest.mark.parametrize(
    ("levers", "message"),
    [
        ({"fuel_use": -1}, "s.toml: fuel_use is -1"),
        ({"fuel_use": {"big": "low"}}, "s.toml: fuel_use.big is 'low'"),
        ({"fuel": 1}, "the levers are fuel_use, "),
        ({"fuel_use": {"bgi": 1}}, "fuel_use names 'bgi'.* such as 'big'"),
        ({"close_dc": ["R"]}, "close_dc names 'R'"),
        ({"shift_hours": 0}, "s.toml: shift_hours is 0"),
        ({"shift_hours": {"big": math.nan}}, "shift_hours.big is nan"),
        ({"free_type": ["bgi"]}, "free_type names 'bgi'"),
        ({"free_bases": "big"}, "free_bases is 'big'"),
        ({"demand": 0}, "scenario 's': demand_points has no demand"),
    ],
)
def test_bad_levers_are_named(levers, message):
    with pytest.raises(InputError, match=message):
        changed(**levers)


RULED = case("rules-all-1")


def based(instance, kind):
    return {base.site: base.count for base in instance.bases or () if base.type == kind}


def test_no_lever_keeps_every_rule():
    assert changed(RULED) == RULED.model_copy(update={"name": f"{RULED.name} (s)"})


def test_fuel_use_scales_the_way_back_too():
    kind = changed(RULED, fuel_use=0.5).vehicle_types[0]
    assert (kind.fuel_l_per_km, kind.empty_fuel_l_per_km) == (0.19, 0.15)


def test_dc_distance_scales_the_stated_hours_of_its_lanes_and_keeps_the_others():
    for old, new in zip(RULED.lanes, changed(RULED, dc_distance={"D1": 0.5}).lanes, strict=True):
        factor = 0.5 if old.origin == "D1" else 1
        assert (new.distance_km, new.drive_h) == (factor * old.distance_km, factor * old.drive_h)


@pytest.mark.parametrize(
    ("count", "shares"),
    [(0, [0, 0, 0, 0]), (5, [1, 1, 2, 1]), (11, [2, 2, 4, 3]), (20, [4, 4, 6, 6])],
)
def test_bases_share_a_changed_count(count, shares):
    assert based(RULED, "T3") == {"D1": 2, "D2": 2, "R1": 3, "R2": 3}
    assert list(based(changed(RULED, vehicles={"T3": count}), "T3").values()) == shares


def test_empty_bases_share_new_trucks_evenly():
    assert set(based(changed(changed(RULED, fleet=0), vehicles={"T3": 8}), "T3").values()) == {2}


@pytest.mark.parametrize(
    ("hours", "shifts"), [(9, [9, 9, 9]), ({"T2": 8, "T3": math.inf}, [5.5, 8, None])]
)
def test_shifts_are_set_or_lifted(hours, shifts):
    assert [kind.shift_h for kind in changed(RULED, shift_hours=hours).vehicle_types] == shifts


def test_all_trucks_or_one_type_are_freed():
    assert changed(RULED, free_bases=True).bases is None
    assert {base.type for base in changed(RULED, free_type=["T2"]).bases} == {"T1", "T3"}


def test_stranded_trucks_and_a_lever_with_no_effect_are_noted(caplog):
    changed(RULED, close_dc=["D1"], free_bases=True)
    assert not caplog.text
    changed(RULED, close_dc=["D1"])
    assert "leaves 3 trucks idle" in caplog.text
    changed(free_bases=True)
    assert "freeing them changes nothing" in caplog.text


def test_minimums_follow_the_demand_and_stated_co2e_the_fuel():
    instance = changed(day({"co2e_kg_per_km": 0.5}), demand=0.5, fuel_use=0.5, mixed_duties=False)
    assert (instance.demand_points[1].min_t, instance.mixed_duties) == (2.5, False)
    assert instance.vehicle_types[0].co2e_kg_per_km == 0.25
