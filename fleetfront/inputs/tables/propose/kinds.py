"""Which table each sheet is, given what the other sheets are."""

from collections.abc import Sequence

from fleetfront.inputs.tables.edits import NOTHING
from fleetfront.inputs.tables.load.files import file_and_sheet
from fleetfront.inputs.tables.propose.candidates import Candidate, Ground, candidates, main_sheet
from fleetfront.inputs.tables.propose.draft import Draft
from fleetfront.inputs.tables.schema import WINDOW
from fleetfront.plumbing.grids.numbers import number
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import note
from problem.errors import InputError


def classified(draft: Draft) -> list[Candidate]:
    """Every sheet on offer, the surest first. One that is no table has no kind."""
    files, options, found = draft.files, draft.choices.options, []
    for _, kind, text in (o for o in options if o.flag == "--table" and o.value != NOTHING):
        path, name = file_and_sheet(text)
        sheet = files.sheet(files.name(path), name) if name else main_sheet(path, files, ()).sheet
        found.append(Candidate(path, sheet, sheet.name, options, True, kind, Ground.OPTION))
    taken = {(each.path.resolve(), each.sheet.name) for each in found}
    for each in (each for source in files.sources for each in candidates(source, files, options)):
        if (each.path.resolve(), each.sheet.name) in taken:
            continue
        taken.add((each.path.resolve(), each.sheet.name))
        try:
            each.classify()
            found.append(each)
        except InputError:
            if each.is_meant or each.ground < Ground.WORDS:
                raise
            note(each.sheet.place, "ignored, as it cannot be read as a table")
    return sorted(found, key=lambda each: each.rank)


def strangers(claims: Sequence[Candidate], has_fleet: bool) -> list[Candidate]:
    """Beside a full set of named tables, a sheet needs more than a likeness to be taken."""
    named = {claim.kind for claim in claims if claim.ground < Ground.CONTENTS}
    named |= {"rdcs", "demand_points"} if "sites" in named else set()
    if not named >= {"rdcs", "demand_points"} or not (has_fleet or "vehicle_types" in named):
        return []
    by_name = [claim for claim in claims if claim.ground < Ground.WORDS]
    is_placed = any(claim.kind == "demand_points" and claim.is_placed for claim in by_name)
    has_own_sites = {"rdcs", "demand_points"} <= {claim.kind for claim in by_name}

    def belongs(claim: Candidate) -> bool:
        if claim.is_meant or claim.ground < Ground.WORDS or claim.kind == "settings":
            return True
        if claim.kind == "sites" and has_own_sites and claim.has_roles:
            return False
        if claim.kind in ("sites", "demand_points") and is_placed and not claim.has_demand:
            return any(claim.has("sites", "id", name) for name in WINDOW)
        if claim.ground == Ground.WORDS and claim.kind == "dcs":
            return claim.has("dcs", "capacity_t")
        if claim.ground == Ground.WORDS and claim.kind == "lanes":
            return any(number(cell) for row in claim.sheet.rows[-3:] for cell in row.cells[1:])
        return claim.ground == Ground.WORDS or claim.kind in named or claim.is_all(str(claim.kind))

    return [claim for claim in claims if not belongs(claim)]


def sort_out_sites(claims: Sequence[Candidate], has_default_demand: bool) -> None:
    """What a list of sites is depends on what the other tables lack."""

    def of(*kinds: str) -> list[Candidate]:
        return [claim for claim in claims if claim.kind in kinds]

    def free(kind: str, least: Ground = Ground.OWN_NAME) -> list[Candidate]:
        return [claim for claim in of(kind) if claim.ground >= least]

    orders = next((claim for claim in of("demand_points") if claim.has_demand), None)
    if orders and not of("sites"):
        lists = [claim for claim in free("demand_points") if not claim.has_demand]
        if not orders.is_placed:
            lists += [c for c in free("rdcs", Ground.CONTENTS) if c.is_placed and _lists(c, orders)]
        for claim in lists[:1]:
            claim.kind = "sites"
    for claim in () if orders else free("sites"):
        if claim.has_demand and not claim.has("sites", "role"):
            claim.kind, orders = "demand_points", claim
    if not of("rdcs", "sites"):
        if orders and orders in free("demand_points") and orders.has_role_without_demand:
            orders.kind = "sites"
        else:  # A depot may have a capacity too.
            depots = [c for c in free("dcs", Ground.WORDS) if c.ground == of("dcs")[-1].ground]
            if len(depots := [c for c in depots if c.is_all("rdcs")] or depots) == 1:
                depots[0].kind = "rdcs"
    if not of("demand_points", "sites") and (unnamed := free("rdcs", Ground.CONTENTS)):
        is_spare = len(of("rdcs")) > 1 or has_default_demand or not unnamed[0].is_all("rdcs")
        # It is refused for its lack of demand, unless an option says where that is.
        if is_spare:
            max(unnamed, key=lambda claim: len(claim.sheet.rows)).kind = "demand_points"


def _lists(sites: Candidate, orders: Candidate) -> bool:
    """Whether it has most of the orders' ids; if they have none, of any column of theirs."""
    header, known = orders.header("demand_points"), set(map(key, sites.cells("sites", "id")))
    rows, ids = orders.sheet.rows[header.index + 1 :], header.positions.get("id")
    columns = range(len(header.row.cells)) if ids is None else [ids]
    values = ({key(row.cell(at)) for row in rows} for at in columns)
    return any(2 * len(each & known) > max(len(each), 2 * (ids is None)) for each in values)
