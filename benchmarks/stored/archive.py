"""The runs of a published benchmark, in one compressed file that names no path."""

import re
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import model_validator

from benchmarks import stored
from benchmarks.stored.record import RunRecord, Store
from benchmarks.stored.results import FILE_NAME as INDEX_NAME
from benchmarks.stored.results import Results, read_results
from fleetfront import InputError
from problem.records import Record

FILE_NAME = "runs.json.xz"
FOLDERS = re.compile(r"(?<![\w.])(/[^/\s'\"]+)+/|\b[A-Za-z]:\\([^\\'\"]+\\)*")


class Archive(Record):
    """`records` are by the keys of the results' runs."""

    format: Literal["fleetfront-published"] = "fleetfront-published"
    version: Literal[1] = 1
    results: Results
    records: dict[str, RunRecord]

    @model_validator(mode="after")
    def _has_every_run(self) -> Self:
        if lacking := {entry.key for entry in self.results.runs} - self.records.keys():
            raise ValueError(f"records lacks the run {min(lacking)}")
        return self

    def without_paths(self) -> Self:
        return self.model_validate(_scrubbed(self.model_dump()))


def without_folders(text: str) -> str:
    return FOLDERS.sub("", text)


def _scrubbed(value: Any) -> Any:
    if isinstance(value, dict):
        # A description is written to be shown, and may hold a link.
        return {
            key: each if key == "description" else _scrubbed(each) for key, each in value.items()
        }
    if isinstance(value, list | tuple):
        return [_scrubbed(each) for each in value]
    return without_folders(value) if isinstance(value, str) else value


def read_archive(folder: Path) -> Archive:
    remedy = "run its suite again, and publish that with fleetfront-bench publish"
    if not (folder / FILE_NAME).exists():
        raise InputError(f"{folder}: it holds no published points ({FILE_NAME}): {remedy}")
    return stored.load(Archive, folder / FILE_NAME, remedy)


def read_runs(folder: Path) -> Archive:
    """Of a finished run's folder, or else of a published one."""
    is_published = any((folder / name).exists() for name in (FILE_NAME, "runs.csv"))
    if is_published and not (folder / INDEX_NAME).exists():
        return read_archive(folder)
    results, store = read_results(folder), Store(folder)
    return Archive(results=results, records={run.key: store.load(run.key) for run in results.runs})
