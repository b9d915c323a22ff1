"""What programs rely on. Run as a script under a release, this prints that release's fixture."""

import inspect
import json

import typer
from pydantic import BaseModel

import benchmarks
import fleetfront
from benchmarks import cli as bench_cli
from benchmarks import peers, suite
from fleetfront import cli
from generators import FAMILIES

METHODS = ("exact", "exact-paper", "decomposition", "mag", "mag-plus")
GENERATED = (
    {"seed": 1},
    {"seed": 7, "points": 12, "rdcs": 2, "dcs": 3},
    {"seed": 2, "points": 9, "vehicles": 40, "tightness": 1.5},
)


def names():
    """Each public callable's parameters in order, and each record's fields, with defaults."""
    found = {}
    for module in (fleetfront, benchmarks, peers):
        for name in module.__all__:
            found |= _described(f"{module.__name__}.{name}", getattr(module, name))
    return found


def flags():
    return {
        f"{program} {name} {flag if flag.startswith('-') else f'argument {place}'}": _default(
            option
        )
        for program, app in (("fleetfront", cli.app), ("fleetfront-bench", bench_cli.app))
        for name, command in typer.main.get_command(app).commands.items()
        for place, option in enumerate(command.params)
        for flag in option.opts
    }


def parameters(load):
    models = {name: load(name).Parameters for name in METHODS}
    models |= {"peers": peers.algorithms.Settings, "suite": suite.Suite}
    models |= {"suite instance": suite.InstanceEntry, "suite method": suite.MethodEntry}
    return {f"{name} {key}": value for name in models for key, value in _fields(models[name])}


def hashes(families):
    return {
        family: [fleetfront.generate(family, **options).sha256 for options in GENERATED]
        for family in families
    }


def _described(name, thing):
    if not inspect.isclass(thing):
        return {name: _signature(thing)}
    found = {name: []}
    if issubclass(thing, BaseModel):
        found |= {f"{name}.{key}": [default] for key, default in _fields(thing)}
    elif not issubclass(thing, Exception):
        found[name] = _signature(thing)
    for key in (key for key in vars(thing) if not key.startswith(("_", "model_"))):
        member = getattr(thing, key)
        found[f"{name}.{key}"] = _signature(member) if inspect.isroutine(member) else []
    return found


def _signature(function):
    shown = []
    for each in inspect.signature(function).parameters.values():
        default = "" if each.default is each.empty else f"={_plain(each.default)}"
        shown.append(f"{each.kind.name.lower()} {each.name}{default}")
    return shown


def _fields(model):
    for key, field in model.model_fields.items():
        yield (
            key,
            "required"
            if field.is_required()
            else _plain(field.get_default(call_default_factory=True)),
        )


def _default(option):
    return "required" if option.required else _plain(option.default)


def _plain(value):
    return "..." if callable(value) else str(value)


if __name__ == "__main__":
    import sys
    from importlib import import_module

    load = import_module(sys.argv[1]).load  # The module that loads methods, which has moved.
    parts = {"names": names(), "flags": flags(), "parameters": parameters(load)}
    print(json.dumps(parts | {"hashes": hashes(FAMILIES)}, indent=1))
