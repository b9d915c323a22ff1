"""Accounting for the columns that are not read: each that may matter is a warning."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from statistics import fmean

from fleetfront.inputs.tables.mapped import MappedTable
from fleetfront.inputs.tables.propose import cells as values
from fleetfront.inputs.tables.propose.columns import leftovers
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.words import VAGUE, group, has_word, stems, wordings
from fleetfront.inputs.tables.schema import LANE_TABLES, POSITION, SITE_TABLES, WINDOW, answer
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.clock import parse_clock
from fleetfront.plumbing.grids.header import top_rows
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import Cell, key
from fleetfront.plumbing.grids.units import MASS, TIME
from fleetfront.plumbing.notes import listed, shown

_NEVER_MISSED = ("id", "type", "role", *POSITION)
_SETTINGS = {"handling_h": "--handling", "speed_kmh": "--speed", "max_trips": "--max-trips"}
_RIVALS = {"window": WINDOW, "earliest_h": ("window",), "latest_h": ("window",)}
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}(?!\.)")
# Why a column may matter, and the options that would use it.
Use = tuple[str, list[Option]]


def keep_rows_in_use(draft: Draft) -> None:
    """A truck that is marked as off the road is no truck, and a blocked lane is no lane."""
    for table in draft.tables("vehicle_types", *LANE_TABLES):
        for at, heading in table.unused().items():
            words, is_off = stems(heading) - group("state"), has_word(heading, "out-of-use")
            if not words or not words <= group("in-use") | group("out-of-use"):
                continue
            cells = {row.cell(at) for row in table.all_rows}
            answers = {answer("no" if is_off and c is None else c) for c in cells}
            if answers == {True, False}:
                table.part.only[heading] = ["false" if is_off else "true"]
                both = sorted(str(Option("--only", heading, str(c or "false"))) for c in cells)
                text = f"left out the rows that {shown(heading)} marks as not in use"
                draft.warn(table, f"{text}: {' '.join(both)} would keep them all")


def warn_of_ignored_columns(draft: Draft) -> None:
    for part in draft.mapping.sheets:
        table, hours = draft.table(part), {}
        taken = {name for name in table.keys if name in table or draft.is_chosen(table, name)}
        for heading, cells in leftovers(table).items():
            uses = chain(
                _as_column(draft, table, heading, cells, taken),
                _as_setting(draft, heading, cells),
                _as_filter(table, heading, cells),
                _as_rival(draft, table, heading, cells),
                _as_key(draft, table, heading, cells),
            )
            if use := next(uses, None):
                why, options = use
                advice = f": {' '.join(map(str, options))} would use it" if options else ""
                names = {o.name.rpartition(".")[2] for o in options if o.flag == "--column"}
                taken |= names
                # Times of day show what they are. Any other guess is too weak for a command.
                guesses = options if draft.has_questions and names & set(WINDOW) else ()
                text = f"ignored {shown(heading)}, which {why}{advice}"
                draft.ask(table, text, *guesses, is_question=False)
            elif _is_hour(heading, cells) and part.table not in LANE_TABLES:
                hours[heading] = cells
        if hours:
            draft.warn(table, f"ignored {listed(hours)}, as {_why_no_hours(table, hours)}")


def warn_of_ignored_money(draft: Draft) -> None:
    """Once a plan has a cost, a rate that is left out makes it too low."""
    tables = draft.tables("vehicle_types", "lanes")
    is_priced = any(t.keys[name].form == "money" for t in tables for name in t.part.columns)
    for table in tables if is_priced or draft.mapping.set.objective == "cost" else ():
        if money := [heading for heading in table.unused().values() if has_word(heading, "money")]:
            rates = ", ".join(name for name, column in table.keys.items() if column.form == "money")
            text = f"ignored {listed(money)}, so costs may be too low: --column can add it to"
            draft.warn(table, f"{text} {rates}")


def _as_column(
    draft: Draft, table: MappedTable, heading: str, cells: list[Cell], taken: set[str]
) -> Iterator[Use]:
    fitting = {
        name: wording
        for name, wording in wordings(table.kind).items()
        if name not in _NEVER_MISSED and values.could_be(wording.column, heading, cells)
    }
    hinted = [
        name
        for name, wording in fitting.items()
        if wording.is_hinted(heading) and not wording.is_ruled_out(heading)
        if not (wording.column.measure and has_word(heading, "identifier"))
    ]
    for name in hinted or [n for n in fitting if n in WINDOW and _is_time_of_day(heading, cells)]:
        if taken.isdisjoint((name, *_RIVALS.get(name, ()))):
            yield "may matter", [draft.option(table, "--column", name, heading)]


def _as_setting(draft: Draft, heading: str, cells: list[Cell]) -> Iterator[Use]:
    """The model has one value for all, so the mean is offered."""
    known = {*draft.choices.given, *(n for p in draft.mapping.parts("settings") for n in p.columns)}
    for name in (name for name in _SETTINGS if name not in known):
        wording = wordings("settings")[name]
        if wording.rank(heading) is not None and (mean := _mean(cells)):
            value = f"{mean:.0f}"
            if measure := wording.column.measure:
                likely = measure.unit("s" if mean > 180 else "min" if mean > 2 else "h")
                unit = measure.unit_of_heading(heading) or likely or measure.ours
                value = f"{unit.convert(mean):.3g}"
            yield "may matter", [Option(_SETTINGS[name], "", value)]


def _as_filter(table: MappedTable, heading: str, cells: list[Cell]) -> Iterator[Use]:
    """Rows of several days or runs, or rows of which some may not count."""
    texts = [str(cell) for cell in dict.fromkeys(cells)]
    if is_dated := all(map(_DATE.match, texts[: values.SAMPLE])):
        texts = list(dict.fromkeys(re.split("[ T]", text)[0] for text in texts))
    if len(texts) < 2:
        return
    first, some = [Option("--only", heading, texts[0])], listed(texts, 3)
    is_day = "day" in stems(heading) and not has_word(heading, "money")
    is_day &= all(len(text) < 10 and "." not in text for text in texts)
    if is_dated or is_day or has_word(heading, "date"):
        yield f"spans several days ({some})", first
    if has_word(heading, "roster") and "id" in table and len(set(table.cells("id"))) < len(table):
        yield f"has several values ({some}) for rows with one id", first
    answers = {answer(text): text for text in texts[: values.SAMPLE]}
    is_on, is_off = has_word(heading, "in-use"), has_word(heading, "out-of-use")
    if (is_on or is_off) and (wanted := answers.get(not is_off)) and is_off in answers:
        yield "says yes or no", [Option("--only", heading, wanted)]
    if answers.keys() == {True, False}:
        yield "says yes or no: --only keeps the rows of one kind", []
    if (is_on or is_off) and len(texts) < 8 and all(number(t) is None for t in texts):
        yield f"may say which rows count ({some}): --only keeps those that it names", []


def _as_rival(draft: Draft, table: MappedTable, heading: str, cells: list[Cell]) -> Iterator[Use]:
    """It has the kind of unit of a column that is read, or is a weight as that is."""
    for name in (name for name in table.part.columns if name not in POSITION):
        column, wording = table.keys[name], wordings(table.kind)[name]
        if not column.measure or column.form in ("clock", "range") or name not in table:
            continue
        unit = column.measure.unit_of_heading(heading)
        is_weight = column.measure is MASS and has_word(heading, "weight")
        is_worded = (wording.rank(heading) or VAGUE) < VAGUE
        is_like = unit or is_worded or (is_weight and not has_word(heading, "bulk"))
        if not is_like or not values.could_be(column, heading, cells):
            continue
        why = f"is like {shown(table.heading(name))}, read as {name}"
        option = draft.option(table, "--column", name, heading)
        if unit and has_word(heading, "per-item") and column.measure is MASS:
            option = draft.option(table, "--unit", name, f"{round(_mean(cells), 3):g}{unit.name}")
        elif name == "demand_t":
            why += " (give --column once for each, to add them)"
        yield why, [option]


def _as_key(draft: Draft, table: MappedTable, heading: str, cells: list[Cell]) -> Iterator[Use]:
    """Another sheet has the same heading, over cells that single out its rows."""
    joined = {key(text) for text in (*table.part.other_ids, *draft.mapping.lookup_keys, "name")}
    others = draft.spare + [each.source for each in draft.tables(*SITE_TABLES, "vehicle_types")]
    for sheet in () if key(heading) in joined else others:
        for index, row in enumerate(top_rows(sheet)[:5] if sheet is not table.source else ()):
            for at in (at for at, cell in enumerate(row.cells) if key(cell) == key(heading)):
                known = Counter(each.cell(at) for each in sheet.rows[index + 1 :])
                is_key = has_word(heading, "identifier") or sheet in draft.spare
                if is_key and set(known.values()) == {1} and not known.keys().isdisjoint(cells):
                    yield f"is also a key of {sheet.place}: a mapping can join them", []


def _is_time_of_day(heading: str, cells: list[Cell]) -> bool:
    """Clock times and ranges, but not bare dates; or numbers too large for a stop's duration."""
    if number(cells[0]) is None:
        return not all(str(cell).endswith(" 00:00:00") for cell in cells)
    unit = TIME.unit_of_heading(heading)
    return unit is not None and 4 < unit.convert(_mean(cells)) < 24


def _mean(cells: list[Cell]) -> float:
    return fmean(number(cell) or 0 for cell in cells)


def _is_hour(heading: str, cells: list[Cell]) -> bool:
    plain = "".join(char for char in heading if not char.isdigit())
    is_time = _is_time_of_day(heading, cells)
    return any(
        values.could_be(end.column, heading, cells)
        and (end.rank(plain) is not None or (is_time and end.is_hinted(plain)))
        for end in map(wordings("demand_points").__getitem__, WINDOW[:2])
    )


def _why_no_hours(table: MappedTable, hours: dict[str, list[Cell]]) -> str:
    if table.kind != "vehicle_types":
        has_window = "window" in table.keys
        return f"the model has {'one window a point' if has_window else 'no hours for depots'}"
    firsts = [cells[0] for cells in hours.values() if values.is_clock(cells[0])]
    ends = [clock.hours for clock in map(parse_clock, firsts) if clock]
    is_span = len(ends) == len(hours) == 2 and not has_word(list(hours)[1], "start")
    length = f"{(ends[1] - ends[0]) % 24 or 24:.4g}" if is_span else "HOURS"
    return f"a shift may start at any time: --default shift_h={length} gives its length"
