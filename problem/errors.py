"""The one error that bad input raises, and the wording of validation failures."""

import reprlib
from collections.abc import Iterable

from pydantic import ValidationError

MOST_PROBLEMS_SHOWN = 25


class InputError(ValueError):
    """Bad input. The message names the place, the value and the remedy, one problem a line."""


def input_error(place: str, problems: Iterable[str]) -> InputError:
    """Report several problems together, each under the name of its file or option."""
    lines = [f"{place}: {problem}" for problem in problems]
    if (hidden := len(lines) - MOST_PROBLEMS_SHOWN) > 0:
        lines[MOST_PROBLEMS_SHOWN:] = [f"{place}: and {hidden} more problems"]
    return InputError("\n".join(lines))


def describe(error: ValidationError) -> list[str]:
    """Turn pydantic's report into lines such as `dcs[1].capacity_t is -5: it should be ...`."""
    lines = []
    for item in error.errors(include_url=False):
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in item["loc"])
        key = "".join(steps).lstrip(".")
        message = item["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if item["type"] == "missing":
            lines.append(f"{key} is missing: add it")
        elif item["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
            lines.append(f"{key} is not a known key: correct its spelling or remove it")
        elif item["type"] == "value_error" and isinstance(item["input"], dict):
            lines += [f"{key}: {line}" if key else line for line in message.splitlines()]
        else:
            lines.append(f"{key or 'the content'} is {reprlib.repr(item['input'])}: {message}")
    return lines
