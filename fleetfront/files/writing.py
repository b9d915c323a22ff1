"""Writing instances."""

from pathlib import Path

from fleetfront.files.atomic import write_text
from problem.instance import Instance


def write_instance(instance: Instance, path: Path) -> None:
    write_text(path, instance.to_json())
