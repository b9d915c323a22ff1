import pytest

from fleetfront import InputError, Instance, generate, solve
from generators import FAMILIES
from problem.network import Network

LEVEL = 0.7


@pytest.mark.parametrize(
    ("family", "sizes"),
    [
        ("figure2-34", (1, 2, 6, 34, 3)),
        ("figure2-68", (1, 2, 6, 68, 3)),
        ("figure2-270", (1, 2, 6, 270, 3)),
        ("ten-points", (1, 2, 10, 68, 3)),
        ("case-study", (5, 13, 1800, 5000, 10)),
    ],
)
def test_families_have_the_papers_sizes(family, sizes):
    made = generate(family)
    fleet = [kind.count for kind in made.vehicle_types]
    assert (len(made.rdcs), len(made.dcs), len(made.demand_points), sum(fleet), len(fleet)) == sizes


@pytest.mark.parametrize("family", FAMILIES)
def test_the_seed_decides_the_instance(family):
    assert generate(family, 3) == generate(family, 3)
    assert generate(family, 3).demand_points != generate(family, 4).demand_points


def test_sizes_and_tightness_are_options():
    made = generate("case-study", points=180, rdcs=2, dcs=0, tightness=2)
    assert (len(made.rdcs), len(made.dcs), len(made.demand_points)) == (2, 0, 180)
    assert sum(kind.count for kind in made.vehicle_types) == 250


@pytest.mark.parametrize("options", [{"points": 0}, {"tightness": 0}, {"seed": -1}, {"dcs": -1}])
def test_a_bad_size_is_named(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} is"):
        generate("ten-points", **options)


def test_dcs_windows_and_fleet_counts_each_change_the_optimum():
    data = generate("figure2-68").to_dict()

    def optimum(**changes):
        (level,) = solve(Instance.from_dict(data | changes), "exact", levels=[LEVEL]).levels
        assert level.status == "optimal"
        return level.fuel_l

    usual = optimum()
    all_day = [point | {"earliest_h": 0, "latest_h": 24} for point in data["demand_points"]]
    ample = [kind | {"count": 500} for kind in data["vehicle_types"]]
    assert optimum(dcs=[]) > usual + 1
    assert optimum(demand_points=all_day) < usual - 1
    assert optimum(vehicle_types=ample) < usual - 1


@pytest.mark.parametrize(
    ("family", "usual", "resized"),
    [
        ("figure2-34", "0c1742bf8d62c1b5", "fe75efce62f3411f"),
        ("figure2-68", "5c9d86bd5753114a", "c3a25520d848d269"),
        ("figure2-270", "e9443ed51457649b", "19828b7733abe9ad"),
        ("ten-points", "653f321817b750f5", "93a24618b4f7df91"),
        ("tight", "bc48e0b7ea6a7bee", "cd6ec1cac85241f0"),
        ("case-study", "2606b02f4c92e6d6", "8b2564b62eabed64"),
    ],
)
def test_released_calls_keep_their_hashes(family, usual, resized):
    assert generate(family, 2).sha256.startswith(usual)
    assert generate(family, 3, points=9, dcs=3, rdcs=2, tightness=2).sha256.startswith(resized)


@pytest.mark.parametrize("family", FAMILIES)
def test_bases_place_every_truck_and_change_nothing_else(family):
    plain, based = generate(family, 2), generate(family, 2, bases=True)
    assert sum(base.count for base in based.bases) == sum(k.count for k in plain.vehicle_types)
    assert (based.sites, based.vehicle_types) == (plain.sites, plain.vehicle_types)
    assert generate(family, 2, bases=True, day=True).bases == based.bases


def test_a_realistic_day_has_each_rule_and_lets_every_dc_be_stocked():
    made = generate("case-study", points=200, day=True)
    assert all(kind.shift_h and kind.empty_fuel_l_per_km for kind in made.vehicle_types)
    assert all(dc.cutoff_h for dc in made.dcs)
    assert 10 < sum(point.allowed_types is not None for point in made.demand_points) < 50
    assert sum(rdc.supply_t for rdc in made.rdcs) > made.total_demand_t
    assert set(range(5, 18)) <= set(Network.of(made).lane_to)


def test_in_drops_a_dc_takes_a_load_or_two():
    made = generate("drops")
    assert made.total_demand_t / len(made.dcs) < made.vehicle_types[0].capacity_t
    assert min(dc.capacity_t for dc in made.dcs) >= made.total_demand_t


@pytest.mark.parametrize("sizes", [{}, {"points": 40, "rdcs": 9}])
@pytest.mark.parametrize(("family", "share"), [("fixed-charge", 1.05), ("quarries", 1.5)])
def test_limited_suppliers_hold_their_share_with_or_without_a_day(family, share, sizes):
    made = generate(family, **sizes)
    assert sum(rdc.supply_t for rdc in made.rdcs) == pytest.approx(
        share * made.total_demand_t, 0.01
    )
    assert generate(family, day=True, **sizes).rdcs == made.rdcs


@pytest.mark.parametrize("family", ["single-source", "fixed-charge"])
def test_one_trip_carries_any_order(family):
    made = generate(family)
    assert max(p.demand_t for p in made.demand_points) <= made.vehicle_types[-1].capacity_t


@pytest.mark.parametrize("points", [None, 37])
def test_single_source_has_one_delivery_trip_for_each_point(points):
    made = generate("single-source", points=points)
    small = made.vehicle_types[-1]
    assert {point.allowed_types for point in made.demand_points} == {(small.id,)}
    assert small.count * made.max_trips == len(made.demand_points)


def test_the_keys_of_a_day_change_neither_map_nor_demand():
    plain = generate("region", 2)
    keyed = generate("region", 2, electric=True, minimums=True, mixed_duties=True, objective="cost")
    assert (plain.version, keyed.version, keyed.has_rates) == (2, 3, True)
    assert (keyed.mixed_duties, keyed.objective, keyed.bases) == (True, "cost", plain.bases)
    assert [site.position for site in keyed.sites] == [site.position for site in plain.sites]
    assert keyed.total_demand_t == plain.total_demand_t
    assert sum(point.min_t is not None for point in keyed.demand_points) == 3
    assert sum(kind.range_km is not None for kind in keyed.vehicle_types) == 3
