"""`fleetfront check` on the line instance: R to D takes 1 h, D to P 1 h, and P is open 8 to 10."""

import json
from datetime import time

import pytest

from fleetfront import solve
from fleetfront.plumbing.grids.write import write_workbook
from tests.fleetfront.output_support import awkward, run, saved
from tests.instances import FIXTURES, line, line_data

MOVE = {"from": "R", "to": "Q", "type": "big", "vehicles": 1, "trips": 1, "tonnes": 10}


@pytest.fixture
def check(tmp_path):
    """Check a table whose rows are set apart by " / ", JSON data, or a file."""

    def run_check(content, *options, instance=None):
        (tmp_path / "i.json").write_text((instance or line()).to_json(), encoding="utf-8")
        path = content
        if isinstance(content, str):
            (path := tmp_path / "p.csv").write_text(content.replace(" / ", "\n"), encoding="utf-8")
        elif isinstance(content, dict | list):
            (path := tmp_path / "p.json").write_text(json.dumps(content))
        return run("check", tmp_path / "i.json", path, *options)

    return run_check


@pytest.fixture(scope="module")
def front():
    return solve(line(), "exact", complete=True, jobs=1)


@pytest.mark.parametrize(
    ("table", "tonnes", "litres"),
    [
        ("from,to,type", 0, 0),
        ("from,to,type / R,Q,big", 10, 7.5),
        ("from,to,type,trips / R,Q,big,3", 10, 22.5),
        ("from,to,type,tonnes / R,Q,small,7", 7, 10),
        ("from,to,type,Load (kg) / R,Q,small,7000", 7, 10),
        ("from,to,type,trucks / R,D,big,1 / D,P,small,2", 20, 70),
        ("from,to,type,trucks,trips per truck / R,D,big,1,1 / D,P,small,2,2", 10, 55),
        ("from,to,type,tonnes / R,D,big,- / D,P,small,7 / D,Q,small,", 17, 60),
        ("from,to,type,tonnes / R,D,big,4 / D,P,small,", 4, 25),
        ("from,to,type / D,P,small", 0, 0),
        ("Depot;Customer;Vehicle;Tonnage / r;q;BIG;2,5", 2.5, 7.5),
        ("from,to,type / \uff32,Q,big.", 10, 7.5),
        ("truck,from,to,type,departs / 1,R,Q,small,8:00 / 1,R,Q,small,9:00 AM", 10, 10),
        ("from,to,type,departs / R,P,big,3:00", 10, 30),
        ("from,to,type,arrives / R,D,big,1:00 / D,P,small,9:00", 5, 25),
        ("from,to,type,arrivals / R,Q,big,1:00 | 2:00", 10, 15),
        ("truck,from,to,type / 1,R,Q,big / 1,R,P,small", 15, 27.5),
    ],
)
def test_what_a_table_leaves_open_is_filled_in(check, table, tonnes, litres):
    result = check(table)
    assert result.status == 0, result
    assert f"({tonnes} t) on {litres} l" in result.out


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("from,to,type / R,Q,big / R,X,small", "row 3: R to X by small: there is no site 'X'"),
        ("from,to,type / R,\x1b[2J,big", r"R to \x1b[2J by big"),
        ("from,to,type / R,Q,huge", "row 2: R to Q by huge: the fleet has no type"),
        ("from,to,type / Q,R,big", "row 2: Q to R by big cannot be driven"),
        ("from,to,type / R,Q,big / R,P,big", "fleet size (constraint 2): 2 of big are used"),
        ("from,to,type,trips / R,Q,small,1 / R,Q,small,4", "row 3: R to Q by small makes 4 trips"),
        ("from,to,type,tonnes / R,P,big,20", "makes 2 trips, but 1 vehicles can make 1"),
        ("from,to,type,trips,tonnes / R,Q,small,1,6", "(constraint 3): row 2"),
        ("from,to,type,tonnes / R,Q,big,12", "(constraint 9): Q gets 12 t"),
        ("from,to,type,tonnes / R,D,big,21", "(constraint 6): D gets 21 t"),
        ("from,to,type,tonnes / D,P,big,5", "(constraint 5): D ships 5 t"),
        ("from,to,type,tonnes / R,D,small, / D,P,big,20", "D ships 20 t, but gets 15 t"),
        ("truck,from,to,type / 7,R,Q,small / 7,R,P,small", "row 3: truck 7 already has another"),
        ("from,to,type,arrival / R,P,big,10:01", "arrives at 10:01, outside 08:00-10:00"),
        ("from,to,type,arrival / R,P,big,7:59", "arrives at 07:59, outside 08:00-10:00"),
        ("from,to,type,departure / R,P,big,8:30", "arrives at 10:30, outside"),
        ("from,to,type,departure,arrival / R,P,big,7:00,8:00", "cannot arrive before 09:00"),
        ("from,to,type,arrival / R,P,big,9:00 / R,Q,small,0:10", "row 3: R to Q cannot leave"),
        ("from,to,type,departures / R,Q,big,8:00 | 8:45", "cannot leave before 09:00"),
        ("from,to,type,trips,arrival / R,Q,big,3,22:30", "has time for 2 trips, not 3"),
    ],
)
def test_a_broken_rule_is_named_with_its_row(check, table, fault):
    result = check(table)
    assert result.status == 1, result
    assert fault in result.out
    assert "has 1 fault." in result.out


def ruled():
    """The line with every rule: D cuts off at 07:30, Q lets in only `big`, and R holds 18 t."""
    data = line_data()
    data["rdcs"][0]["supply_t"] = 18
    data["dcs"][0]["cutoff_h"] = 7.5
    data["demand_points"][1]["allowed_types"] = ["big"]
    data["vehicle_types"][0] |= {"count": 2, "shift_h": 2.5}
    bases = [{"site": "R", "type": "small", "count": 1}, {"site": "D", "type": "small", "count": 1}]
    return line(**data, bases=bases)


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        (
            "from,to,type / R,Q,big / R,Q,small",
            "(allowed_types): row 3: R to Q by small: that type",
        ),
        ("from,to,type,trips / R,Q,big,3", "(shift_h): row 2: R to Q by big makes 3 trips"),
        ("from,to,type / R,Q,big / R,P,big", "(shift_h): row 3: R to P by big makes 1 trips"),
        ("from,to,type,departures / R,Q,big,8:00 | 10:00", "(shift_h): row 2: R to Q is on duty"),
        (
            "from,to,type,departure,arrival / R,Q,big,6:00,8:30",
            "from 06:00 to 09:00, over its shift",
        ),
        ("from,to,type / R,P,small / R,Q,big / R,D,small", "leave R, which has 1 (rows 2, 4)"),
        ("base,from,to,type / D,R,P,small", "(bases): row 2: a truck based at D cannot serve"),
        (
            "from,to,type,tonnes / R,Q,big,10 / R,D,big,9",
            "(supply_t): R ships 19 t, over 18 t (rows 2, 3)",
        ),
        ("from,to,type,arrival / R,D,big,7:35", "(cutoff_h): row 2: R to D arrives at 07:35"),
        ("from,to,type,departure / R,D,big, / D,P,small,7:15", "(cutoff_h): row 3: D to P leaves"),
        ("from,to,type,arrival / R,D,big, / D,P,small,8:15", "07:15, before the cut-off at 07:30"),
        (
            "from,to,type,trips / R,D,big,1 / D,P,small,2",
            "(cutoff_h): row 3: D to P by small makes",
        ),
    ],
)
def test_a_broken_rule_of_version_2_is_named_with_its_rows(check, table, fault):
    result = check(table, instance=ruled())
    assert fault in result.out
    assert (result.status, "has 1 fault." in result.out) == (1, True)


def test_a_truck_away_from_its_types_bases_is_one_fault(check):
    instance = line(bases=[{"site": "D", "type": "big", "count": 1}])
    out = check("base,from,to,type / D,R,Q,big", instance=instance).out
    assert "no truck of that type is based there (row 2)" in out
    assert "has 1 fault." in out


@pytest.mark.parametrize(
    ("table", "tonnes"),
    [
        ("from,to,type / R,Q,big / R,P,small / R,D,big / D,P,small", 18),
        ("from,to,type / R,D,big / D,P,big", 10),
    ],
)
def test_open_loads_keep_to_supply_and_shifts(check, table, tonnes):
    assert f"no rule. It serves {tonnes / 0.3:.3g}% of demand" in check(table, instance=ruled()).out


def test_many_faults_are_counted_and_the_first_have_rows(check):
    out = check("from,to,type" + " / R,X,big" * 25).out
    assert ("row 21: " in out, "and 5 more" in out, "has 25 faults" in out) == (True, True, True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b / 1,2", "no column from"),
        ("from,to / R,Q", "no column type"),
        ("from,to,type / R,Q,", "row 2: type is empty"),
        ("from,to,type,trips / R,Q,big,1.5", "row 2: trips is '1.5'"),
        ("from,to,type,trips / R,Q,big,1e30", "row 2: trips is '1e30'"),
        ("from,to,type,tonnes / R,Q,big,-1", "row 2: tonnes is '-1'"),
        ("from,to,type,arrivals / R,Q,big,8:00 | soon", "row 2: arrivals is 'soon'"),
        ("from,to,type,arrivals / R,Q,big,0.375", "write it like 9:00\n"),
        ("from;to;type;tonnes / R;Q;big;1,234", "`fleetfront check` with --decimal"),
        ([], "neither plans nor moves"),
        ({"moves": [{"from": "R"}]}, "moves[0].to is missing"),
        ({"plans": 3}, "plans is 3"),
    ],
)
def test_bad_input_is_told_from_a_bad_plan(check, content, message):
    result = check(content)
    assert result.status == 2
    assert message in result.err


def test_no_dcs_and_one_type_need_only_the_lanes(check):
    instance = line(dcs=[], vehicle_types=line().to_dict()["vehicle_types"][1:])
    assert "(15 t) on 30 l" in check("from,to / R,Q / R,P", instance=instance).out


def test_with_no_lane_at_all_every_row_is_a_fault(check):
    result = check("from,to,type / R,Q,big / R,P,small", instance=line(lanes=[]))
    assert (result.status, result.out.count("cannot be driven")) == (1, 2)


def test_the_decimal_mark_can_be_given(check):
    assert "(1.23 t)" in check("from;to;type;tonnes / R;Q;big;1,234", "--decimal", "comma").out


def test_assumptions_are_noted(check, caplog):
    names = [kind.id for kind in awkward().vehicle_types]
    table = f'from,to,type,loads_t / =SUM(A1),7,"{names[1]}",3'
    assert check(table, instance=awkward()).status == 0
    for text in ("took '7' to mean '007'", "no tonnes given", "ignored loads_t in row 2"):
        assert text in caplog.text


def test_a_workbook_with_other_sheets_and_time_cells(check, tmp_path):
    today = [["Monday"], ["From", "To", "Type", "ETA"], ["R", "P", "big", time(10, 30)]]
    write_workbook(tmp_path / "p.xlsx", {"Notes": [["to do"]], "Today": today})
    assert "row 3: R to P arrives at 10:30" in check(tmp_path / "p.xlsx").out


@pytest.mark.parametrize("name", ["plan-1.csv", "plan-1.xlsx"])
def test_a_stored_plan_still_opens(check, name):
    assert (
        "no rule. It serves 60% of demand (18 t) on 70 l" in check(FIXTURES / "outputs" / name).out
    )


def test_a_plan_in_json_with_or_without_totals(check):
    assert check({"moves": [MOVE]}).status == 0
    result = check({"service": 1 / 3, "served_t": 10, "fuel_l": 5, "moves": [MOVE]})
    assert result.status == 1
    assert "fuel_l is given as 5, but is 7.5" in result.out


def test_a_front_passes_until_it_is_tampered_with(check, front, tmp_path):
    result = check(saved(tmp_path / "out", line(), front))
    assert (result.status, "warning" in result.out) == (0, False)
    data = json.loads(front.to_json())
    data["plans"][1]["moves"][0]["vehicles"] = 9
    result = check(data)
    assert result.status == 1
    assert "fleet size (constraint 2): plan 1" in result.out


def test_a_front_of_another_instance_is_pointed_out(check, front):
    result = check(json.loads(front.to_json()), instance=line(name="renamed"))
    assert result.status == 0
    assert "was made for a different instance ('line'" in result.out


def test_a_front_says_what_a_plan_could_save(check, front, tmp_path):
    folder = saved(tmp_path / "out", line(), front)
    wasteful = check("from,to,type / R,Q,small", "--front", folder).out
    assert "You could save 2.5 l (25%)" in wasteful
    assert "at most 25% can be saved" in wasteful
    assert "It is proven" in check({"moves": [MOVE]}, "--front", folder / "front.json").out


def test_a_coarse_front_is_cut_back_to_the_same_service(check, tmp_path):
    folder = saved(tmp_path / "out", line(), solve(line(), "exact", levels=[1], jobs=1))
    out = check("from,to,type / R,P,big", "--front", folder).out
    assert "the front's plan for 83.3% would save" in out
    assert "--levels 0.333333." in out


def test_the_proofs_and_fuel_of_another_instance_are_not_trusted(check, front, tmp_path):
    folder = saved(tmp_path / "out", line(), front)
    out = check("from,to,type / R,Q,small", "--front", folder, instance=line(detour=2)).out
    assert "You could save 5 l (25%)" in out
    assert "different instance" in out
    assert "at most" not in out
