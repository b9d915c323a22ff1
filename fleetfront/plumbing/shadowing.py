"""Our packages have everyday names, which a file beside a user's script takes first."""

from collections.abc import Sequence
from importlib.machinery import PathFinder
from pathlib import Path

PACKAGES = ("problem", "generators", "milp", "mag")


def shadows(folders: Sequence[str] | None = None) -> dict[str, Path]:
    """What takes the place of each of our packages in these folders, or on the import path."""
    found = {}
    for name in PACKAGES:
        spec = PathFinder.find_spec(name, folders)
        if spec and spec.origin:
            path = (
                Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)
            )
            # Any copy of Fleetfront has its packages side by side.
            if not (path.is_dir() and (path.parent / "fleetfront" / "py.typed").exists()):
                found[name] = path
    return found


def refuse_shadows() -> None:
    if hiding := " and ".join(map(str, shadows().values())):
        raise ImportError(f"Fleetfront has a package with the name of your {hiding}: rename yours")
