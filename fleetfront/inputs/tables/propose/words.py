"""Recognising names and headings by their words. The words themselves are in words.toml."""

import tomllib
from collections.abc import Set
from dataclasses import dataclass, fields
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from itertools import product

from fleetfront.inputs.tables.schema import COLUMNS, Key
from fleetfront.plumbing.grids.header import Column
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.words import singular, split

_DATA = tomllib.loads(files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))
_FOREIGN = {
    foreign: word
    for language in _DATA["languages"].values()
    for word, others in language.items()
    for foreign in others.split()
}
_SAME: dict[str, str] = _FOREIGN | {
    s: word for word, shorts in _DATA["short_forms"].items() for s in shorts.split()
}

# Lower ranks are better. A whole heading has a rank below the first of these.
BY_WORDS, _TRANSLATED, VAGUE, _UNSURE = 1000, 1500, 2000, 5000


def phrases(text: str) -> list[str]:
    """Spelt out, with the first word of each changing fastest."""

    def choices(word: str) -> list[str]:
        return [
            choice
            for each in word.split("|")
            for choice in (phrases(_DATA["groups"][each[1:]]) if each[0] == "@" else [each])
        ]

    return [
        "_".join(reversed(words))
        for phrase in text.split()
        for words in product(*map(choices, reversed(phrase.split("_"))))
    ]


def stem(word: str) -> str:
    return _SAME.get(word) or _SAME.get(singular(word), singular(word))


def stems(text: str) -> frozenset[str]:
    return frozenset(map(stem, split(text)))


@cache
def group(name: str) -> frozenset[str]:
    return stems(" ".join(phrases(f"@{name}")))


def has_word(text: object, name: str) -> bool:
    """Whether the text has a word of that group."""
    return not group(name).isdisjoint(stems(str(text)))


ROLE_NAMES = {key(name): role for role, names in _DATA["roles"].items() for name in phrases(names)}
TABLE_NAMES = {
    key(name): kind
    for kind, entry in _DATA["tables"].items()
    for name in (kind, *phrases(entry.get("names", "")))
}
TABLE_WORDS = {
    word: kind for kind, entry in _DATA["tables"].items() for word in stems(entry["words"])
}


@dataclass(frozen=True, eq=False)
class Wording:
    """What the headings of a column are made of; words.toml explains each field."""

    column: Key
    names: str = ""
    vague: str = ""
    sure: str = ""
    plain: str = ""
    context: str = ""
    never: str = ""
    hints: str = ""

    @lru_cache(maxsize=100_000)  # noqa: B019 (wordings live as long as the module)
    def rank(self, heading: str, prefix: frozenset[str] = frozenset()) -> int | None:
        """How well the heading names the column, but for words in `prefix`; None if it does not."""
        if (rank := self.ranks.get(key(heading))) is not None or len(heading) > 80:
            return rank
        words, measure = self._unglued(split(heading)), self.column.measure
        unit = set(measure.unit_words(words) if measure else ()) & set(words)
        if (strain := self._strain(words, unit, prefix)) is not None or not _is_foreign(words):
            return strain
        english = [word if word in unit else stem(word) for word in words]
        english = [word for word in english if word not in group("glue")]
        ranks = (self.ranks.get("".join(order)) for order in (english, english[::-1]))
        return next((_TRANSLATED + rank for rank in ranks if rank is not None), None)

    def is_hinted(self, heading: str) -> bool:
        found = stems(heading)
        return any(hint <= found for hint in self._stems["hints"])

    def is_ruled_out(self, heading: str) -> bool:
        return not stems(heading).isdisjoint(frozenset().union(*self._stems["never"]))

    @cached_property
    def ranks(self) -> dict[str, int]:
        aliases = tuple(name.strip("*") for name in phrases(self.names))
        ranks = Column(self.column.name, aliases, self.column.measure).ranks
        is_counted = self.column.form == "count"  # A vague heading over whole numbers is a count.
        vague = enumerate(map(key, phrases(self.vague)), VAGUE + 100 * (not is_counted))
        return ranks | {name: rank for rank, name in vague}

    def _strain(self, words: tuple[str, ...], unit: Set[str], prefix: Set[str]) -> int | None:
        found = [stem(word) for word in words]
        # A truck number names a truck, and a number of trucks counts them.
        if self.column.name != "id" or not _is_foreign(words) or "of" in found:
            found[:-1] = ["count" if word == "number" else word for word in found[:-1]]
        harmless = self._context | prefix | set(map(stem, unit))
        present, ranks = {*found, *(("dimension",) if unit else ())}, []
        for field in ("sure", "plain"):
            for phrase in filter(present.issuperset, self._stems[field]):
                extra = [at for at, word in enumerate(found) if word not in phrase]
                unknown = [at for at in extra if found[at] not in harmless]
                end = max((at for at, word in enumerate(found) if word in phrase), default=0)
                strain = len(extra) - len(unit) + 5 + 3 * ("name" in found) + (field == "plain")
                if not unknown:
                    ranks.append(BY_WORDS + strain)
                elif (
                    field == "sure" and unknown[-1] < end and not self.is_ruled_out(" ".join(found))
                ):
                    ranks.append(_UNSURE + strain)
        return min(ranks, default=None)

    def _unglued(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """`totalweightkg` as three words, and `Gesamtgewicht (kg)` too, if all are known."""
        units = self.column.measure.units if self.column.measure else ()
        ways: dict[int, tuple[str, ...]] = {0: ()}
        for end in range(1, len(text := words[0] if words else "") + 1):
            for start in list(ways):
                word = text[start:end]
                # Short foreign words would make `date` the French d and the Portuguese ate.
                is_known = stem(word) in self._known and (len(word) > 2 or not _is_foreign((word,)))
                if is_known or (word in units and len(word) > 1):
                    ways[end] = (*ways[start], word)
                    break
        pieces = ways.get(len(text), words[:1])
        return (*pieces, *words[1:]) if len(words) == 1 or _is_foreign(pieces) else words

    @cached_property
    def _stems(self) -> dict[str, list[frozenset[str]]]:
        names = [field.name for field in fields(self)][1:]
        return {name: list(map(stems, phrases(getattr(self, name)))) for name in names}

    @cached_property
    def _context(self) -> frozenset[str]:
        return group("glue").union(*self._stems["context"])

    @cached_property
    def _known(self) -> frozenset[str]:
        return stems("of in").union(
            *self._stems["sure"], *self._stems["plain"], *self._stems["context"]
        )


def _is_foreign(words: tuple[str, ...]) -> bool:
    return any(word in _FOREIGN or singular(word) in _FOREIGN for word in words)


@cache
def wordings(kind: str) -> dict[str, Wording]:
    general, own = _DATA["columns"]["any"], _DATA["columns"].get(kind, {})
    return {
        column.name: Wording(column, **general.get(column.name, {}) | own.get(column.name, {}))
        for column in COLUMNS[kind]
    }
