"""Filling in the page."""

from collections.abc import Sequence
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

import jinja2

from fleetfront.inputs.registrations import Registration
from fleetfront.outputs.objective import WORDS
from fleetfront.outputs.plans.remarks import co2e_scope
from fleetfront.outputs.report.data import page_data
from fleetfront.outputs.report.findings import findings
from fleetfront.outputs.report.reach import Reach
from fleetfront.plumbing import wording
from problem.front import Front
from problem.instance import Instance
from problem.network import Network

SCRIPTS = ("text.js", "charts.js", "panels.js", "timeline.js", "main.js")


def render(template: str, **values: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        amount=wording.amount, percent=wording.percent, counted=wording.counted
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template).render(style=_asset("style.css"), **values)


def report_html(
    instance: Instance, front: Front, registrations: Sequence[Registration] = ()
) -> str:
    network = Network.of(instance)
    reach, words = Reach.of(network), WORDS[front.objective]
    if not front.plans:
        return render(
            "no-plan.html.jinja", instance=instance, findings=findings(network, front, reach)
        )
    return render(
        "report.html.jinja",
        instance=instance,
        front=front,
        words=words,
        co2e_scope=co2e_scope(instance),
        **_fuel_words(instance),
        findings=findings(network, front, reach),
        data=page_data(network, front, reach, registrations),
        plotly=_plotly_script(),
        script="\n".join(map(_asset, SCRIPTS)),
    )


def _fuel_words(instance: Instance) -> dict[str, str]:
    returns = {bool(kind.empty_fuel_l_per_km) for kind in instance.vehicle_types}
    if True not in returns:
        return {"fuel_label": "loaded trips", "fuel_counts": "loaded trips only"}
    if False not in returns:
        return {"fuel_label": "with returns", "fuel_counts": "loaded trips and empty returns"}
    counts = "loaded trips, and the returns of the types that have an empty fuel use"
    return {"fuel_label": "some returns", "fuel_counts": counts}


def _asset(name: str) -> str:
    return (resources.files(__package__) / "page" / name).read_text(encoding="utf-8")


def _plotly_script() -> str:
    """Found without importing plotly, which takes longer than all the rest of the page."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("report.html needs the plotly package")
    script = Path(package.origin).parent / "package_data" / "plotly.min.js"
    return script.read_text(encoding="utf-8")
