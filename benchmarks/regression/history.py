"""The baseline's history, from git."""

import subprocess
from pathlib import Path

import matplotlib
from pydantic import ValidationError

from benchmarks.regression.baseline import Baseline
from benchmarks.reporting import style
from benchmarks.running.environment import git
from fleetfront import InputError

MOST_TICKS = 10


def read_history(path: Path) -> dict[str, Baseline]:
    """Each committed version, oldest first, by date and commit."""
    log = _git(path, "log", "--reverse", "--diff-filter=AM", "--format=%as %h", "--", path.name)
    history = {}
    for label in log.splitlines():
        text = _git(path, "show", f"{label.split()[1]}:./{path.name}")
        try:
            history[label] = Baseline.model_validate_json(text)
        except ValidationError:
            raise InputError(f"{path}: at {label} it is no baseline: name another file") from None
    if not history:
        raise InputError(f"{path}: git has no version of it: commit the baseline first")
    return history


def plot_history(history: dict[str, Baseline], out: Path) -> None:
    series: dict[str, dict[str, dict[int, float]]] = {}
    for at, baseline in enumerate(history.values()):
        for row in baseline.rows:
            missing = 1 - row.measures["hypervolume_ratio"].value
            series.setdefault(row.instance, {}).setdefault(row.method, {})[at] = missing
    looks = style.looks(dict.fromkeys(name for methods in series.values() for name in methods))
    ticks = range(len(history) - 1, -1, -(1 + len(history) // MOST_TICKS))
    labels = list(history)
    with matplotlib.rc_context(style.SETTINGS):
        figure, axes = style.panels(len(series))
        for each, (instance, methods) in zip(axes, series.items(), strict=True):
            for method, values in methods.items():
                each.plot(list(values), list(values.values()), **looks[method].line(method))
            each.set_xticks(ticks, [labels[at] for at in ticks], rotation=30, ha="right")
            each.set_title(instance)
            style.gap_axis(each, "hypervolume missing")
        style.save(style.shared_legend(figure, axes), out)


def _git(path: Path, *arguments: str) -> str:
    try:
        return git(path.parent, *arguments)
    except (OSError, subprocess.CalledProcessError):
        raise InputError(f"{path}: git cannot read its history: run this in a checkout") from None
