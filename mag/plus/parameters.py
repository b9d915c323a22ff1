"""The settings of `mag-plus`. The switches are for ablation: each turns one part off."""

from pydantic import Field

from problem.records import Record


class Parameters(Record):
    evaluations: int | None = Field(None, strict=True, ge=1)
    local_search: bool = True
    prices: bool = True
    exploration: bool = True
    crossover: bool = True  # Accepted for programs that set it. There is no crossover.
