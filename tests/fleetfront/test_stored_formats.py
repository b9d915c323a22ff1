"""Files of every released format version must open whole. Never regenerate these fixtures."""

import hashlib
import json

import pytest

from fleetfront import check, read, read_front
from tests.instances import FIXTURES


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_instance_of_each_version_opens_whole_and_keeps_its_hash(version):
    path = FIXTURES / "formats" / f"instance-{version}.json"
    assert read(path).version == version
    assert read(path).to_dict() == json.loads(path.read_bytes())
    assert read(path).sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.parametrize(("version", "of_instance"), [(1, 1), (2, 3)])
def test_a_front_of_each_version_opens_whole_and_still_matches_its_instance(version, of_instance):
    path = FIXTURES / "formats" / f"front-{version}.json"
    instance = read(FIXTURES / "formats" / f"instance-{of_instance}.json")
    front, stored = read_front(path), json.loads(path.read_bytes())
    assert json.loads(front.to_json()).items() >= stored.items()
    assert (front.version, front.instance.sha256) == (version, instance.sha256)
    assert check(instance, front) == []
