"""The folder that `solve` writes."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from fleetfront.inputs.registrations import Registration
from fleetfront.plumbing.grids.write import csv_text
from fleetfront.plumbing.guards import is_folder
from fleetfront.plumbing.together import Contents
from problem.front import Front, plan_totals
from problem.instance import Instance

FRONT_FILE, INSTANCE_FILE, REGISTRATIONS_FILE = "front.json", "instance.json", "registrations.csv"
FILES = (FRONT_FILE, "front.csv", INSTANCE_FILE, REGISTRATIONS_FILE, "front.png", "report.html")


def front_file(path: Path) -> Path:
    """Wherever a front is named, the folder that holds it will do."""
    return path / FRONT_FILE if is_folder(path) else path


def result_files(
    instance: Instance, front: Front, registrations: Sequence[Registration] = ()
) -> Contents:
    """The `data_files` and the pictures."""
    # Other commands need no matplotlib or jinja2.
    from fleetfront.outputs.plots.front import front_png
    from fleetfront.outputs.report.html import report_html

    return {
        **data_files(instance, front, registrations),
        "front.png": front_png(front),
        "report.html": report_html(instance, front, registrations).encode(),
    }


def data_files(
    instance: Instance, front: Front, registrations: Sequence[Registration] = ()
) -> Contents:
    """The results without the pictures: all that `plan` and `check` need."""
    named = csv_text([Registration._fields, *registrations]).encode() if registrations else None
    return {
        FRONT_FILE: front.to_json().encode(),
        "front.csv": _front_csv(front).encode(),
        INSTANCE_FILE: instance.to_json().encode(),
        REGISTRATIONS_FILE: named,
    }


def _front_csv(front: Front) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    rows = plan_totals(front)
    writer.writerow(("plan", *(rows[0] if rows else ())))
    for index, row in enumerate(rows):
        service, served_t, *rest = row.values()
        cells = (None if math.isnan(each) else round(each, 9) for each in rest)
        writer.writerow((index, service, served_t, *cells))
    return text.getvalue()
