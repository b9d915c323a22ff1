import shutil
from collections import Counter
from dataclasses import replace

import pytest

from benchmarks import stored
from benchmarks.running import environment
from benchmarks.running.cases import build_cases
from benchmarks.running.planning import front_tasks, plan_tasks
from benchmarks.stored.reference import stored_reference
from benchmarks.suite import built_in_suites, find_suite, read_suite
from fleetfront import InputError
from fleetfront.solving import methods
from tests.instances import line

ONE = 'instances = [{ family = "figure2-34" }]\n'
MAG = 'methods = [{ name = "mag" }]\n'


def plan(tmp_path, text):
    path = tmp_path / "suite.toml"
    path.write_text(text)
    suite = read_suite(path)
    return plan_tasks(suite, path, build_cases(suite, path), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"sedes = 3\n{ONE}{MAG}", "sedes is not a known key"),
        (f"seeds = 0\n{ONE}{MAG}", "seeds is 0"),
        (f"seeds = [1, 1]\n{ONE}{MAG}", "listed twice"),
        (f"seconds = -1\n{ONE}{MAG}", "seconds is -1"),
        (f"levels = [90]\n{ONE}{MAG}", r"levels\[0\] is 90"),
        (f'control = "x"\n{ONE}{MAG}', "control is 'x'"),
        ("not toml", "save it as TOML"),
        (MAG, "instances is missing"),
        (MAG + 'instances = [{ famly = "x" }]', r"instances\[0\].famly is not a known key"),
        (MAG + 'instances = [{ family = "x" }]', r"instances\[0\]: family is 'x'"),
        (MAG + "instances = [{ seed = 1 }]", "give either family or file"),
        (MAG + "instances = [{ library = 3 }]", r"instances\[0\].library is 3"),
        (MAG + 'instances = [{ library = 2, group = "small" }]', "one of shapes, costs, duties"),
        (MAG + "instances = [{ library = 1, seed = 4 }]", "are fixed: remove seed"),
        (MAG + 'instances = [{ library = 1, group = "big" }]', "choose one of small, middle"),
        (
            'instances = [{ library = 1 }]\nmethods = [{ name = "mag", groups = ["small"] }]',
            r"instances\[0\] is run by no method",
        ),
        (MAG + 'instances = [{ file = "absent.json" }]', "absent.json"),
        (MAG + 'instances = [{ family = "tight" }, { family = "tight" }]', "its own name"),
        (ONE + 'methods = [{ name = "magg" }]', "solver is 'magg': choose one of"),
        (ONE + 'methods = [{ name = "mag" }, { name = "mag" }]', "listed 2 times"),
        (ONE + 'methods = [{ name = "mag", parameters = { size = 1 } }]', "size is not a known"),
        (ONE + 'methods = [{ name = "exact", evaluations = 5 }]', "evaluations is not a known"),
        (ONE + 'methods = [{ name = "mag", groups = ["big"] }]', "groups has 'big'"),
        (ONE + 'methods = [{ name = "mag", same_time_as = "mag" }]', "same_time_as is 'mag'"),
        (ONE + 'methods = [{ name = "absent:solve" }]', "module absent was not found"),
        (ONE + 'methods = [{ name = "dir/a.py:solve" }]', "write it as module:function"),
        (
            ONE + 'methods = [{ name = "a", command = ["./absent", "{out}"] }]',
            "missing or not exec",
        ),
        (ONE + 'methods = [{ name = "a", command = ["sh", "{instance}"] }]', 'has no "{out}"'),
        (ONE + 'methods = [{ name = "a", command = ["sh"], solver = "mag" }]', "has no solver"),
    ],
)
def test_a_bad_suite_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        plan(tmp_path, text)
    assert "suite.toml" in str(refusal.value)


@pytest.mark.parametrize("name", built_in_suites())
def test_built_in_suites_can_be_planned(name, tmp_path):
    (tmp_path / "optima.csv").write_text("instance,level,published_l\nline,0.3,7.5\n")
    (tmp_path / "line.json").write_text(line().to_json())
    path = find_suite(name)
    suite = read_suite(path)
    quick = [entry for entry in suite.instances if (entry.points or 0) < 2000]
    cases = build_cases(suite.model_copy(update={"instances": quick}), path, tmp_path)
    assert {task.method.name for task in plan_tasks(suite, path, cases, 1)} == {
        method.name for method in suite.methods
    }


@pytest.mark.parametrize("name", ["smoke", "figure2", "regress"])
def test_the_quick_suites_have_their_references_or_prove_them(name):
    path = find_suite(name)
    suite = read_suite(path)
    for case in build_cases(suite, path):
        is_stored = stored_reference(case.stamp, [stored.published("references")])
        assert is_stored or front_tasks(suite, case, []), "make references"


def test_a_method_overrides_an_instance_which_overrides_the_suite(tmp_path):
    tasks = plan(
        tmp_path,
        """seconds = 1
        instances = [{ family = "tight", group = "a" }, { family = "ten-points", seconds = 2 }]
        methods = [{ name = "mag" }, { name = "exact", seconds = 3, seeds = [7], groups = ["a"] }]
        """,
    )
    assert [(t.case.name, t.method.name, t.job.seed, t.job.seconds) for t in tasks] == [
        ("tight-s1", "mag", 1, 1),
        ("ten-points-s1", "mag", 1, 2),
        ("tight-s1", "exact", 7, 3),
    ]


def test_a_suite_can_name_a_group_of_the_library(tmp_path):
    tasks = plan(tmp_path, MAG + 'instances = [{ library = 1, group = "small", seconds = 3 }]')
    assert len(tasks) == 24 and {task.job.seconds for task in tasks} == {3}
    assert [task.case.name for task in tasks[2:4]] == ["figure2-34-s3", "figure2-68-s1"]


def test_groups_keep_the_peers_to_what_they_know_of_version_2(tmp_path):
    text = """instances = [{ library = 2 }]
    methods = [{ name = "auto" }, { name = "benchmarks.peers:greedy", groups = ["shapes"] }]"""
    assert Counter(task.method.name for task in plan(tmp_path, text)) == {
        "auto": 18,
        "benchmarks.peers:greedy": 8,
    }


def test_the_key_follows_all_that_can_change_a_run(tmp_path):
    job = plan(tmp_path, ONE + MAG)[0].job
    changes = {"instance_sha256": "x", "solver": "exact", "parameters": {"a": 1}, "seed": 2}
    changes |= {"code": "x", "seconds": 1.0, "evaluations": 1, "levels": (1.0,), "cores": 2}
    assert all(replace(job, **{name: value}).key != job.key for name, value in changes.items())
    assert replace(job, kill_after=5.0).key == job.key
    assert replace(job, seed=2).solver_seed != job.solver_seed
    assert replace(job, code="x", parameters={"a": 1}).solver_seed == job.solver_seed


def test_editing_a_solver_of_ones_own_changes_its_key(tmp_path):
    keys = set()
    for body in ("[]", "[[]]"):
        (tmp_path / "mine.py").write_text(f"def solve(*_): return {body}")
        keys.add(plan(tmp_path, ONE + 'methods = [{ name = "mine:solve" }]')[0].job.key)
    assert len(keys) == 2


def test_the_code_version_follows_only_source_that_the_solver_reaches(tmp_path, monkeypatch):
    for package in ("mag", "milp", "problem"):
        shutil.copytree(
            environment.ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.nb?")
        )
    monkeypatch.setattr(environment, "ROOT", tmp_path)
    version = environment.code_version.__wrapped__
    before = version("mag")
    (tmp_path / "README.md").write_text("New words.")
    (tmp_path / "milp" / "exact.py").write_text("")
    assert version("mag") == before
    (tmp_path / "mag" / "evaluation.py").write_text("")
    assert version("mag") != before


@pytest.mark.parametrize("solver", ["benchmarks.peers:nsga2", "mine:solve"])
@pytest.mark.parametrize("name", ["evaluator.py", "scoring.py"])
def test_the_code_version_follows_the_evaluator(tmp_path, monkeypatch, solver, name):
    monkeypatch.setattr(environment, "ROOT", tmp_path)
    before = environment.code_version.__wrapped__(solver)
    (tmp_path / "fleetfront" / "api").mkdir(parents=True)
    (tmp_path / "fleetfront" / "api" / name).write_text("")
    assert environment.code_version.__wrapped__(solver) != before


@pytest.mark.parametrize("pattern", environment.SHARED_CODE)
def test_the_shared_code_is_where_it_is_looked_for(pattern):
    assert list(environment.ROOT.glob(pattern))


def test_the_ablation_suite_switches_off_every_part():
    fields = methods.load("mag-plus").Parameters.model_fields
    switches = {name for name, field in fields.items() if field.default is True}
    parts = [{name: False} for name in switches - {"crossover"}]  # That one has no effect.
    listed = [method.parameters for method in read_suite(find_suite("ablation")).methods]
    assert sorted(listed, key=repr) == sorted([{}, *parts], key=repr)
