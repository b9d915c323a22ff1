import json
import re

import highspy
import pytest

from fleetfront import check, evaluate, solve, write
from milp.highs import new_highs
from milp.highs import run as run_highs
from tests.fleetfront.output_support import awkward, run
from tests.instances import FIXTURES, case, line, line_data, optima

EVERY_RULE = FIXTURES / "formats" / "instance-2.json"
each_format = pytest.mark.parametrize("name", ["model.mps", "model.LP"])


def solved(instance, out, level, *options):
    write(instance, path := out.with_name("instance.json"))
    assert run("export", path, "--level", level, "--out", out, *options).status == 0
    highs = new_highs(mip_rel_gap=0.0)
    assert (
        highs.readModel(str(out.rename(out.with_suffix(out.suffix.lower()))))
        != highspy.HighsStatus.kError
    )
    run_highs(highs)
    return highs


@each_format
@pytest.mark.parametrize("known", ["small-34-6-1", "rules-all-1"])
def test_the_file_has_the_known_optimum(tmp_path, name, known):
    highs = solved(case(known), tmp_path / name, 0.3)
    assert highs.getObjectiveValue() == pytest.approx(optima(known)[0.3])


@each_format
@pytest.mark.parametrize("method", ["exact", "exact-paper"])
def test_the_comments_turn_a_solution_into_a_plan(tmp_path, name, method):
    instance = awkward()
    highs = solved(instance, tmp_path / name, 0.6, "--method", method)
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    key = re.findall(r"(?m)^. (n_\w+) (\[.*)$", (tmp_path / name.lower()).read_text())
    plan = evaluate(instance, [(*json.loads(ids), round(values[n])) for n, ids in key])
    best = solve(instance, "exact", levels=[0.6], jobs=1).levels[0].fuel_l
    assert (plan.fuel_l, highs.getObjectiveValue()) == pytest.approx((best, best))
    assert plan.service >= 0.6
    assert check(instance, plan) == []


@each_format
def test_long_ids_are_continued_on_lines_that_cbc_can_read(tmp_path, name):
    data, prefix = line_data(), "\u6771 " * 95
    for row in (*data["rdcs"], *data["demand_points"], *data["vehicle_types"]):
        row["id"] = prefix + row["id"]
    assert solved(line(**data), tmp_path / name, 0.5).getObjectiveValue() == pytest.approx(27.5)
    text = (tmp_path / name.lower()).read_text()
    assert max(map(len, text.splitlines())) <= 510
    key = re.findall(r"(?m)^. n_\w+ (\[.*)$", re.sub(r"\n[*\\] \+", "", text))
    assert [f"{prefix}R", f"{prefix}Q", f"{prefix}big"] in map(json.loads, key)


@each_format
@pytest.mark.parametrize(
    "changes", [{"dcs": []}, {"lanes": []}, {"lanes": [{"from": "R", "to": "D", "distance_km": 1}]}]
)
@pytest.mark.parametrize("method", ["exact", "exact-paper"])
def test_a_level_out_of_reach_is_infeasible(tmp_path, name, changes, method):
    for level, status in ((1, "kInfeasible"), (0, "kOptimal")):
        highs = solved(line(**changes), tmp_path / name, level, "--method", method)
        assert highs.getModelStatus().name == status


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--level", 80, "--out", "model.lp"), "write 90% as 0.9"),
        (("--level", 1, "--out", "model.txt"), "end the name with .mps or .lp"),
        (("--level", 1, "--out", "model.lp", "--method", "mag"), "choose exact or exact-paper"),
    ],
)
def test_bad_options(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    result = run("export", EVERY_RULE, *options)
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert message in result.err
