import json

import pytest

from fleetfront import Instance, read
from fleetfront.inputs.reading import read_front
from tests.fleetfront.input_support import notes, refusal
from tests.instances import line, line_data

TEXT = json.dumps(line_data(name="Réseau"), indent=1, ensure_ascii=False)
MOVE = {"from": "R", "to": "Q", "type": "big", "vehicles": 1, "trips": 1, "tonnes": 1}


def front_data(moves):
    plan = {"service": 0, "served_t": 0, "fuel_l": 0, "moves": moves}
    stamp = {"instance": {"name": "line", "sha256": ""}, "method": "exact", "parameters": {}}
    return stamp | {"seed": 0, "seconds": 0, "plans": [plan], "levels": []}


def saved(tmp_path, content):
    path = tmp_path / "net.json"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_gives_the_same_instance(tmp_path, encoding):
    with notes() as said:
        assert read(saved(tmp_path, TEXT.encode(encoding))) == line(name="Réseau")
    assert ("assumed cp1252" in said()) == (encoding == "cp1252")


def test_a_code_fence_is_dropped(tmp_path):
    assert read(saved(tmp_path, f"```json\n{TEXT}\n```\n")) == line(name="Réseau")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (" \n", "the file is empty"),
        (b"\x89PNG\0\0\0\rIHDR\xff\xfe\xfd\xfc", "not a text file"),
        (TEXT.encode().replace(b'"big"', b'"b\xefg"'), "the byte 0xef"),
        (TEXT[:200], "the file ends early"),
        (TEXT.replace(": 50,", ": 50", 1), "line 4, column 2"),
        (TEXT.replace("\n", "\r").replace(": 50,", ": 50", 1), "line 4, column 2"),
        (TEXT.replace(": 50,", ": NaN,", 1), "line 3, column 15, at 'NaN"),
        (TEXT.replace(": 50,", ": -Infinity,", 1), "-Infinity is not a number"),
        (TEXT.replace(": 50,", ": 1e999,", 1), "speed_kmh is inf"),
        (TEXT.replace(": 50,", f": {'9' * 5000},", 1), "thousands of digits"),
        (TEXT.replace('"count": 1', '"count": 1, "count": 7'), "'count' of 'big' is repeated"),
        (TEXT.replace('"big"', '"\\ud800"'), "vehicle_types[0].id"),
        (TEXT[:-2] + ",}", "remove the comma"),
        ("// today\n" + TEXT, "no comments"),
        ("[1, 2]", "should hold an instance"),
        (json.dumps(line_data(version=4, depots=[])), "upgrade Fleetfront"),
        (json.dumps(line_data(format=["x"])), "not an instance"),
        (json.dumps(front_data([])), "it is a front, not an instance"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_bad_json_is_refused_with_its_cause(tmp_path, content, message):
    assert message in refusal(saved(tmp_path, content))


def test_an_instance_is_not_a_front(tmp_path):
    assert "it is an instance, not a front" in refusal(saved(tmp_path, TEXT), read_front)


def test_missing_and_misplaced_paths(tmp_path):
    assert "no such file" in refusal(tmp_path / "nowhere.json")
    assert "it is a folder" in refusal(tmp_path, read_front)
    (tmp_path / "points.csv").write_text("id,x,y\n")
    assert "name the folder" in refusal(tmp_path / "points.csv")


def test_long_lists_are_read_whole_and_their_faults_keep_their_index(tmp_path):
    points = [{"id": f"P{n}", "x": n, "y": 0, "demand_t": 1} for n in range(2500)]
    data, moves = line_data(demand_points=points), [MOVE] * 2500
    assert read(saved(tmp_path, json.dumps(data))) == Instance.from_dict(data)
    front = read_front(saved(tmp_path, json.dumps(front_data(moves))))
    assert len(front.plans[0].moves) == 2500
    points[1500]["demand_t"], moves[1500] = -1, MOVE | {"trips": 0.5}
    assert "demand_points[1500].demand_t is -1" in refusal(saved(tmp_path, json.dumps(data)))
    bad_front = saved(tmp_path, json.dumps(front_data(moves)))
    assert "plans[0].moves[1500].trips is 0.5" in refusal(bad_front, read_front)
