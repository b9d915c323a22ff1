"""Keeping a name as text through a spreadsheet, and getting the same name back.

In CSV, an apostrophe goes before what a spreadsheet would run as a formula. Characters that a
table would lose, such as spaces at either end, are written as xlsx writes them: `_x0020_`.
"""

import re
import unicodedata
from collections.abc import Iterable

from fleetfront.plumbing.grids.sheet import DASHES, SPREADSHEET_ERRORS

LIST_JOINT = ";"

_FORMULA = re.compile(r"'*[=+\-@]")
_FRAGILE = re.compile(
    r"^[\s\u200b\ufeff]|[\s\u200b\ufeff]\Z|[\x00-\x1f\x7f-\xa0\ufffe\uffff]"
    r"|x(?=[0-9A-Fa-f]{4})|(?<=\") (?= *[,;|])"
)
_CODE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


class Disguised(str):
    """A name that a reader would otherwise take for a keyword, such as a site called Total."""


class _Escaped(str):
    """Text that is ready to be written."""


def list_cell(names: Iterable[str]) -> str:
    """One cell from which each name comes back, by splitting at `LIST_JOINT` and unescaping."""
    items = (escape(name, for_csv=True).replace(LIST_JOINT, _coded(LIST_JOINT)) for name in names)
    return _Escaped(f"{LIST_JOINT} ".join(items))


def escape(text: str, *, for_csv: bool) -> str:
    if isinstance(text, _Escaped):
        return str(text)
    if isinstance(text, Disguised) or text in SPREADSHEET_ERRORS:
        return _coded(text)
    if text in DASHES and not (for_csv and text[0] == "-"):
        return _coded(text)
    if not unicodedata.is_normalized("NFC", text):
        return _coded(text)
    text = _FRAGILE.sub(lambda match: _coded(match[0]), text)
    return f"'{text}" if _FORMULA.match(text) and (for_csv or text[0] == "'") else text


def unescape(text: str) -> str:
    """Also joins the accents that macOS stores apart, and makes no-break spaces plain."""
    if text.startswith("'") and _FORMULA.match(text):
        text = text[1:]
    text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    return _CODE.sub(lambda match: chr(int(match[1], 16)), text)


def _coded(text: str) -> str:
    return "".join(f"_x{ord(char):04x}_" if ord(char) <= 0xFFFF else char for char in text)
