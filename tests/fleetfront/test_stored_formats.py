"""Files of every released format version must open whole. Never regenerate these fixtures."""

import json

from fleetfront import check, read
from fleetfront.inputs.reading import read_front
from tests.instances import FIXTURES

INSTANCE, FRONT = (FIXTURES / "formats" / name for name in ("instance-1.json", "front-1.json"))


def test_instance_version_1_opens_whole():
    assert read(INSTANCE).to_dict() == json.loads(INSTANCE.read_bytes())


def test_front_version_1_opens_whole_and_still_matches_its_instance():
    front, stored = read_front(FRONT), json.loads(FRONT.read_bytes())
    assert json.loads(front.to_json()).items() >= stored.items()
    assert front.instance.sha256 == read(INSTANCE).sha256
    assert check(read(INSTANCE), front) == []
