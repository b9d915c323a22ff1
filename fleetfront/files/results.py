"""The folder that `solve` writes."""

from pathlib import Path

from fleetfront.files.atomic import write_text
from problem.front import Front
from problem.instance import Instance


def write_results(instance: Instance, front: Front, folder: Path) -> list[Path]:
    write_text(folder / "instance.json", instance.to_json())
    write_text(folder / "front.json", front.to_json())
    return [folder / "instance.json", folder / "front.json"]
