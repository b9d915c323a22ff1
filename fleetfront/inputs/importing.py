"""An instance from whatever the sources turn out to be."""

import re
from collections.abc import Sequence
from pathlib import Path

from fleetfront.inputs.fleets import rebased, with_fleet_size
from fleetfront.inputs.reading import instance_data, is_json, source_text
from fleetfront.inputs.shifts import warn_of_short_shifts
from fleetfront.inputs.tables.apply.assembly import Imported
from fleetfront.inputs.tables.edits import Choices
from fleetfront.inputs.tables.propose.headers import propose_header
from fleetfront.inputs.tables.reading import Saver, read_mapped, read_tables
from fleetfront.inputs.tables.schema import COLUMNS
from fleetfront.inputs.vrp import formats
from fleetfront.inputs.vrp.convert import Scales, convert
from fleetfront.plumbing.grids.loading import TEXT_SUFFIXES, load
from fleetfront.plumbing.notes import muted
from problem.errors import InputError
from problem.instance import Instance


def import_instance(
    sources: Sequence[Path],
    choices: Choices,
    scales: Scales,
    mapping: Path | None = None,
    save: Saver | None = None,
) -> Imported:
    if mapping:
        _refuse_scales(scales, "for tables, use --unit")
        return read_mapped(sources, choices, mapping, save)
    for path in sources:
        with muted():  # This is only a look; the reader says what it assumes.
            text = source_text(path, choices.encoding)
        if text is None:
            continue
        if is_json(text, path) or formats.format_of(text):
            if len(sources) > 1:
                raise InputError(f"{path}: it holds a whole instance: import it on its own")
            if unfit := {option.flag for option in choices.options} | (
                {"--save-mapping"} if save else set()
            ):
                raise InputError(f"{path}: it is not a table: leave out {', '.join(sorted(unfit))}")
            return Imported(_import_whole(path, choices, scales), {})
        _require_table(text, path, choices, is_alone=len(sources) == 1)
    _refuse_scales(scales, "for tables, use --unit")
    return read_tables(sources, choices, save, is_import=True)


def _require_table(text: str, path: Path, choices: Choices, is_alone: bool) -> None:
    """Other benchmark formats are text too, and must not be refused as if they were tables."""
    suffix = path.suffix.lower()
    if suffix not in TEXT_SUFFIXES:
        raise formats.not_read(path, "if it is a table, end its name with .csv")
    if is_alone and not any(option.flag in ("--table", "--column") for option in choices.options):
        with muted():
            sheet = load(path, choices.encoding)[0]
            named = max(len(propose_header(sheet, kind, {}).positions) for kind in COLUMNS)
        has_words = re.search(r"[^\W\d_eE]", text[:20_000])
        if not has_words or (suffix == ".txt" and named < 2):
            raise formats.not_read(path, "it has no row of headings that name columns")


def _import_whole(path: Path, choices: Choices, scales: Scales) -> Instance:
    text = source_text(path, choices.encoding) or ""
    if is_json(text, path):
        _refuse_scales(scales, "leave them out")
        data = instance_data(text, path)
        if data.keys().isdisjoint(
            ("format", "rdcs", "demand_points", "vehicle_types", "speed_kmh")
        ):
            raise formats.not_read(path, "JSON that is not a Fleetfront instance")
        if data.get("bases") and (fleet := choices.given.get("vehicle_types")):
            data["bases"] = rebased(Instance.from_dict(data, str(path)).bases or (), fleet)
        instance = Instance.from_dict(data | dict(choices.given), str(path))
    else:
        instance = convert(formats.parse(text, path), path, scales, dict(choices.given))
    warn_of_short_shifts(instance, path)
    return with_fleet_size(instance, choices.vehicles) if choices.vehicles else instance


def _refuse_scales(scales: Scales, remedy: str) -> None:
    if scales != Scales():
        raise InputError(
            f"--km-per-unit, --tonnes-per-unit and --rules are for routing files: {remedy}"
        )
