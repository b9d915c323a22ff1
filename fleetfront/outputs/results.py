"""The folder that `solve` writes."""

import csv
import io
from pathlib import Path

from fleetfront.plumbing.together import write_together
from problem.front import Front
from problem.instance import Instance

FRONT_FILE, INSTANCE_FILE = "front.json", "instance.json"


def write_results(instance: Instance, front: Front, folder: Path) -> list[Path]:
    """Write every file or, if anything fails, leave the folder as it was."""
    from fleetfront.outputs.plots.front import (
        front_png,  # Other commands need no matplotlib or jinja2.
    )
    from fleetfront.outputs.report.html import report_html

    contents = data_files(instance, front)
    contents["front.png"] = front_png(front)
    contents["report.html"] = report_html(instance, front).encode()
    return write_together(folder, contents)


def data_files(instance: Instance, front: Front) -> dict[str, bytes]:
    """The results without the pictures: all that `plan` and `check` need."""
    return {
        FRONT_FILE: front.to_json().encode(),
        "front.csv": _front_csv(front).encode(),
        INSTANCE_FILE: instance.to_json().encode(),
    }


def _front_csv(front: Front) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("plan", "service", "served_t", "fuel_l", "bound_l", "vehicles", "trips"))
    for index, plan in enumerate(front.plans):
        bound = min(front.bound_l(plan.service), plan.fuel_l)
        proven = round(bound, 9) if bound or not plan.fuel_l else None
        vehicles = sum(move.vehicles for move in plan.moves)
        trips = sum(move.trips for move in plan.moves)
        fuel = round(plan.fuel_l, 9)
        writer.writerow((index, plan.service, plan.served_t, fuel, proven, vehicles, trips))
    return text.getvalue()
