"""Guessing a code page from a few names.

charset-normalizer needs sentences: from a handful of place names it takes Cyrillic or Chinese for
Korean. So it is asked only when the names fit none of the common pages.
"""

import re
import unicodedata
from itertools import pairwise

# A name is written in one language, so its letters should come from one of a page's alphabets.
_LATIN = {
    "cp1252": (
        "àâæçèéêëîïôöùûüÿœ äöüßé áéíñóúüºª àáâãçéêíóôõúºª àèéìòù àçèéíïòóú åäæöøéšž áéíóúðæö"
    ),
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýžäľĺôŕ áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğ\u0131i\u0307öşüâîû",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
    "cp850": "àâçèéêëîïôùû äöüß áéíñóú åæø",
    "mac_roman": "àâçèéêëîïôùû äöüß áéíñóú åæø",
}
_SCRIPTS = {"cp1251": "CYRILLIC", "cp1253": "GREEK"}
# The bytes of each East Asian page's everyday characters, and how much a fit says.
_EVERYDAY = {
    "cp932": (rb"[\x81-\x83\x88-\x98].", 0.9),
    "gbk": (rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", 0.9),
    "cp949": (rb"[\xb0-\xc8][\xa1-\xfe]", 0.95),
    "cp950": (rb"[\xa1\xa4-\xc6].", 0.85),
}
_RARE_HANGUL = re.compile(
    "[\u1101\u1104\u1108\u110a\u110d\u11a9\u11aa\u11ac-\u11ae"
    "\u11b0-\u11b6\u11b9-\u11bb\u11bd-\u11c2]"
)
_NOT_WESTERN = re.compile("õ(?!e)|ñ(?![aeiouáéíóú])|[ºª][a-z]")
_PUNCTUATION = "\u2018\u2019\u201c\u201d\u2013\u2014\xa0°€£"


def likely_pages(words: list[bytes]) -> list[str]:
    """Best first, given the cells of a file that are not ASCII."""
    pages = [*_LATIN, *_SCRIPTS, *_EVERYDAY]
    fits = {page: sum(_fit(word, page) for word in words) / len(words) for page in pages}
    # On a tie, prefer the page in which all the words are of one language.
    pages.sort(key=lambda page: (-fits[page], -_fit(b" ".join(words), page)))
    if fits[pages[0]] > 0.5:
        return pages
    from charset_normalizer import from_bytes

    others = ["cp1255", "cp1256", "cp874", *pages]
    return [match.encoding for match in from_bytes(b" ".join(words), cp_isolation=others)] + pages


def _fit(word: bytes, page: str) -> float:
    """From 0 to 1: how much the word looks like a name when read in this page."""
    try:
        text = word.decode(page)
    except UnicodeDecodeError:
        return 0
    letters = [char for char in text if not char.isascii() and char not in _PUNCTUATION]
    if not letters:
        return 1
    if page in _EVERYDAY:
        pattern, weight = _EVERYDAY[page]
        everyday = sum(bool(re.fullmatch(pattern, char.encode(page))) for char in letters)
        if page != "cp949" and re.search(r"[^\x00-\x7f] [^\x00-\x7f]", text):
            weight -= 0.15  # Of these scripts, only Korean puts spaces between words.
        rare = len(_RARE_HANGUL.findall(unicodedata.normalize("NFD", text)))
        return weight * (everyday - rare / 4) / len(letters) / (1 + _is_among_ascii(text))
    if page in _SCRIPTS:
        good = sum(unicodedata.name(char, "").startswith(_SCRIPTS[page]) for char in letters)
        is_odd = _is_among_ascii(text)
    else:
        good = max(sum(c.lower() in abc for c in letters) for abc in _LATIN[page].split())
        is_odd = not re.search("[A-Za-z]", text) and len(letters) > 1
    is_odd |= page == "cp1252" and bool(_NOT_WESTERN.search(text))
    capitals_inside = sum(
        a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text)
    )
    return max(good - 2 * capitals_inside, 0) / len(letters) / (1 + is_odd)


def _is_among_ascii(text: str) -> bool:
    return bool(re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", text))
