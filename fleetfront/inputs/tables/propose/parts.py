"""Which sheets the mapping reads, and as what. Every other sheet is accounted for."""

from collections.abc import Sequence

from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.load.layouts import from_pairs
from fleetfront.inputs.tables.mapped import require_few_sites
from fleetfront.inputs.tables.mapping import Part, Source
from fleetfront.inputs.tables.propose.candidates import Candidate, Ground
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.propose.headers import propose_header
from fleetfront.inputs.tables.propose.keys import set_lookup, shared_key
from fleetfront.inputs.tables.propose.kinds import classified, sort_out_sites, strangers
from fleetfront.inputs.tables.propose.words import has_word, wordings
from fleetfront.inputs.tables.schema import COLUMNS, LANE_TABLES, POSITION, WINDOW
from fleetfront.plumbing.advice import Option
from fleetfront.plumbing.grids.header import top_rows
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import note


def choose_parts(draft: Draft) -> None:
    offered, options = classified(draft), draft.choices.options
    closed = {o.name for o in options if o.flag == "--table" and o.value == NOTHING}
    closed |= draft.choices.given.keys()
    claims = [each for each in offered if each.kind and not each.is_side_file]
    odd = strangers(claims, "vehicle_types" in closed)
    claims = [claim for claim in claims if claim not in odd]
    sort_out_sites(claims, any(o.flag == "--default" and "demand_t" in o.name for o in options))
    claims = [claim for claim in claims if claim.kind not in closed]
    taken: dict[Candidate, Part] = {}
    for claim in claims:
        same = [each for each in taken if each.kind == claim.kind]
        if not same or claim.ground == Ground.OPTION or _continues(claim, same):
            taken[claim] = _part(draft, claim, str(claim.kind))
    spare = [e for e in offered if e not in taken and e.kind not in closed and not e.is_side_file]
    _fill_gaps(draft, spare, taken, closed)
    for each in spare:
        if each not in taken and not each.sheet.is_hidden:
            _take_as_lookup(draft, each, taken)
    for each in (each for each in offered if each not in taken):
        _account_for(draft, each, taken, is_claim=each in claims, is_closed=each.kind in closed)
    for each, part in taken.items():
        if key(each.name) != key(part.table):
            note(each.sheet.place, f"taken as the table {part.table}")
        if each.rank[0]:
            text = f"it is hidden, but is read as {part.table}: delete it if it is stale"
            draft.warn(each.sheet.place, text)
    draft.mapping.sheets = [p for kind in COLUMNS for p in taken.values() if p.table == kind]
    read = [(part.file, part.sheet) for part in draft.mapping.sheets]
    names = map(draft.files.name, draft.files.offered())
    draft.mapping.left_out = [name for name in names if name not in dict(read)]
    for file, others in draft.files.other_sheets(read).items():
        draft.mapping.left_out += [f"{file}:{name}" for name in others]


def _part(draft: Draft, candidate: Candidate, kind: str) -> Part:
    sheet = candidate.sheet
    require_few_sites(kind, sheet)
    header = candidate.header(kind)
    part = Part(table=kind, file=draft.files.name(candidate.path))
    if kind == "settings" and len(header.positions) < 2:
        part.layout = "pairs"
        header = propose_header(from_pairs(sheet), kind, candidate.chosen(kind))
    part.sheet, part.header_row = None if sheet.separator else sheet.name, header.row.number
    for name in (column.name for column in COLUMNS[kind] if column.name in header.positions):
        part.columns[name] = Source(heading=[header.text(header.positions[name])])
    draft.rivals[id(part)] = {
        name: [header.text(at) for at in header.rivals[name]] for name in header.rivals
    }
    return part


def _continues(claim: Candidate, taken: Sequence[Candidate]) -> bool:
    """More lanes, or another list of sites to join, are surely meant to be read too."""
    is_as_sure = claim.rank == taken[0].rank or (claim.is_meant and not claim.rank[0])
    if not is_as_sure or taken[0].ground == Ground.OPTION:
        return False
    if claim.kind == "sites":
        return not claim.has_roles and not claim.is_placed and not claim.has_demand
    return claim.kind in LANE_TABLES and _are_apart(claim, taken)


def _are_apart(claim: Candidate, others: Sequence[Candidate]) -> bool:
    """Whether the sheet has other lanes, sites or trucks, and so is no other version of them."""

    def keys(each: Candidate) -> set[object]:
        kind = str(each.kind)
        if kind not in LANE_TABLES:
            return set(each.cells(kind, "id") or each.cells(kind, "type"))
        if each.has(kind, "from", "to"):
            pairs = zip(each.cells(kind, "from"), each.cells(kind, "to"), strict=True)
            return set(map(frozenset, pairs))
        top, *rows = top_rows(each.sheet)
        ends = top.cells[1:] if each.is_matrix else ()
        return {frozenset((row.cells[0], end)) for row in rows for end in ends}

    own = keys(claim)
    return bool(own) and all((theirs := keys(each)) and own.isdisjoint(theirs) for each in others)


def _fill_gaps(
    draft: Draft, spare: list[Candidate], taken: dict[Candidate, Part], closed: set[str]
) -> None:
    """A sheet that could be the missing fleet or depot comes before one that is made up."""
    kinds = {each.kind for each in taken} | closed
    fleets, payload = [], wordings("vehicle_types")["capacity_t"]
    for each in () if "vehicle_types" in kinds else spare:
        headings = [str(cell) for cell in each.header("vehicle_types").row.cells]
        has_trucks = has_word(" ".join((each.name, *headings)), "truck")
        if has_trucks and any(map(payload.is_hinted, headings)):
            fleets.append(each)
    depots = []
    has_options = any(option.flag in ("--rdc", "--role") for option in draft.options)
    if kinds.isdisjoint(("rdcs", "sites")) and not has_options:
        orders = [each for each in taken if each.kind == "demand_points"]
        if all(all(map(number, each.cells("demand_points", "demand_t"))) for each in orders):
            depots = [each for each in spare if each.is_placed and not each.has_demand]
            depots += [each for each in taken if each.kind == "dcs" and each.ground > Ground.OPTION]
    for kind, found in (("vehicle_types", fleets), ("rdcs", depots)):
        for each in found[:1]:
            each.kind, each.ground = kind, Ground.OPTION
            taken[each] = _part(draft, each, kind)
            guess = Option("--table", kind, each.spelling)
            draft.ask(each.sheet.place, f"no table {kind}, unless it is this: {guess}", guess)


def _take_as_lookup(draft: Draft, candidate: Candidate, taken: dict[Candidate, Part]) -> None:
    """A sheet that shares a key with the orders or the trucks, and has what those lack."""
    for main, part in taken.items():
        if part.table not in ("demand_points", "vehicle_types") or candidate.sheet.least_rows > 1e5:
            continue
        kind = "sites" if part.table == "demand_points" else part.table
        wanted = {*WINDOW, *POSITION} if kind == "sites" else {"capacity_t", "fuel_l_per_km"}
        has = set(part.columns).union(*(g for g in (WINDOW, POSITION) if part.columns.keys() & g))
        other = _part(draft, candidate, kind)
        # The types were taken for the fleet, though the trucks are listed apart.
        is_turned = candidate.kind == kind == "vehicle_types" and "count" not in has
        is_turned &= "capacity_t" in has - other.columns.keys() and main.ground > Ground.OPTION
        rows, lookup = (other, part) if is_turned else (part, other)
        is_useful = is_turned or not (wanted - has).isdisjoint(other.columns)
        if is_useful and (found := shared_key(draft.table(rows), draft.table(lookup))):
            set_lookup(rows, lookup, *found)
            taken[candidate] = other
            return


def _account_for(
    draft: Draft, each: Candidate, taken: dict[Candidate, Part], is_claim: bool, is_closed: bool
) -> None:
    place, kind = each.sheet.place, str(each.kind)
    same = [other for other in taken if other.kind == kind]
    options = [Option("--table", kind, other.spelling) for other in (*same, each)]
    if is_closed:
        note(place, f"ignored, as an option replaces {kind} or leaves it out")
    elif not each.kind or (each.is_side_file and same):
        is_wasted = each.is_meant and all(other.path != each.path for other in taken)
        (draft.warn if is_wasted else note)(place, "ignored, as it is not a table of an instance")
        draft.spare += [] if each.is_side_file else [each.sheet]
    elif not is_claim or not same:
        draft.warn(place, f"ignored, but it looks like {kind}: {options[-1]} would use it")
    elif each.rank == same[0].rank:
        if is_more := _are_apart(each, same):
            taken[each] = _part(draft, each, kind)
        text = f"both this and {same[0].sheet.place} look like {kind}: name one or both"
        guesses = [o for o in options[: None if is_more else -1] if o not in draft.options]
        draft.ask(place, f"{text} with `fleetfront import --table`", *guesses)
    else:
        text = f"ignored{', as it is hidden,' * each.rank[0]} in favour of {same[0].sheet.place}; "
        text += f"{options[-1]} would use it; name both to read both"
        is_routine = each.rank[0] or (same[0].ground == Ground.OPTION and not each.is_meant)
        (note if is_routine else draft.warn)(place, text)
