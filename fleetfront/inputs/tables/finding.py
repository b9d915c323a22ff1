"""Deciding which file or sheet holds which table."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from fleetfront.inputs.tables.choices import Choices
from fleetfront.inputs.tables.contents import Contents, is_side_file
from fleetfront.inputs.tables.schema import WINDOW_COLUMNS
from fleetfront.inputs.tables.sources import Offer, Sources
from fleetfront.inputs.tables.verdict import Verdict
from fleetfront.plumbing.advice import Guess
from fleetfront.plumbing.grids import Sheet
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.notes import note, warn
from problem.errors import InputError

_NEEDED = ("rdcs", "demand_points", "vehicle_types")


class Ground(IntEnum):
    """Why a sheet is taken for a table, the surest first."""

    OPTION = 0
    OWN_NAME = 1
    USUAL_NAME = 2
    WORDS = 3
    CONTENTS = 4


@dataclass(eq=False)
class _Claim:
    kind: str
    ground: Ground
    contents: Contents
    spelling: str
    is_meant: bool = True

    @property
    def sheet(self) -> Sheet:
        return self.contents.sheet

    @property
    def rank(self) -> tuple[bool, Ground]:
        return self.sheet.is_hidden and self.ground > Ground.OPTION, self.ground


def find_tables(
    paths: Sequence[Path], sources: Sources, choices: Choices, verdict: Verdict
) -> dict[str, Sheet]:
    claims = [
        _Claim(kind, Ground.OPTION, Contents(sources.chosen(text), choices), text)
        for kind, text in choices.tables.items()
    ]
    taken = {claim.sheet.place for claim in claims}
    for offer in (offer for path in paths for offer in sources.offers(path)):
        if offer.sheet.place in taken:
            continue
        taken.add(offer.sheet.place)
        if claim := _claim(offer, choices):
            claims.append(claim)
        else:
            note(offer.sheet.place, "ignored, as it is not a table of an instance")
    claims = _without_strangers(claims, choices)
    _sort_out_sites(claims, choices)
    found: dict[str, _Claim] = {}
    for claim in sorted(claims, key=lambda claim: claim.rank):
        best = found.setdefault(claim.kind, claim)
        place, option = claim.sheet.place, Guess("--table", claim.kind, best.spelling)
        if claim.kind in choices.given:
            note(place, f"ignored, as {claim.kind} is given elsewhere")
        elif best is claim:
            if key(claim.sheet.name) != key(claim.kind):
                note(place, f"taken as the table {claim.kind}")
            if claim.rank[0]:
                warn(place, f"it is hidden, but is read as {claim.kind}: delete it if it is stale")
        elif best.rank == claim.rank:
            verdict.add(
                place,
                f"both this and {best.sheet.place} look like {claim.kind}: remove one, or say "
                "which is which with `fleetfront import --table`",
                option,
            )
        else:
            tell = note if best.ground <= Ground.OWN_NAME or claim.rank[0] else warn
            tell(
                place,
                f"ignored{', as it is hidden,' * claim.rank[0]} in favour of {best.sheet.place}; "
                f"{option._replace(value=claim.spelling)} would use it",
            )
    return {kind: claim.sheet for kind, claim in found.items() if kind not in choices.given}


def _claim(offer: Offer, choices: Choices) -> _Claim | None:
    contents, name = Contents(offer.sheet, choices), offer.sheet.name
    if kind := contents.kind_by_name():
        ground = Ground.OWN_NAME if key(name) == key(kind) else Ground.USUAL_NAME
        return _Claim(kind, ground, contents, offer.spelling)
    if is_side_file(name) and not offer.is_meant:
        return None
    try:
        kind = contents.kind_by_words(name)
        if not kind and offer.is_meant:
            kind = contents.kind_by_words(offer.file_name)
        ground = Ground.WORDS if kind else Ground.CONTENTS
        kind = kind or contents.kind_held()
    except InputError:
        if offer.is_meant:
            raise
        return None
    return _Claim(kind, ground, contents, offer.spelling, offer.is_meant) if kind else None


def _without_strangers(claims: list[_Claim], choices: Choices) -> list[_Claim]:
    """Beside a full set of named tables, a sheet needs more than a likeness to be taken."""
    named = {claim.kind for claim in claims if claim.ground < Ground.CONTENTS}
    named |= {*choices.given, *(("rdcs", "demand_points") if "sites" in named else ())}
    if not named.issuperset(_NEEDED):
        return claims
    is_placed = any(
        c.kind == "demand_points" and c.ground < Ground.WORDS and c.contents.is_placed
        for c in claims
    )
    has_own_sites = {"rdcs", "demand_points"} <= {c.kind for c in claims if c.ground < Ground.WORDS}

    def belongs(claim: _Claim) -> bool:
        contents = claim.contents
        if claim.is_meant or claim.ground < Ground.WORDS or claim.kind == "settings":
            return True
        if claim.kind == "sites" and has_own_sites and contents.has_roles:
            return False
        if claim.kind in ("sites", "demand_points") and is_placed and not contents.has_demand:
            return contents.has("sites", "id") and not contents.columns("sites").keys().isdisjoint(
                WINDOW_COLUMNS
            )
        if claim.ground == Ground.WORDS and claim.kind in ("dcs", "lanes"):
            return (
                contents.has("dcs", "capacity_t")
                if claim.kind == "dcs"
                else contents.ends_in_numbers
            )
        return claim.ground == Ground.WORDS or claim.kind in named or contents.is_all(claim.kind)

    kept = list(filter(belongs, claims))
    for claim in claims:
        if claim not in kept:
            option = Guess("--table", claim.kind, claim.spelling)
            warn(
                claim.sheet.place, f"ignored, but it looks like {claim.kind}: {option} would use it"
            )
    return kept


def _sort_out_sites(claims: list[_Claim], choices: Choices) -> None:
    """What a list of sites is depends on what the other tables lack."""

    def of(*kinds: str) -> list[_Claim]:
        return sorted((claim for claim in claims if claim.kind in kinds), key=lambda c: c.rank)

    def free(*kinds: str) -> list[_Claim]:
        return [claim for claim in of(*kinds) if claim.ground > Ground.OPTION]

    orders = next((claim for claim in of("demand_points") if claim.contents.has_demand), None)
    if orders and not of("sites"):
        lists = [c for c in free("demand_points") if not c.contents.has_demand]
        if not orders.contents.is_placed:
            ids = set(map(key, orders.contents.cells("demand_points", "id")))
            unnamed = (
                c for c in free("rdcs") if c.ground == Ground.CONTENTS and c.contents.is_placed
            )
            lists += [
                c
                for c in unnamed
                if 2 * len(ids & set(map(key, c.contents.cells("sites", "id")))) > len(ids)
            ]
        for claim in lists[:1]:
            claim.kind = "sites"
    if not orders:
        for claim in free("sites"):
            if claim.contents.has_demand and not claim.contents.has("sites", "role"):
                claim.kind, orders = "demand_points", claim
    if not of("rdcs", "sites"):
        if orders in free("demand_points") and orders and orders.contents.has_role_without_demand:
            orders.kind = "sites"
        else:  # A depot may have a capacity too.
            depots = [
                c
                for c in free("dcs")
                if c.ground >= Ground.WORDS and c.ground == of("dcs")[-1].ground
            ]
            if len(depots := [c for c in depots if c.contents.is_all("rdcs")] or depots) == 1:
                depots[0].kind = "rdcs"
    if not of("demand_points", "sites"):
        unnamed_lists = [claim for claim in free("rdcs") if claim.ground == Ground.CONTENTS]
        is_spare = len(of("rdcs")) > 1 or any(
            name.endswith("demand_t") for name in choices.defaults
        )
        if unnamed_lists and (is_spare or not unnamed_lists[0].contents.is_all("rdcs")):
            # Refused for its lack of demand, unless an option says where that is.
            max(unnamed_lists, key=lambda claim: len(claim.sheet.rows)).kind = "demand_points"
