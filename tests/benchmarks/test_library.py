import json
import lzma
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import fleetfront
from benchmarks import stored
from benchmarks.library import cli
from benchmarks.library.holdings import Holding, cases_of, find_case, library_cases, points_of
from benchmarks.library.listing import listing
from benchmarks.stored.best_plans import BestPlans
from benchmarks.stored.reference import file_name
from fleetfront import InputError
from tests.benchmarks.support import bench

PUBLISHED = stored.published("library").parent
NAME, DUTIES = "tight-s1", "region-cost-s35-duties"


@pytest.fixture
def weakened(request, tmp_path, monkeypatch):
    """A library that knows only every other plan of one instance."""
    name = getattr(request, "param", NAME)
    monkeypatch.setattr(cli, "library_cases", lambda: [find_case(name)])
    holding = Holding(find_case(name), tmp_path)
    halved = BestPlans(instance=holding.case.stamp, plans=holding.best()[::2])
    stored.save(halved, tmp_path / "library" / f"{name}.json.xz")
    (tmp_path / "front.json").write_text(Holding(holding.case, PUBLISHED).front().to_json())
    return holding


def submit(holding, path, *options):
    return bench("library", "submit", path, "--by", "tabu", "--home", holding.home, *options)


@pytest.mark.parametrize("case", library_cases(), ids=lambda case: case.name)
def test_an_instance_has_its_hash_a_proof_and_plans_that_pass_the_check(case):
    holding = Holding(case, PUBLISHED)
    front, reference = holding.front(), holding.reference()  # These refuse another hash.
    assert reference.is_proven and not fleetfront.check(case.instance, front)
    points = points_of([each.plan for each in holding.best()])
    np.testing.assert_allclose(points_of(front.plans)[-len(points) :], points, rtol=1e-9)
    assert front.complete == (case.entry.group == "small" or "-p6-" in case.name)
    if front.complete:
        np.testing.assert_allclose(points, reference.points, rtol=1e-6)


def test_the_published_table_is_up_to_date():
    table = listing(Holding(case, PUBLISHED) for case in library_cases())
    assert Counter((row["version"], row["status"]) for row in table.rows) == {
        (1, "closed"): 24,
        (1, "open"): 27,
        (2, "closed"): 2,
        (2, "open"): 16,
    }
    assert table.markdown() in (PUBLISHED / "library" / "README.md").read_text()


def test_no_instance_of_version_2_shares_its_map():
    earlier = {site.position for case in cases_of(1) for site in case.instance.rdcs}
    seeds = {case.entry.seed for case in cases_of(1)}
    for case in cases_of(2):
        rdcs = {site.position for site in case.instance.rdcs}
        assert case.entry.seed not in seeds and not rdcs & earlier
        earlier |= rdcs
        seeds.add(case.entry.seed)


def test_a_version_can_be_chosen(tmp_path, monkeypatch):
    monkeypatch.setattr(cli, "library_cases", lambda: [find_case(NAME), find_case(DUTIES)])
    for options, name in ([], NAME), (["--version", 2], DUTIES), ([DUTIES], DUTIES):
        out = tmp_path / str(len(options))
        bench("library", "export", "--out", out, *options)
        assert [path.stem for path in out.glob("*.json")] == [name]
    listed = bench("library", "list", "--version", 2).output
    assert DUTIES in listed and NAME not in listed
    with pytest.raises(InputError, match="version 2 has no tight-s1"):
        bench("library", "list", NAME, "--version", 2)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_dcs_carry_a_real_share_of_hubs_at_most_levels(seed):
    front = Holding(find_case(f"hubs-s{seed}"), PUBLISHED).front()
    plans = filter(None, (front.cheapest(step / 10) for step in range(1, 11)))
    shares = [
        sum(move.tonnes for move in plan.moves if move.origin.startswith("D")) / plan.served_t
        for plan in plans
    ]
    assert sum(share > 0.25 for share in shares) > 5


def test_an_export_has_the_listed_hash_and_is_accepted(tmp_path):
    assert bench("library", "export", NAME, "--out", tmp_path).exit_code == 0
    instance = fleetfront.read(tmp_path / f"{NAME}.json")
    front = fleetfront.read_front(tmp_path / "best" / f"{NAME}.json")
    assert front.complete and not fleetfront.check(instance, front)
    assert instance.sha256[:16] in bench("library", "list", NAME).output


def test_better_plans_are_taken_in_once_and_credited(weakened):
    before = weakened.best()
    assert "117 taken in" in submit(weakened, weakened.home).output
    after = weakened.best()
    assert after[::2] == before and {each.by for each in after[1::2]} == {"tabu"}
    assert "tabu" in (weakened.home / "library" / "README.md").read_text()
    assert "none beats the best known" in submit(weakened, weakened.home).output
    assert weakened.best() == after


@pytest.mark.parametrize("weakened", [DUTIES], indirect=True)
@pytest.mark.parametrize("file", ["front.json", "plans.jsonl"])
def test_plans_with_duties_are_taken_in_by_their_cost(weakened, file):
    plans = json.loads((weakened.home / "front.json").read_text())["plans"]
    lines = (json.dumps({key: plan[key] for key in ("moves", "duties")}) for plan in plans)
    (weakened.home / "plans.jsonl").write_text("\n".join(lines))
    assert submit(weakened, weakened.home / file, "--instance", DUTIES).exit_code == 0
    after, whole = weakened.best(), Holding(weakened.case, PUBLISHED).best()
    assert [each.plan.duties for each in after] == [each.plan.duties for each in whole]
    assert [each.plan.value for each in after] == pytest.approx([each.plan.cost for each in whole])
    assert {each.by for each in after[1::2]} == {"tabu"}


def test_lines_of_plans_are_taken_in_and_their_bounds_are_not(weakened):
    plan = json.loads((weakened.home / "front.json").read_text())["plans"][1]
    path, reference = weakened.home / "plans.jsonl", weakened.reference()
    lines = [{"moves": plan["moves"]}, {"level": 0.5, "bound_l": 1e6}]
    path.write_text("\r\n".join(map(json.dumps, lines)), encoding="utf-8-sig")
    with pytest.raises(InputError, match="give --instance"):
        submit(weakened, path)
    assert "1 taken in" in submit(weakened, path, "--instance", NAME).output
    assert weakened.reference() == reference


@pytest.mark.parametrize(
    ("change", "message"),
    [({"fuel_l": 1.0}, "fuel_l is given as 1"), ({"moves": []}, "service is given as")],
)
def test_one_false_plan_refuses_them_all(weakened, change, message):
    path, before = weakened.home / "front.json", weakened.best()
    front = json.loads(path.read_text())
    front["plans"][-1] |= change
    path.write_text(json.dumps(front))
    result = submit(weakened, path)
    assert result.exit_code == 1 and message in " ".join(result.output.split())
    assert weakened.best() == before


def test_a_plan_that_refutes_the_reference_is_reported(weakened):
    reference, before = weakened.reference(), weakened.best()
    wrong = reference.model_copy(update={"points": tuple((s, 2 * f) for s, f in reference.points)})
    stored.save(wrong, weakened.home / "references" / file_name(wrong.instance))
    result = submit(weakened, weakened.home)
    assert result.exit_code == 1 and "so is wrong" in " ".join(result.output.split())
    assert weakened.best() == before


def test_a_front_of_another_instance_and_a_wrong_name_are_refused(weakened):
    other = fleetfront.solve(fleetfront.generate("tight", 100), "mag", jobs=1)
    (weakened.home / "front.json").write_text(other.to_json())
    with pytest.raises(InputError, match="lacks the hash of its instance, 'tight-s100'"):
        submit(weakened, weakened.home)
    with pytest.raises(InputError, match="did you mean hubs-s"):
        find_case("hub-s1")


def test_a_damaged_or_misplaced_file_is_named(weakened):
    path = weakened.home / "library" / f"{NAME}.json.xz"
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match=r"tight-s1\.json\.xz: it is damaged"):
        weakened.best()
    shutil.copy(PUBLISHED / "library" / "tight-s2.json.xz", path)
    with pytest.raises(InputError, match="for another instance"):
        weakened.best()


def test_solving_again_loses_no_plan_and_no_bound(tmp_path):
    holding = Holding(find_case("case-study-p30-s1"), tmp_path)
    before = holding.front()
    holding.solve(0.2, lambda news: None)
    assert list((tmp_path / "references").iterdir())
    for old, new in zip(before.levels, holding.front().levels, strict=True):
        assert new.fuel_l <= old.fuel_l and new.bound_l >= old.bound_l * (1 - 1e-9)


@pytest.mark.parametrize("name", ["best-plans-1", "best-plans-1-duties"])
def test_version_1_of_the_plans_file_opens_whole(name):
    path = Path(__file__).parents[1] / "fixtures" / f"{name}.json.xz"
    opened = stored.load(BestPlans, path, "")
    assert json.loads(opened.model_dump_json()) == json.loads(lzma.decompress(path.read_bytes()))
