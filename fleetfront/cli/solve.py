"""`fleetfront solve`."""

import math
import time
from collections.abc import Iterator

from rich import box
from rich.table import Table

from fleetfront.cli import options
from fleetfront.cli.console import progress_bar, stdout, stop_on_interrupt
from fleetfront.cli.saving import save, spare_earlier_results
from fleetfront.inputs.model_fit import misfit
from fleetfront.inputs.reading import read
from fleetfront.inputs.registrations import collecting
from fleetfront.outputs.plans.advice import no_plan
from fleetfront.outputs.report.findings import MIXED_DUTIES_ADVICE, may_gain_by_mixing
from fleetfront.outputs.results import FILES, FRONT_FILE, result_files
from fleetfront.plumbing.atomic import require_writable_folder
from fleetfront.plumbing.wording import counted, percent
from fleetfront.solving.one_lane import service_with_mixed_duties
from fleetfront.solving.solve import solve
from problem.front import Front, reaches
from problem.instance import Instance
from problem.network import Network
from problem.objectives import WORDING

# What checking and writing the results take, roughly.
OUTPUT_SECONDS, OUTPUT_SECONDS_PER_SITE = 0.5, 1e-4
# The report's time lines come on top, and have a limit on their size.
TIME_LINE_SECONDS_PER_SITE, MOST_TIME_LINE_SECONDS = 8e-4, 1.5
WIDE_GAP = 0.01


@options.takes_solving
def command(
    instance_path: options.InstancePath,
    out: options.OutFolder,
    solving: options.Solving,
    mixed_duties: options.MixedDuties = None,
    objective: options.ObjectiveName = None,
) -> None:
    """Find the trade-off between service and fuel, cost or CO2e."""
    began = time.monotonic()
    arguments = solving.arguments()
    require_writable_folder(out, FILES)
    with collecting() as registrations:
        instance = read(instance_path).with_settings(mixed_duties, objective)
    arguments["time_limit"] = _search_seconds(solving.time_limit, began, instance)
    with stop_on_interrupt() as stop:
        with progress_bar() as show:
            front = solve(instance, **arguments, on_progress=show, stop=stop)
        if was_stopped := stop.is_set():
            spare_earlier_results(out / FRONT_FILE, front)
        contents = result_files(instance, front, registrations)
        save(out, contents, lambda: _print_results(instance, front, solving, was_stopped))


def _print_results(
    instance: Instance, front: Front, solving: options.Solving, was_stopped: bool
) -> None:
    console = stdout()
    chosen = " (chosen by auto)" if solving.method == "auto" else ""
    console.print(
        f"{instance.name}: {counted(len(front.plans), 'plan')} by {front.method}{chosen} "
        f"in {front.seconds:.1f} s{', interrupted' if was_stopped else ''}"
    )
    console.print(_level_table(front))
    console.print(_highest_service(instance, front))
    for line in (*_completeness(front, solving.complete), *_wide_gap(front)):
        console.print(line)
    if warning := misfit(instance):
        console.print(f"warning: {warning}")


def _search_seconds(time_limit: float | None, began: float, instance: Instance) -> float | None:
    """What is left of the limit after reading and writing, and at least half of it."""
    if time_limit is None or not 0 < time_limit < math.inf:
        return time_limit  # `solve` refuses a bad one.
    sites = len(instance.sites)
    output = OUTPUT_SECONDS + OUTPUT_SECONDS_PER_SITE * sites
    output += min(TIME_LINE_SECONDS_PER_SITE * sites, MOST_TIME_LINE_SECONDS)
    return max(time_limit - (time.monotonic() - began) - output, time_limit / 2)


def _level_table(front: Front) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    words = WORDING[front.objective]
    bound = words._replace(name="bound")
    for heading in ("level", "status", "service", words.heading, bound.heading, "gap"):
        table.add_column(heading, justify="left" if heading == "status" else "right")
    for row in front.levels:
        service = None if row.plan is None else front.plans[row.plan].service
        cells = ((service, ".2%"), (row.value, ",.1f"), (row.bound, ",.1f"), (row.gap, ".2%"))
        table.add_row(
            f"{row.level:g}",
            row.status,
            *("-" if value is None else format(value, style) for value, style in cells),
        )
    return table


def _highest_service(instance: Instance, front: Front) -> str:
    if not front.plans:
        return no_plan(front)
    found, bound = front.plans[-1].service, front.max_service_bound
    bound = None if bound is None or reaches(bound, 1) else bound
    if reaches(found, 1):
        return f"Highest service: {found:.2%}."
    no_other = "with one lane a truck " * (not instance.mixed_duties) + "no plan"
    network = Network.of(instance)
    advice = f" {MIXED_DUTIES_ADVICE}" * may_gain_by_mixing(network, front)
    if advice and (mixed := service_with_mixed_duties(network, front)):
        share = "all the demand" if reaches(mixed, 1) else f"at least {percent(mixed)}"
        advice = (
            f" That rule is the limit: the same trucks serve {share} if each can work several "
            "lanes: solve with --mixed-duties."
        )
    if bound is not None and reaches(found, bound):
        return f"Highest service: {found:.2%}, and {no_other} serves more.{advice}"
    proof = "" if bound is None else f"; {no_other} exceeds {bound:.2%}"
    return f"Highest service found: {found:.2%}{proof}.{advice}"


def _completeness(front: Front, was_asked: bool) -> Iterator[str]:
    if front.complete:
        yield "The front is complete."
    elif was_asked or front.complete_between:
        share = sum(end - start for start, end in front.complete_between)
        part = f", but is over {share:.1%} of the range of service" if share else ""
        yield f"The front is not proven complete{part}."


def _wide_gap(front: Front) -> Iterator[str]:
    """Only a method that gives bounds can do anything about it."""
    if front.max_service_bound is None or not front.plans:
        return
    advice = f"a --time-limit well above {math.ceil(front.seconds)} s would help"
    widest = max(front.levels, key=lambda row: row.gap or 0)
    if unknown := [f"{row.level:g}" for row in front.levels if row.status == "unknown"]:
        yield f"It is not known whether {', '.join(unknown)} can be reached: {advice}."
    elif (widest.gap or 0) > WIDE_GAP:
        yield f"The gap at level {widest.level:g} is still {widest.gap:.1%}: {advice}."
