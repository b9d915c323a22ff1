"""Workbooks as programs other than Excel write them."""

import re
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fleetfront import read
from tests.fleetfront.input_support import notes, refusal, workbook

HEADER = ["id", "x", "y", "demand_t", "earliest_h", "latest_h"]


def rewritten(path, *edits):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for part, old, new in edits:
                text = re.sub(old, new, text) if part in name else text
            archive.writestr(name, text)
    return path


ZERO = ("worksheets/", r"</f><v ?/>|</f><v></v>", "</f><v>0</v>")
CALCULATED = ("workbook.xml", 'fullCalcOnLoad="1"', "")
PREFIXED = (("worksheets/", r"<(/?)(?=\w)", r"<\1x:"), ("worksheets/", "xmlns=", "xmlns:x="))


@pytest.mark.parametrize("edits", [(ZERO,), (*PREFIXED, CALCULATED), (ZERO, *PREFIXED)])
@pytest.mark.parametrize(
    "row", [["P", 1, 1, "=4*3"], ["=A1&1", 1, 1, 1], ["P", 1, 1, 1, 8, "=E2+1"]]
)
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, edits, row):
    path = workbook(tmp_path / "net.xlsx", demand_points=[HEADER, row, ["Q", 2, 2, 5]])
    assert "save it, to calculate it" in refusal(rewritten(path, *edits))


def test_a_calculated_zero_is_a_value(tmp_path):
    path = workbook(
        tmp_path / "net.xlsx", demand_points=[HEADER, ["P", 1, 1, "=0"], ["Q", 2, 2, 5]]
    )
    assert read(rewritten(path, ZERO, CALCULATED)).demand_points[0].demand_t == 0


def test_a_strict_open_xml_workbook_is_read(tmp_path):
    rows = [HEADER, ["P", 1, 1, 5, time(8, 30), time(12)]]
    usual = read(path := workbook(tmp_path / "net.xlsx", demand_points=rows))
    namespace = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006"
    strict = rewritten(
        path,
        ("", namespace, r"purl.oclc.org/ooxml/\1"),
        ("workbook.xml", "<workbook ", '<workbook conformance="strict" '),
        ("worksheets/", r't="n"><v>0\.354\d*', 't="d"><v>08:29:59.9999999999968'),
    )
    assert b"08:29:59" in zipfile.ZipFile(strict).read("xl/worksheets/sheet4.xml")
    assert read(strict) == usual
    assert usual.demand_points[0].earliest_h == 8.5


def test_times_past_midnight_in_the_calendar_of_1904(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "net.xlsx", demand_points=[HEADER]))
    book.epoch = CALENDAR_MAC_1904
    book["demand_points"].append(["P", 1, 1, 5, time(0), datetime(1904, 1, 2)])
    book["demand_points"].append(["Q", 1, 1, 5, time(1), datetime(1904, 1, 2, 2)])
    book.save(path)
    assert [(p.earliest_h, p.latest_h) for p in read(path).demand_points] == [(0, 24), (1, 26)]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
@pytest.mark.parametrize(("visible", "km"), [({}, 99), ({"Distances": "from,to,km\nR,Q,7"}, 7)])
def test_a_hidden_sheet_is_pointed_out_and_loses_to_a_visible_one(tmp_path, state, visible, km):
    path = workbook(tmp_path / "net.xlsx", lanes="from,to,km\nR,Q,99", **visible)
    book = openpyxl.load_workbook(path)
    book["lanes"].sheet_state = state
    book.save(path)
    with notes() as said:
        assert read(path).lanes[0].distance_km == km
    assert "it is hidden" in said()
