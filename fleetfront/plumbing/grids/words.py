"""Recognising a heading by its words, whatever its prefix, order and case style."""

import re
import unicodedata
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property, lru_cache

_SHORT_FORMS = {
    short: word
    for word, shorts in {
        "time": "tm",
        "count": "cnt",
        "number": "n no nr num nbr nb",
        "weight": "wt wgt wght",
        "quantity": "qty",
        "capacity": "cap capacities",
        "max": "maximum",
        "distance": "dist",
        "destination": "dest dst",
        "source": "src",
        "customer": "cust",
        "vehicle": "veh",
        "truck": "lorry lorries",
        "location": "loc",
        "available": "avail",
        "average": "avg",
        "window": "tw win",
        "lat": "latitude",
        "lon": "longitude lng",
        "open": "opening",
        "close": "closing",
        "drive": "driving",
        "work": "working",
        "center": "centre centres",
        "delivery": "deliveries deliver deliv",
    }.items()
    for short in shorts.split()
}
_GLUE = frozenset(("of", "the", "in", "at", "for", "a", "value"))
_A_DAY = re.compile(r"(?i)(?:/|(?<![a-z])(?:per|a|of)|(?-i:Per|Of))[ _-]?day(?![a-z])")
_NOT_BEYOND = re.compile(r"(?i)not?[ _-]?(?:(before|earlier)|after|later)(?:[ _-]?than)?")
UNSURE = 100


@lru_cache(maxsize=10_000)
def split(text: str) -> tuple[str, ...]:
    """The words as typed, in lower case: `maxLoad_KG/day` has max, load and kg."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = _A_DAY.sub(" ", text).replace("/", " per ").replace("#", " number ")
    text = _NOT_BEYOND.sub(lambda match: " earliest " if match[1] else " latest ", text)
    found = re.findall(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+", text)
    return tuple(word.lower() for word in found)


def stem(word: str) -> str:
    singular = word.removesuffix("s") if len(word) > 2 and not word.endswith("ss") else word
    return _SHORT_FORMS.get(word) or _SHORT_FORMS.get(singular, singular)


def stems(text: str) -> frozenset[str]:
    return frozenset(map(stem, split(text)))


@dataclass(frozen=True, eq=False)
class Wording:
    """What a column's headings are made of. Each field lists phrases, such as `window_start`.

    A heading is the column if it has a `sure` or `plain` phrase and otherwise only `context`. A
    `sure` phrase may also follow any words but those of `never`. A `hint` only raises a question.
    In a phrase, `dimension` stands for any unit.
    """

    sure: str = ""
    plain: str = ""
    context: str = ""
    never: str = ""
    hints: str = ""

    def strain(self, words: tuple[str, ...], unit: Set[str], prefix: Set[str]) -> int | None:
        """How far the words are from naming the column: from `UNSURE` up, some are unknown."""
        found = [stem(word) for word in words]
        # A truck number names a truck, and a number of trucks counts them.
        found[:-1] = ["count" if word == "number" else word for word in found[:-1]]
        harmless = self._context | _GLUE | prefix | set(map(stem, unit))
        scores = []
        for phrase, is_sure in self._phrases:
            if not phrase <= {*found, *(("dimension",) if unit else ())}:
                continue
            extra = [at for at, word in enumerate(found) if word not in phrase]
            unknown = [at for at in extra if found[at] not in harmless]
            end = max((at for at, word in enumerate(found) if word in phrase), default=0)
            score = len(extra) - len(unit) + 5 + 3 * ("name" in found) + (not is_sure)
            if not unknown:
                scores.append(score)
            elif is_sure and unknown[-1] < end and self._never.isdisjoint(found):
                scores.append(UNSURE + score)
        return min(scores, default=None)

    def is_hinted(self, heading: str) -> bool:
        found = stems(heading)
        return any(stems(hint) <= found for hint in self.hints.split())

    def is_ruled_out(self, heading: str) -> bool:
        return not self._never.isdisjoint(stems(heading))

    def unglued(self, words: tuple[str, ...], units: Set[str]) -> tuple[str, ...]:
        """`totalweightkg` as three words, if it is all made of known ones."""
        if len(words) != 1:
            return words
        ways: dict[int, tuple[str, ...]] = {0: ()}
        for end in range(1, len(text := words[0]) + 1):
            for start in list(ways):
                word = text[start:end]
                if stem(word) in self._known or (word in units and len(word) > 1):
                    ways[end] = (*ways[start], word)
                    break
        return ways.get(len(text), words)

    @cached_property
    def _phrases(self) -> list[tuple[frozenset[str], bool]]:
        groups = ((self.sure, True), (self.plain, False))
        return [(stems(phrase), is_sure) for text, is_sure in groups for phrase in text.split()]

    @cached_property
    def _context(self) -> frozenset[str]:
        return stems(self.context)

    @cached_property
    def _never(self) -> frozenset[str]:
        return stems(self.never)

    @cached_property
    def _known(self) -> frozenset[str]:
        return stems(f"{self.sure} {self.plain} {self.context} of in")
