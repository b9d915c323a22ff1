"""A digest of all the source that a module can draw on."""

import ast
import hashlib
import importlib.util
from collections.abc import Iterator
from functools import cache
from pathlib import Path

# Imports are followed into these, and into the module's own package. Libraries go by version.
PACKAGES = ("benchmarks", "fleetfront", "generators", "mag", "milp", "problem")


@cache
def source_digest(module: str) -> str:
    """Changes with the module, and with any that it imports, directly or not."""
    followed = {*PACKAGES, module.partition(".")[0]}
    digests: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in digests:
            digests[name], imported = _read(name)
            waiting += [other for other in imported if other.partition(".")[0] in followed]
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _read(module: str) -> tuple[bytes, tuple[str, ...]]:
    """The digest of a module's file, and the modules that it imports."""
    path = _file_of(module)
    if path is None:
        raise FileNotFoundError(f"module {module} has no source file")
    source = path.read_bytes()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    return hashlib.sha256(source).digest(), tuple(_imports(ast.parse(source), package))


def _imports(node: ast.AST, package: str) -> Iterator[str]:
    """Imports inside a function are left out: compiled code sees only a module's globals."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        parent = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
        for alias in node.names:
            child = f"{parent}.{alias.name}"
            yield child if _file_of(child) else parent
    elif not isinstance(node, ast.FunctionDef | ast.expr):
        for inner in ast.iter_child_nodes(node):
            yield from _imports(inner, package)


def _file_of(module: str) -> Path | None:
    """Found without importing the module, whose package may be only half imported."""
    top, *rest = module.split(".")
    spec = importlib.util.find_spec(top)
    if spec is None or spec.origin is None:
        return None
    origin = Path(spec.origin)
    if not rest:
        return origin
    place = origin.parent.joinpath(*rest)
    if not place.parent.is_dir():
        return None
    # Names are matched exactly, as on Windows the class `Plan` would pass for `plan.py`.
    names = {path.name for path in place.parent.iterdir()}
    if f"{place.name}.py" in names:
        return place.with_suffix(".py")
    return place / "__init__.py" if place.name in names and place.is_dir() else None
