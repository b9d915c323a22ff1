"""An instance from whatever the sources turn out to be."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fleetfront.inputs.fleets import rebased
from fleetfront.inputs.reading import instance_data, is_json, source_text
from fleetfront.inputs.shifts import warn_of_short_shifts
from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.reading import read_tables
from fleetfront.inputs.vrp import formats
from fleetfront.inputs.vrp.convert import SPEED_KMH, Scales, convert
from fleetfront.plumbing.grids.loading import TEXT_SUFFIXES
from fleetfront.plumbing.notes import muted
from problem.errors import InputError
from problem.instance import Instance


def import_instance(sources: Sequence[Path], choices: Choices, scales: Scales) -> Instance:
    for path in sources:
        with muted():  # This is only a look; the reader says what it assumes.
            text = source_text(path, choices.encoding)
        if text is None:
            continue
        if is_json(text, path) or formats.parser_for(text):
            if len(sources) > 1:
                raise InputError(f"{path}: it holds a whole instance: import it on its own")
            return _import_whole(path, choices, scales)
        if path.suffix.lower() not in TEXT_SUFFIXES:
            raise InputError(
                f"{path}: it is not a VRPLIB, Solomon, Contardo, JSON or xlsx file: "
                "check the file, or end its name with .csv if it is a table"
            )
    _refuse_scales(scales, "for tables, use --unit")
    return read_tables(sources, replace(choices, fallbacks={"speed_kmh": SPEED_KMH}))


def _import_whole(path: Path, choices: Choices, scales: Scales) -> Instance:
    if choices != Choices(given=choices.given, encoding=choices.encoding):
        raise InputError(
            f"{path}: it is not a table: leave out --table, --column, --unit, --default, --role "
            "and --decimal"
        )
    text = source_text(path, choices.encoding) or ""
    if is_json(text, path):
        _refuse_scales(scales, "leave them out")
        data = instance_data(text, path)
        if data.get("bases") and (fleet := choices.given.get("vehicle_types")):
            data["bases"] = rebased(Instance.from_dict(data, str(path)).bases or (), fleet)
        instance = Instance.from_dict(data | dict(choices.given), str(path))
        warn_of_short_shifts(instance, path)
        return instance
    return convert(formats.parse(text, path), path, scales, dict(choices.given))


def _refuse_scales(scales: Scales, remedy: str) -> None:
    if scales != Scales():
        raise InputError(f"--km-per-unit and --tonnes-per-unit are for routing files: {remedy}")
