"""What a solver named as `module:function` may spend."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from problem.search import DEFAULT_LEVELS


@dataclass(frozen=True)
class Budget:
    """`seconds` and `evaluations` are None where the suite sets no such limit.

    `levels` are the services at which the fuel gap is measured. Call `report` with (service,
    litres) pairs as they are found, to get a quality-over-time trace.
    """

    seconds: float | None = None
    evaluations: int | None = None
    levels: tuple[float, ...] = DEFAULT_LEVELS
    cores: int = 1
    report: Callable[[ArrayLike], None] = lambda points: None
    started: float = field(default_factory=time.monotonic)

    def spent(self, evaluations: int = 0) -> bool:
        """Whether the time is up, or this many evaluations are all that is allowed."""
        if self.evaluations is not None and evaluations >= self.evaluations:
            return True
        return self.seconds is not None and time.monotonic() - self.started >= self.seconds
