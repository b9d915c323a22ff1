"""Solvers named as `module:function`: finding their source, and loading it on any machine."""

import importlib
import importlib.util
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.running.environment import digest
from fleetfront import InputError
from fleetfront.plumbing.shadowing import shadows

NAME = re.compile(r"\w+(\.\w+)*:\w+")


@dataclass(frozen=True)
class Source:
    """A solver's files, by their paths under `root`. Of those that are not sent, only `hashes`."""

    root: str
    files: dict[str, bytes]
    hashes: tuple[str, ...] = ()

    @property
    def version(self) -> str:
        return digest({name: data.hex() for name, data in self.files.items()}, self.hashes)

    def place(self, scratch: Path) -> Path:
        """`root` if the files are there; on another machine, a copy of those that were sent."""
        root = Path(self.root)
        if root.is_dir() and all(_holds(root / name, data) for name, data in self.files.items()):
            return root
        root = scratch / self.version
        root.mkdir(exist_ok=True)
        for name, data in self.files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(data)
            (root / name).chmod(0o700)
        return root


def find_source(solver: str, suite_folder: Path) -> Source | None:
    """Look beside the suite, in the current folder, then among installed packages."""
    if not NAME.fullmatch(solver):
        raise InputError(f"solver is {solver!r}: write it as module:function, with no .py")
    module = solver.partition(":")[0]
    if module.startswith("benchmarks.peers"):
        if importlib.util.find_spec("pymoo") is None:
            raise InputError(f"{solver} needs pymoo: in the checkout, run pip install '.[peers]'")
        return None
    top, *inner = module.split(".")
    roots = [suite_folder.resolve(), Path.cwd()]
    if spec := importlib.util.find_spec(top):
        places = spec.submodule_search_locations or [spec.origin or ""]
        roots += [Path(place).parent for place in places]
    for root in roots:
        stem = root.joinpath(top, *inner)
        if stem.with_suffix(".py").is_file() or (stem / "__init__.py").is_file():
            paths = sorted([*root.glob(f"{top}.py"), *root.glob(f"{top}/**/*.py")])
            files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
            return Source(str(root), files)
    raise InputError(
        f"solver is {solver!r}, but module {module} was not found: put it beside the suite file, "
        "or install it"
    )


def load_solver(solver: str, source: Source | None, scratch: Path) -> Callable[..., Any]:
    """Import the function, and call its module's `warm_up` if it has one."""
    module_name, _, function_name = solver.partition(":")
    with nullcontext() if source is None else _importing_from(str(source.place(scratch))):
        module = importlib.import_module(module_name)
    function: Callable[..., Any] = getattr(module, function_name)
    if hasattr(module, "warm_up"):
        module.warm_up()
    return function


@contextmanager
def _importing_from(folder: str) -> Iterator[None]:
    """Only meanwhile does the folder come first, and its milp.py, say, take the place of ours."""
    ours = {name: importlib.import_module(name) for name in shadows([folder])}
    for name in ours:
        del sys.modules[name]
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        sys.modules.update(ours)
        sys.path.remove(folder)
        if folder not in sys.path:
            sys.path.append(folder)  # For what the solver imports later.


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.read_bytes() == data
