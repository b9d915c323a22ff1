"""The steps from sheets to a mapping. Each takes the guesses of those before it as given."""

from fleetfront.inputs.fleets import USUAL_SPEED_KMH
from fleetfront.inputs.tables.edits import Choices, with_settings
from fleetfront.inputs.tables.load.files import Files
from fleetfront.inputs.tables.mapping import Mapping, Source
from fleetfront.inputs.tables.mapping_file import Remark, mapping_text
from fleetfront.inputs.tables.propose import columns, ignored, keys, lanes, roles, units
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.parts import choose_parts
from fleetfront.inputs.tables.propose.positions import doubt_positions
from fleetfront.inputs.tables.propose.weights import doubt_weights
from fleetfront.inputs.tables.schema import COLUMNS, LACKS
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.notes import note, shown

_STEPS = (
    columns.settle_rivals,
    columns.drop_alternatives,
    keys.choose_site_ids,
    roles.name_roles,
    roles.guess_roles,
    lanes.guess_ends,
    columns.guess_missing_columns,
    columns.find_unit_columns,
    ignored.keep_rows_in_use,
    keys.choose_roster_day,
    columns.choose_truck_labels,
    columns.list_other_ids,
    roles.guess_rdc,
    roles.doubt_bases,
    lanes.know_tiers,
    units.settle_ambiguities,
    doubt_positions,
    doubt_weights,
    units.doubt_rates_and_hours,
    units.doubt_lanes,
    units.doubt_windows,
    roles.guess_fleet,
    ignored.warn_of_ignored_columns,
    ignored.warn_of_ignored_money,
    units.settle_ambiguities,
)


def propose(files: Files, choices: Choices, may_assume_speed: bool) -> Draft:
    mapping = with_settings(Mapping(format="fleetfront-mapping", version=1), choices)
    draft = Draft(mapping, files, choices, list(choices.options))
    choose_parts(draft)
    keys.choose_joins(draft)
    lanes.choose_layouts(draft)
    for problem in draft.edit(choices.options):
        draft.ask(str(files.first), problem)
    _fill_settings(draft, may_assume_speed)
    for step in _STEPS:
        step(draft)
    for table in draft.tables():
        known = (*table.part.other_ids, *mapping.lookup_keys)
        table.part.ignored = [text for text in table.unused().values() if text not in known]
    return draft


def draft_text(draft: Draft) -> str:
    """The mapping's file, which spells out the units and marks the doubts."""
    remarks: list[Remark] = []
    for _, part, text, guesses, is_question in draft.doubts:
        guessed = f" The guess here is {' '.join(map(str, guesses))}." if guesses else ""
        remarks.append((part, f"{'QUESTION' if is_question else 'WARNING'}: {text}.{guessed}"))
    for table in draft.tables():
        part = table.part
        for column in (c for c in COLUMNS[part.table] if c.measure and c.name in table.values):
            source, unit = part.columns.get(column.name, Source()), table.unit(column.name)
            if source.unit or len(source.heading) > 1 or table.units_row or not column.measure:
                continue
            if table.is_assumed(column.name):
                unit = column.measure.ours
                remarks.append((part, f"The unit of {column.name} is assumed."))
            if unit and not unit.doubt:
                part.columns.setdefault(column.name, source).unit = unit.name
    return mapping_text(draft.mapping, remarks)


def _fill_settings(draft: Draft, may_assume_speed: bool) -> None:
    first, settings = draft.files.first, draft.mapping.set
    known = {name for row in draft.rows("settings") for name in row.values}
    if "name" not in known and settings.name is None:
        settings.name = (first.resolve().name if first.is_dir() else first.stem) or "tables"
        note(first, f"no name is set, so assumed {shown(settings.name)}")
    if "speed_kmh" not in known and settings.speed_kmh is None:
        settings.speed_kmh = USUAL_SPEED_KMH
        if may_assume_speed:
            note(first, f"no speed_kmh is set, so assumed {USUAL_SPEED_KMH:g}")
        else:
            draft.ask(str(first), LACKS["speed_kmh"], Option("--speed", "", f"{USUAL_SPEED_KMH:g}"))
