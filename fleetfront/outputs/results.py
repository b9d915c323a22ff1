"""The folder that `solve` writes."""

import csv
import io
import math
from pathlib import Path

from fleetfront.plumbing.together import write_together
from problem.front import Front, plan_totals
from problem.instance import Instance

FRONT_FILE, INSTANCE_FILE = "front.json", "instance.json"


def write_results(instance: Instance, front: Front, folder: Path) -> list[Path]:
    """Write every file or, if anything fails, leave the folder as it was."""
    # Other commands need no matplotlib or jinja2.
    from fleetfront.outputs.plots.front import front_png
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
    for index, row in enumerate(plan_totals(front)):
        service, served_t, fuel_l, bound_l, *counts = row.values()
        proven = None if math.isnan(bound_l) else round(bound_l, 9)
        writer.writerow((index, service, served_t, round(fuel_l, 9), proven, *counts))
    return text.getvalue()
