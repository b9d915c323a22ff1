"""Files of every released format version must open whole. Never regenerate these fixtures."""

import hashlib
import json

import pytest

from fleetfront import check, read, read_front
from tests.instances import FIXTURES

INSTANCE, FRONT = (FIXTURES / "formats" / name for name in ("instance-1.json", "front-1.json"))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_instance_of_each_version_opens_whole_and_keeps_its_hash(version):
    path = FIXTURES / "formats" / f"instance-{version}.json"
    assert read(path).version == version
    assert read(path).to_dict() == json.loads(path.read_bytes())
    assert read(path).sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


def test_front_version_1_opens_whole_and_still_matches_its_instance():
    front, stored = read_front(FRONT), json.loads(FRONT.read_bytes())
    assert json.loads(front.to_json()).items() >= stored.items()
    assert front.instance.sha256 == read(INSTANCE).sha256
    assert check(read(INSTANCE), front) == []
