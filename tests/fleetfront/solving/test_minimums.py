import pytest

from fleetfront import Instance, check, generate, solve
from tests.instances import line_data


def protected(p=20, q=10, **changes):
    data = line_data(**changes)
    data["demand_points"][0]["min_t"], data["demand_points"][1]["min_t"] = p, q
    return data


def with_keys(data, table, **keys):
    return data | {table: [row | keys for row in data[table]]}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (protected(), ["come to 30 t", "(count)", "--mixed-duties"]),
        (with_keys(protected(9, 0), "rdcs", supply_t=7), ["P (7 of 9 t)", "(supply_t)."]),
        (with_keys(protected(1, 0), "vehicle_types", range_km=60), ["to P (0", "(range_km)."]),
        (
            with_keys(protected(1, 0), "vehicle_types", range_km=60, shift_h=1),
            ["together: the shifts (shift_h) and the range"],
        ),
        (protected(1, 0, lanes=[{"from": "R", "to": "Q", "distance_km": 1}]), ["the lanes"]),
        (
            protected(mixed_duties=True, max_trips=1),
            ["no plan delivers more than 20 t", "max_trips"],
        ),
    ],
)
def test_minimums_that_cannot_be_met_are_explained(data, words):
    front = solve(Instance.from_dict(data), "mag-plus", levels=[0, 0.5], jobs=1)
    assert (front.plans, {row.status for row in front.levels}) == ((), {"infeasible"})
    assert [each for each in words if each not in front.conflict] == []


def test_every_plan_of_mag_plus_meets_minimums_that_pass_through_dcs():
    data = generate("hubs", 1, day=True).to_dict()
    for point in data["demand_points"][:4]:
        point["min_t"] = point["demand_t"] / 3
    instance = Instance.from_dict(data)
    front = solve(instance, "mag-plus", levels=[0.1, 0.5], parameters={"evaluations": 60_000})
    best = solve(instance, "exact", levels=[0.1])
    assert front.levels[0].value == pytest.approx(best.levels[0].value, rel=0.02)
    assert check(instance, front) == []
