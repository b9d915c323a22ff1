"""From the bytes of a text file to its text, whatever saved it."""

import codecs
import re
from pathlib import Path

from fleetfront.plumbing.code_pages import likely_pages
from fleetfront.plumbing.notes import listed, note
from problem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 1_000_000
_REMEDY = "save it as UTF-8, or name its encoding with `fleetfront import --encoding`"


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """A code page leaves no mark in a file, so its guess comes with a note."""
    chosen = _marked_encoding(data) or encoding
    if chosen is None and b"\0\0" in data[:4096]:
        raise InputError(f"{path}: it is not a text file: save it as CSV, xlsx or JSON")
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"--encoding is {encoding!r}: give a name such as cp1252") from None
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
        text = "" if chosen else _decode_code_page(data, start, path)
        if not text:
            line = data.count(b"\n", 0, start) + 1
            raise InputError(
                f"{path}: line {line} has the byte {data[error.start]:#x}, which is not "
                f"{chosen or 'UTF-8'}: {_REMEDY}"
            ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty: save or export it again")
    return _without_code_fence(text)


def _without_code_fence(text: str) -> str:
    """Line numbers stay as they were."""
    if opening := re.match(r"```\w*", text):
        return text[opening.end() :].rstrip().removesuffix("```")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each ASCII character.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_code_page(data: bytes, first_bad_line: int, path: Path) -> str:
    """Empty where no code page fits, or where most of the file is UTF-8 after all."""
    sample = data[max(first_bad_line - _SAMPLE_BYTES, 0) : first_bad_line + _SAMPLE_BYTES]
    words = [word for word in re.split(rb'[,;"\t\r\n]', sample) if not word.isascii()][:500]
    joined = b" ".join(words).decode(errors="replace")
    # A code page gives valid UTF-8 only by chance, and then seldom a Latin letter or a whole cell.
    in_utf8 = sum("\ufffd" not in word.decode(errors="replace") for word in words)
    if 2 * in_utf8 >= len(words) or re.search("[a-z][à-ž]", joined):
        return ""
    for page in likely_pages(words):
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        examples = listed(dict.fromkeys(w.decode(page, "replace").strip() for w in words[:3]))
        note(path, f"not UTF-8; assumed {page}, which gives {examples}. If wrong, {_REMEDY}")
        return text
    return ""
