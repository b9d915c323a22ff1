"""From the bytes of a text file to its text, whatever saved it."""

import codecs
import re
from pathlib import Path

from fleetfront.files.notes import listed, note
from problem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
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
    in_utf8 = sum("\ufffd" not in word.decode(errors="replace") for word in words)
    if 2 * in_utf8 >= len(words):
        return ""
    for page in _likely_pages(b" ".join(words)):
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        examples = listed(dict.fromkeys(w.decode(page, "replace").strip() for w in words[:3]))
        note(path, f"not UTF-8; assumed {page}, which gives {examples}. If wrong, {_REMEDY}")
        return text
    return ""


def _likely_pages(words: bytes) -> list[str]:
    """Accents stand among ASCII letters; other scripts make whole words of high bytes."""
    latin = sorted(_LATIN_PAGES, key=lambda page: _oddities(words.decode(page, "replace")))
    high = sum(byte > 127 for byte in words)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}|(?:[\x81-\x9f][\x40-\xfc]){3,}", words)))
    if 2 * in_runs < high:
        return latin
    from charset_normalizer import from_bytes

    return [match.encoding for match in from_bytes(words, cp_isolation=_OTHER_PAGES)] + latin


def _oddities(text: str) -> int:
    """Count what names do not have: signs touching letters, and capitals after small letters."""
    count = text.count("\ufffd")
    for before, char, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if not char.isascii() and char not in "\u2018\u2019\u201c\u201d\u2013\u2014\xa0°µ":
            is_stray_sign = not char.isalpha() and (before.isalpha() or after.isalpha())
            count += is_stray_sign or (char.isupper() and before.islower())
    return count
