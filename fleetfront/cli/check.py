"""`fleetfront check`."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import typer

from fleetfront.audit import MOST_SHOWN_OF_A_RULE
from fleetfront.audit.json_plan import audit_json
from fleetfront.cli import options
from fleetfront.cli.console import CHECK_FAILED, stdout
from fleetfront.inputs.json_files import require_format
from fleetfront.inputs.reading import is_json, read, read_front, read_json
from fleetfront.inputs.registrations import Registration, collecting, read_registrations
from fleetfront.outputs.plans import advice
from fleetfront.outputs.plans.remarks import co2e_scope
from fleetfront.outputs.results import INSTANCE_FILE, REGISTRATIONS_FILE, front_file
from fleetfront.plumbing.wording import amount, counted, printable
from problem.check import Violation
from problem.errors import InputError
from problem.front import Front
from problem.front_check import check_front
from problem.network import Network
from problem.plan import Plan

Mark = Literal["point", "comma"]


def command(
    instance_path: options.InstancePath,
    path: Annotated[
        Path,
        typer.Argument(
            metavar="FRONT_OR_PLAN",
            help="A front.json or its folder, a plan in JSON, or a table of trucks on lanes.",
        ),
    ],
    front: Annotated[
        Path | None, typer.Option(help="A front.json or its folder: say what the plan could save.")
    ] = None,
    decimal: Annotated[
        Mark | None, typer.Option(help="The table's decimal mark, if unclear.")
    ] = None,
    mixed_duties: options.MixedDuties = None,
    objective: options.ObjectiveName = None,
) -> None:
    """Say which rules a plan or a front breaks. The exit status is 1 if it breaks any."""
    with collecting() as registrations:
        instance = read(instance_path).with_settings(mixed_duties, objective)
    network = Network.of(instance)
    if instance_path.name == INSTANCE_FILE:
        beside = instance_path.with_name(REGISTRATIONS_FILE)
        registrations = read_registrations(beside, network.instance)
    results = _audit(network, path, decimal, registrations)
    if front and any(isinstance(checked, Front) for checked, _ in results.values()):
        raise InputError(f"--front compares one plan, but {path} is a front: leave --front out")
    rival = read_front(front_file(front)) if front else None
    lines = []
    if len(results) > 1:
        lines.append(f"{path}: its sheets differ or have faults, so each is checked by itself.")
    for place, (checked, violations) in results.items():
        lines += _listing(violations)
        verdict = f"has {counted(len(violations), 'fault')}" if violations else "breaks no rule"
        if isinstance(checked, Front):
            lines += _mismatch(network, checked, path)
            lines.append(f"{place}: the front of {counted(len(checked.plans), 'plan')} {verdict}.")
            continue
        as_written = "As far as it can be driven, it" if violations else "It"
        lines.append(f"{place}: the plan {verdict}. {as_written} {advice.summary(checked)}.")
        if checked.co2e_kg is not None:
            trucks, emitted = counted(checked.trucks, "truck"), amount(checked.co2e_kg)
            lines += [f"It uses {trucks}, and emits {emitted} kg of CO2e.", co2e_scope(instance)]
        if rival:
            lines += [*_mismatch(network, rival, front), *advice.potential(network, checked, rival)]
    stdout().print("\n".join(lines))
    if any(violations for _, violations in results.values()):
        raise typer.Exit(CHECK_FAILED)


def _is_json(path: Path) -> bool:
    with suppress(OSError):  # The readers say what is wrong with the path.
        if path.is_file():
            with path.open("rb") as file:
                return is_json(file.read(100).decode("utf-8-sig", "replace"), path)
    return path.suffix.lower() == ".json"


def _audit(
    network: Network, named: Path, decimal: Mark | None, registrations: list[Registration]
) -> Mapping[str, tuple[Plan | Front, list[Violation]]]:
    path = front_file(named)
    if not _is_json(path):
        from fleetfront.audit.rules import audit_tables  # Other commands start faster without.

        try:
            return audit_tables(network, path, decimal, registrations)
        except InputError as error:  # The table readers name the options of `import`.
            text = str(error).replace("import` with --decimal", "check` with --decimal")
            raise InputError(re.sub(r"(?m), or \w+ [^,]*`fleetfront import.*$", "", text)) from None
    data = read_json(path)
    if isinstance(data, dict) and "moves" in data:
        return {str(named): audit_json(network, data, str(path))}
    if isinstance(data, dict) and "plans" in data:
        require_format(data, "fleetfront-front", path)
        front = Front.from_dict(data, str(path))
        return {str(named): (front, check_front(network, front))}
    raise InputError(f"{path}: it has neither plans nor moves: name a front or a plan")


def _mismatch(network: Network, front: Front, path: Path | None) -> list[str]:
    theirs, ours = front.instance, network.instance.sha256
    if theirs.sha256 == ours:
        return []
    return [
        f"warning: {path} was made for a different instance ({theirs.name!r}, sha256 "
        f"{theirs.sha256[:12]}, not {ours[:12]}), so its bounds and statuses may not hold here."
    ]


def _listing(violations: list[Violation]) -> list[str]:
    seen: Counter[str] = Counter()
    lines = []
    for violation in violations:
        seen[violation.rule] += 1
        if seen[violation.rule] <= MOST_SHOWN_OF_A_RULE:
            lines.append(printable(str(violation)))
    hidden = {rule: count - MOST_SHOWN_OF_A_RULE for rule, count in seen.items()}
    return lines + [f"{rule}: and {count:,} more" for rule, count in hidden.items() if count > 0]
