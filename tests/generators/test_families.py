import pytest

from fleetfront import InputError, Instance, generate, solve
from generators import FAMILIES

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
