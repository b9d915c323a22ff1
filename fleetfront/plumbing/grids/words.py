"""The words of a heading, whatever its case style."""

import re
import unicodedata
from functools import lru_cache

_A_DAY = re.compile(r"(?i)(?:/|(?<![a-z])(?:per|a|of)|(?-i:Per|Of))[ _-]?day(?![a-z])")
_NOT_BEYOND = re.compile(r"(?i)not?[ _-]?(?:(before|earlier)|after|later)(?:[ _-]?than)?")


@lru_cache(maxsize=10_000)
def split(text: str) -> tuple[str, ...]:
    """The words as typed, in lower case: `maxLoad_KG/day` has max, load and kg."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = _A_DAY.sub(" ", text).replace("/", " per ").replace("#", " number ").replace("ß", "ss")
    text = _NOT_BEYOND.sub(lambda match: " earliest " if match[1] else " latest ", text)
    found = re.findall(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+", text)
    return tuple(word.lower() for word in found)


def singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 2 and not word.endswith("ss") else word


def singulars(text: str) -> frozenset[str]:
    return frozenset(map(singular, split(text)))
