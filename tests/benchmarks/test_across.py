import pandas as pd
import pytest

from benchmarks.reporting import across, targets
from benchmarks.reporting.verdict import verdict
from benchmarks.running.cases import build_case
from benchmarks.scoring.statistics import compare_paired
from benchmarks.suite import InstanceEntry
from tests.benchmarks.support import run_suite


def test_a_small_steady_lead_wins_however_much_the_instances_differ():
    values = pd.DataFrame({"low": [0.1 * at for at in range(7)]})
    (test,) = compare_paired(values.assign(high=values.low + 0.001), list("abcdefg"))
    outcomes = [test.details[key] for key in ("wins", "ties", "losses")]
    assert (*outcomes, test.winner) == (0, 0, 7, "high")
    assert test.p == pytest.approx(2 / 2**7)


def test_instances_of_one_network_count_once():
    values = pd.DataFrame({"high": [0.9 + at / 100 for at in range(9)], "low": 0.5})
    (test,) = compare_paired(values, list("aaabbbccc"))
    assert (test.details["wins"], test.details["networks"]) == (9, 3)
    assert (test.p, test.winner) == (0.25, None)


def test_generated_instances_that_share_sites_are_one_network(tmp_path):
    def network(**keys):
        return build_case(InstanceEntry(**keys), tmp_path, []).customers

    assert network(family="case-study", points=30) == network(family="case-study", points=100)
    assert network(family="figure2-34") == network(family="ten-points")
    assert network(family="figure2-34") != network(family="figure2-34", seed=2)
    assert network(family="figure2-34") != network(family="hubs")


def test_ties_and_instances_that_one_method_skipped_win_nothing():
    values = pd.DataFrame({"a": [1, 1, 1], "b": [1 + 1e-14, 1, None], "c": [None, None, 0]})
    (test,) = compare_paired(values, list("xyz"))
    assert (test.first, test.second, test.details["ties"]) == ("a", "b", 2)
    assert (test.p, test.winner) == (1, None)


@pytest.fixture(scope="module")
def scores(tmp_path_factory):
    """Six networks, and one of them again with another fleet."""
    path = tmp_path_factory.mktemp("across") / "suite.toml"
    kinds = [("tight", "scarce"), ("hubs", "ample")]
    entries = [
        f'{{ family = "{family}", seed = {seed}, group = "{group}" }}'
        for family, group in kinds
        for seed in (1, 2, 3)
    ] + ['{ family = "tight", bases = true, day = true, group = "scarce" }']
    path.write_text(
        f"""tables = ["ranks"]
        control = "mag-plus"
        instances = [{", ".join(entries)}]
        methods = [
            {{ name = "random", solver = "mag", parameters.generations = 0 }},
            {{ name = "mag-plus", evaluations = 20_000 }},
            {{ name = "mag", groups = ["ample"] }},
        ]"""
    )
    return run_suite(path, path.parent / "out")


def test_a_group_ranks_the_methods_that_ran_on_all_of_it(scores):
    ranks = [(row["group"], row["method"], row["mean_rank"]) for row in across.ranks(scores).rows]
    assert ranks == [
        *((group, *row) for group in ("all", "scarce") for row in (("mag-plus", 1), ("random", 2))),
        ("ample", "mag-plus", 1),
        ("ample", "mag", 2),
        ("ample", "random", 3),
    ]


def test_the_verdict_claims_no_lead_that_the_corrected_tests_do_not_show(scores):
    first, _ = across.tests(scores).rows
    assert (first["losses"], first["networks"], first["p_holm"]) == (7, 6, 2 * 2 / 2**6)
    assert verdict(scores)[:2] == [
        "By mean rank of hypervolume on 7 instances, of the methods that ran on them all: "
        "mag-plus (1.0), random (2.0).",
        "Paired tests do not show that mag-plus is ahead of any other method.",
    ]


def test_the_verdict_names_the_methods_that_the_leader_is_not_shown_to_beat(scores, monkeypatch):
    # Six networks reach this level, and the three on which mag ran do not.
    monkeypatch.setattr("benchmarks.scoring.statistics.ALPHA", 0.1)
    expected = "Paired tests put mag-plus ahead of 1 of 2 other methods, but not of mag."
    assert verdict(scores)[1] == expected


def test_each_panel_of_targets_has_the_methods_that_ran_on_all_of_it(scores):
    ends = {
        axes.get_title(): {line.get_label(): line.get_ydata()[-1] for line in axes.lines[::2]}
        for axes in targets.draw(scores).axes
    }
    assert {title: sorted(shares, key=shares.get) for title, shares in ends.items()} == {
        "7 instances": ["random", "mag-plus"],
        "scarce: 4 instances": ["random", "mag-plus"],
        "ample: 3 instances": ["random", "mag", "mag-plus"],
    }
