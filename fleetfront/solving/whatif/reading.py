"""Scenarios from a TOML file, and from the levers of the command line."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fleetfront.plumbing.toml_files import read_toml
from fleetfront.solving.whatif.comparison import BASE, OtherInstance
from fleetfront.solving.whatif.scenario import LEVERS, Scenario
from problem.errors import InputError, input_error

STAMP = {"format": "fleetfront-scenarios", "version": 1}
MAX_SCENARIOS = 100
_FORMS = {
    "--vehicles": "TYPE=COUNT",
    "--shift-hours": "hours such as 9, or TYPE=HOURS; inf lifts the limit",
}
_REMEDY = 'start each scenario with [[scenario]], then name = "..." and its levers'


def read_scenarios(path: Path) -> list[Scenario]:
    data = read_toml(path)
    tables = data.pop("scenario", None)
    problems = [
        f"{key} is {value!r}: write {STAMP[key]!r}"
        if key in STAMP
        else f"{key} is not a known key: {_REMEDY}"
        for key, value in data.items()
        if value != STAMP.get(key)
    ]
    if problems or not tables or not isinstance(tables, list):
        raise input_error(str(path), problems or [f"there is no list of scenarios: {_REMEDY}"])
    if len(tables) > MAX_SCENARIOS:
        raise InputError(f"{path}: it has {len(tables)} scenarios: keep at most {MAX_SCENARIOS}")
    scenarios = []
    for number, table in enumerate(tables, 1):
        try:
            scenarios.append(Scenario.from_dict(table, f"{path}: scenario {number}"))
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return scenarios


def scenario_of_options(levers: Mapping[str, Sequence[str] | bool | None]) -> Scenario | None:
    """One scenario of all the levers given, named after them; None if none is."""
    given = {lever: texts for lever, texts in levers.items() if texts}
    if not given:
        return None
    options = {lever: lever.replace("_", "-") for lever in LEVERS}
    words, data = [], dict[str, Any]()
    for lever, texts in given.items():
        words.append(" ".join([options[lever], *(() if isinstance(texts, bool) else texts)]))
        data[lever] = texts if isinstance(texts, bool) else _value(f"--{options[lever]}", texts)
    name = " + ".join(words)
    return Scenario.from_dict({"name": name[:100], **data}, "the options")


def require_distinct_names(scenarios: Sequence[Scenario | OtherInstance], source: object) -> None:
    for name, uses in Counter([BASE, *(scenario.name for scenario in scenarios)]).items():
        if uses > 1:
            raise InputError(f"{source}: the name {name!r} is taken: give each scenario its own")


def _value(option: str, texts: Sequence[str]) -> Any:
    if option in ("--close-dc", "--free-type"):
        return texts
    form = _FORMS.get(option, "one factor such as 0.8, or ID=FACTOR")
    values = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        if not name and (len(texts) > 1 or option == "--vehicles"):
            raise InputError(f"{option} is {text!r}, with no id: give {form}")
        if name in values:
            raise InputError(f"{option} names {name!r} twice: keep one")
        try:
            values[name] = float(number)
        except ValueError:
            raise InputError(f"{option} is {text!r}: give {form}") from None
    return values.get("", values)
