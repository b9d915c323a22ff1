"""What the tests of readers share."""

import logging
import os
import shlex
import tempfile
from contextlib import contextmanager
from itertools import takewhile
from logging.handlers import BufferingHandler
from pathlib import Path

import openpyxl
import pytest

from fleetfront import InputError, read
from tests.fleetfront.output_support import run

TABLES = {
    "settings": "name,value\nname,net\nspeed_kmh,50\n",
    "rdcs": "id,x,y\nR,0,0\n",
    "dcs": "id,x,y,capacity_t\nD,50,0,20\n",
    "demand_points": "id,x,y,demand_t,earliest_h,latest_h\n007,100,-4,12.5,8.5,12\nQ,25,0,10,,\n",
    "vehicle_types": "id,count,capacity_t,fuel_l_per_km\nbig,2,10,0.25\n",
}


def folder(parent, **changes):
    """The clean tables with some replaced, by text or bytes, or left out, by None."""
    place = parent / f"tables-{len(list(parent.iterdir()))}"
    place.mkdir()
    for name, content in (TABLES | changes).items():
        if content is not None:
            data = content if isinstance(content, bytes) else content.encode()
            (place / f"{name}.csv").write_bytes(data)
    return place


def workbook(path, **changes):
    """The clean tables, as text cells, with some replaced by lists of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (TABLES | changes).items():
        page = book.create_sheet(name)
        is_text = isinstance(content, str)
        for row in [line.split(",") for line in content.splitlines()] if is_text else content:
            page.append(row)
    book.save(path)
    return path


@contextmanager
def notes():
    """Yields a function that gives all the notes so far, as one text."""
    handler, logger = BufferingHandler(10_000), logging.getLogger("fleetfront")
    logger.addHandler(handler)
    try:
        yield lambda: "\n".join(record.getMessage() for record in handler.buffer)
    finally:
        logger.removeHandler(handler)


def refusal(path, reader=read):
    with pytest.raises(InputError) as caught:
        reader(path)
    assert path.name in str(caught.value)
    return str(caught.value)


def imported(parent, *arguments):
    """The instance that `fleetfront import` writes, and its notes."""
    with notes() as said:
        result = run("import", *arguments, "--out", parent / "imported.json")
    assert result.status == 0, result.err
    instance = read(parent / "imported.json")
    if "Rows used" in result.out and "--mapping" not in arguments:
        assert remapped(arguments).sha256 == instance.sha256
    return instance, said()


def remapped(arguments):
    """What the mapping gives that these arguments save, or its draft if they are refused."""
    sources = list(takewhile(lambda word: not str(word).startswith("--"), arguments))
    with tempfile.TemporaryDirectory() as scratch:
        mapping, out = Path(scratch, "map.toml"), Path(scratch, "out.json")
        run("import", *arguments, "--save-mapping", mapping, "--out", out)
        out.unlink(missing_ok=True)
        result = run("import", *sources, "--mapping", mapping, "--out", out)
        assert result.status == 0, result.err + mapping.read_text(encoding="utf-8")
        assert "the mapping does not mention" not in result.err
        return read(out)


def import_refusal(parent, *arguments):
    result = run("import", *arguments, "--out", parent / "refused.json")
    assert result.status == 2
    assert not (parent / "refused.json").exists()
    return result.err


def advised(parent, *arguments):
    """The instance that the command printed by a refusal gives, and that refusal."""
    message = import_refusal(parent, *arguments)
    program, *command = shlex.split(message.splitlines()[-1], posix=os.name != "nt")
    result = run(*(word.strip('"') for word in command))
    assert (program, result.status) == ("fleetfront", 0), message + result.err
    instance = read(parent / "refused.json")
    (parent / "refused.json").unlink()
    assert remapped(arguments).sha256 == instance.sha256
    return instance, message
