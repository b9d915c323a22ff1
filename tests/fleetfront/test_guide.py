"""Runs docs/guide.md, and holds it to the output that it shows."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.fleetfront.output_support import run

ROOT = Path(__file__).parents[2]


def words(text):
    """Without the rules under the headings of tables."""
    return " ".join(text.replace("─", "").split())


def rows(text):
    """The lines of tables and lists, which are indented."""
    return [words(line) for line in text.splitlines() if line[:1] == " " and words(line)]


def shows(block, printed):
    """Whether it is an unbroken stretch of the output, with all of its rows if it has any.

    Three dots stand for the rest of a sentence.
    """
    pattern = r"(?:(?!\. ).)*\.".join(map(re.escape, words(block).split(" ...")))
    is_there = re.search(rf"(?<!\S){pattern}(?![\w%]|[.,]\d)", words(printed))
    return bool(block.strip()) and bool(is_there) and rows(block) in ([], rows(printed))


@pytest.mark.parametrize("missing", range(5))
def test_a_missing_line_is_noticed(missing):
    lines = ["  level   fuel", "    0.9   12.5", "Move these:", "  1 artic", "  1 rigid"]
    whole, short = "\n".join(lines), "\n".join(lines[:missing] + lines[missing + 1 :])
    assert shows(whole, whole)
    assert not shows(short, whole)
    assert not shows(whole, short)


def test_the_commands_of_the_guide_give_what_it_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
    ran, printed = set(), ""
    for kind, block in re.findall(r"(?ms)^```(sh|text)\n(.*?)^```", guide):
        if kind == "text":
            assert shows(block, printed), f"the guide has\n{block}but the output is\n{printed}"
            continue
        for line in block.replace("\\\n", "").splitlines():
            program, *arguments = shlex.split(line)
            result = run(*arguments)
            assert (program, result.status) == ("fleetfront", 0), result
            printed = result.out
            ran.add(arguments[0])
    assert ran == {"solve", "plan", "check", "what-if"}
    for path in re.findall(r"`(out/[^`]+)`", guide):
        assert Path(path).exists()
