import tracemalloc
import zipfile

import pytest

from fleetfront import read
from fleetfront.plumbing import guards
from tests.fleetfront.input_support import folder, refusal, workbook
from tests.instances import line

POINTS_SHEET = "xl/worksheets/sheet4.xml"


def refusal_in_little_memory(path):
    tracemalloc.start()
    try:
        message = refusal(path)
        assert tracemalloc.get_traced_memory()[1] < 60 * guards.MEGABYTE
    finally:
        tracemalloc.stop()
    return message


def workbook_with(tmp_path, part, piece, times):
    source, path = workbook(tmp_path / "clean.xlsx"), tmp_path / "heavy.xlsx"
    with (
        zipfile.ZipFile(source) as clean,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as heavy,
    ):
        for name in set(clean.namelist()) - {part}:
            heavy.writestr(name, clean.read(name))
        with heavy.open(part, "w") as file:
            file.write(clean.read(part).partition(b"<sheetData>")[0] + b"<sheetData>")
            for _ in range(times):
                file.write(piece)
            file.write(b"</sheetData></worksheet>")
    return path


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "large.json").open("w") as file:
        file.truncate(guards.MAX_FILE_BYTES + 1)
    assert "the limit is 100,000,000" in refusal_in_little_memory(tmp_path / "large.json")


@pytest.mark.parametrize(
    ("start", "piece", "times", "message"),
    [
        ("", "[", 100_000, "nested beyond the limit of 20"),
        ("", '{"a":', 21, "nested beyond the limit of 20"),
        ('{"rdcs":[', "{},", 2_000_000, "objects and lists"),
        ('{"demand_points":[', '{"demand_t":1},', 200_001, "200,001 sites"),
    ],
)
def test_json_is_measured_before_it_is_parsed(tmp_path, start, piece, times, message):
    (tmp_path / "heavy.json").write_text(start + piece * times)
    assert message in refusal_in_little_memory(tmp_path / "heavy.json")


def test_a_flood_of_bad_rows_is_not_reported_row_by_row(tmp_path):
    (tmp_path / "bad.json").write_text('{"lanes":[' + "{}," * 100_000 + "{}]}")
    assert "lanes[0].from is missing" in refusal_in_little_memory(tmp_path / "bad.json")


def test_brackets_in_names_are_not_nesting(tmp_path):
    instance = line(name='\\"' + "[{" * 50)
    (tmp_path / "net.json").write_text(instance.to_json())
    assert read(tmp_path / "net.json") == instance


@pytest.mark.parametrize(
    ("piece", "times", "message"),
    [("P,1,2,3\n", 201_000, "sites"), ("\n", 1_100_000, "rows"), ("a,", 5_000_001, "cells")],
)
def test_csv_is_counted_before_it_is_parsed(tmp_path, piece, times, message):
    place = folder(tmp_path, demand_points="id,x,y,demand_t\n" + piece * times)
    assert f"{message}, and the limit" in refusal_in_little_memory(place)


@pytest.mark.parametrize(
    ("part", "piece", "times", "message"),
    [
        (POINTS_SHEET, b" " * 1_000_000, 251, "bytes when unpacked"),
        (POINTS_SHEET, b"a" * 1_000_000, 21, "bytes in one piece"),
        (POINTS_SHEET, b"<row>" + b"<c/>" * 1000 + b"</row>", 5001, "cells"),
        ("xl/styles.xml", b"<xf/>" * 1000, 301, "XML tags in one piece"),
    ],
    ids=["unpacked", "one cell", "empty cells", "styles"],
)
def test_a_workbook_is_measured_before_it_is_opened(tmp_path, part, piece, times, message):
    assert message in refusal_in_little_memory(workbook_with(tmp_path, part, piece, times))


def test_a_far_cell_does_not_fill_the_grid(tmp_path):
    far = b'<row r="2000000000"><c r="XFD2000000000"><v>1</v></c></row>'
    assert "rows, and the limit" in refusal(workbook_with(tmp_path, POINTS_SHEET, far, 1))


def test_broken_and_old_workbooks(tmp_path):
    path = workbook(tmp_path / "net.xlsx")
    path.write_bytes(path.read_bytes()[:900])
    assert "not a readable xlsx" in refusal(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert "save it as a plain .xlsx" in refusal(path)
