"""Runs docs/guide.md, and holds it to the output that it shows."""

import re
import shlex
import shutil
from pathlib import Path

from tests.fleetfront.output_support import run

ROOT = Path(__file__).parents[2]


def test_the_commands_of_the_guide_give_what_it_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
    ran, printed = set(), ""
    for kind, block in re.findall(r"(?ms)^```(sh|text)\n(.*?)^```", guide):
        for line in block.replace("\\\n", "").splitlines():
            if kind == "text":
                assert " ".join(line.split()) in printed
                continue
            program, *arguments = shlex.split(line)
            result = run(*arguments)
            assert (program, result.status) == ("fleetfront", 0), result
            printed = " ".join(result.out.split())
            ran.add(arguments[0])
    assert ran == {"solve", "plan", "check", "what-if"}
    for path in re.findall(r"`(out/[^`]+)`", guide):
        assert Path(path).exists()
