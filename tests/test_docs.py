import doctest
import json
import re
from pathlib import Path

import pytest

from fleetfront import Instance

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_python_example_runs():
    failed, tried = doctest.testfile(str(ROOT / "docs/commands.md"), False, encoding="utf-8")
    assert tried > 0 and failed == 0


def test_the_example_instance_is_valid():
    text = (ROOT / "docs/formats.md").read_text(encoding="utf-8")
    example = re.search(r"```json(.*?)```", text, re.DOTALL)[1]
    assert Instance.from_dict(json.loads(example)).total_demand_t == 30


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
