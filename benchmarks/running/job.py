"""One run, complete in itself, so that it can be sent to a machine that shares no disk."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from benchmarks.running.environment import digest, versions
from benchmarks.running.own_solver import Source

UNTIMED_KILL_AFTER = 900.0


@dataclass(frozen=True)
class Job:
    instance_json: str
    instance_sha256: str
    solver: str
    code: str
    parameters: dict[str, Any]
    levels: tuple[float, ...]
    seed: int = 1
    source: Source | None = None
    command: tuple[str, ...] | None = None
    seconds: float | None = None
    evaluations: int | None = None
    kill_after: float | None = None
    cores: int = 1
    populations: tuple[int, ...] = ()
    keep_plans: bool = False
    complete: bool = False

    @cached_property
    def key(self) -> str:
        """Everything that can change what the run stores."""
        identity = (self.instance_sha256, self.solver, self.parameters, self.seed)
        budget = (self.levels, self.complete, self.seconds, self.evaluations, self.cores)
        code = (self.code, self.source and self.source.version, self.command, versions())
        return digest(identity, budget, code, self.populations, self.keep_plans)

    @property
    def solver_seed(self) -> int:
        """Independent of order and machine. Variants of one solver share their random numbers."""
        return int(digest(self.instance_sha256, self.solver, self.seed), 16) % 2**31

    @property
    def patience(self) -> float:
        """Seconds after which the run counts as hung."""
        return self.kill_after or (2 * self.seconds + 10 if self.seconds else UNTIMED_KILL_AFTER)
