from collections import Counter

import pytest

from fleetfront import check
from fleetfront.inputs.reading import read_front
from fleetfront.solving.solve import solve
from fleetfront.solving.whatif import Scenario, apply
from fleetfront.solving.whatif.basing import NEW, Transfer, transfers_by_level
from tests.fleetfront.output_support import csv_rows, run
from tests.instances import FIXTURES, case, line, optima


def test_freeing_trucks_shows_what_the_bases_cost_and_where_trucks_should_stand(tmp_path):
    path, instance = FIXTURES / "cases" / "rules-bases-1.json", case("rules-bases-1")
    options = ("--levels", 0.7, "--method", "exact", "--jobs", 1)
    result = run("what-if", path, "--free-bases", *options, "--out", tmp_path)
    (row,) = csv_rows(tmp_path / "what-if.csv")
    saving = 1 - optima("rules-none-1")[0.7] / optima("rules-bases-1")[0.7]
    assert float(row["saving"]) == pytest.approx(saving, abs=1e-5)
    moves = csv_rows(tmp_path / "transfers.csv")
    assert f"{moves[0]['type']} from {moves[0]['from']} to {moves[0]['to']}" in result.out

    standing = Counter({(base.site, base.type): base.count for base in instance.bases})
    for move in moves:
        standing[move["from"], move["type"]] -= int(move["trucks"])
        standing[move["to"], move["type"]] += int(move["trucks"])
    bases = [{"site": site, "type": kind, "count": n} for (site, kind), n in standing.items()]
    plan = read_front(tmp_path / "1-free-bases" / "front.json").cheapest(0.7)
    assert check(instance, plan)
    assert not check(instance.from_dict(instance.to_dict() | {"bases": bases}), plan)


def test_trucks_that_a_scenario_adds_are_new():
    instance = line(dcs=[], bases=[{"site": "R", "type": "big", "count": 1}])
    scenario = Scenario(name="s", free_bases=True, vehicles={"big": 3, "small": 0})
    changed = apply(instance, scenario)
    front = solve(changed, "exact", levels=[1], jobs=1)
    assert transfers_by_level(instance, changed, front) == {1: [Transfer("big", NEW, "R", 2)]}
