"""Runs the example of docs/own-solver.md, on a budget of evaluations in place of its seconds."""

import re
from pathlib import Path

from benchmarks.reporting.verdict import verdict
from tests.benchmarks.support import run_suite

PAGE = (Path(__file__).parents[2] / "docs" / "own-solver.md").read_text(encoding="utf-8")


def first_block(kind):
    return re.search(rf"(?ms)^```{kind}\n(.*?)^```", PAGE)[1]


def test_the_example_beats_the_greedy(tmp_path):
    (tmp_path / "mine.py").write_text(first_block("py"))
    suite = tmp_path / "mine.toml"
    # About a third of what the page's 5 s allow.
    suite.write_text(re.sub(r"seconds = \d+", "evaluations = 400_000", first_block("toml")))
    scores = run_suite(suite, tmp_path / "out")
    assert [(run.error, run.entry.budget_seconds) for run in scores.runs] == [("", None)] * 6
    assert verdict(scores)[0] == first_block("text").strip()
