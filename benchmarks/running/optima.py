"""Instances with published optima: a CSV file, and beside it an instance file for each row."""

import lzma
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from benchmarks.stored.results import Optimum
from benchmarks.suite import Name
from fleetfront import InputError, Instance, read
from fleetfront.inputs.reading import instance_data
from fleetfront.plumbing import guards
from fleetfront.plumbing.grids.loading import load
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.text import decode
from problem.errors import describe, input_error
from problem.front import OPTIMALITY_GAP


class Row(BaseModel):
    instance: Name
    level: Annotated[float, Field(gt=0, le=1)]
    published_l: Annotated[Decimal, Field(gt=0)]

    @property
    def optimum(self) -> Optimum:
        """It is rounded at the last digit written, and was itself proven only to a tolerance."""
        fuel_l, last_digit = float(self.published_l), int(self.published_l.as_tuple().exponent)
        return Optimum(fuel_l=fuel_l, tolerance_l=10.0**last_digit / 2 + OPTIMALITY_GAP * fuel_l)


def read_optima(path: Path) -> Iterator[tuple[str, float, Optimum, Instance]]:
    """The name, level, optimum and instance of each row."""
    if not path.is_file():
        raise InputError(
            f"{path}: there is no such file: name the folder that has it with --folder"
        )
    lines = load(path)[0].rows
    names = [key(cell) for line in lines[:1] for cell in line.cells]
    if missing := [name for name in Row.model_fields if key(name) not in names]:
        raise InputError(f"{path}: its first line lacks {', '.join(missing)}: add the column")
    rows = []
    for line in lines[1:]:
        cells = {name: line.cell(names.index(key(name))) or "" for name in Row.model_fields}
        try:
            rows.append(Row.model_validate(cells))
        except ValidationError as error:
            raise input_error(f"{path}, line {line.number}", describe(error)) from None
    if not rows:
        raise InputError(f"{path}: it has no rows: add one for each instance")
    for row in rows:
        yield row.instance, row.level, row.optimum, _instance(path.parent, row.instance)


def _instance(folder: Path, name: str) -> Instance:
    plain, packed = folder / f"{name}.json", folder / f"{name}.json.xz"
    if plain.exists():
        return read(plain)
    if not packed.exists():
        raise InputError(
            f"{plain}: there is no such file, nor an .xz of it: add it, or drop its row"
        )
    try:
        with lzma.open(packed) as file:
            data = file.read(guards.MAX_FILE_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError) as error:
        raise InputError(
            f"{packed}: cannot unpack it ({error}): compress it again with xz"
        ) from None
    guards.require_at_most(packed, len(data), guards.MAX_FILE_BYTES, "bytes")
    return Instance.from_dict(instance_data(decode(data, packed), packed), str(packed))
