"""The inputs of Algorithm 1. The defaults are those of section 5, where the paper gives one."""

from typing import Annotated

from pydantic import Field

from problem.records import Number, Record

Share = Annotated[Number, Field(ge=0, le=1)]


class Parameters(Record):
    population: int = Field(100, strict=True, ge=1, le=10_000)  # N_p
    offspring: int = Field(500, strict=True, ge=1, le=10_000)  # N_o
    generations: int = Field(10, strict=True, ge=0)  # G
    elite_probability: Share = 0.5  # q
    mutation_probability: Share = 0.25  # q_m
    first_cut: Share = 0.75  # r_c, as a share of the fleet, for the first child
    second_cut: Share = 0.25  # and for the second.
    # Section 4.4 leaves these two open.
    neighbours: int = Field(10, strict=True, ge=1, le=1_000)
    local_iterations: int = Field(5, strict=True, ge=0)
    # Only the lanes from so many RDCs, and so many DCs, into each site.
    nearest_rdcs: int | None = Field(None, strict=True, ge=1)
    nearest_dcs: int | None = Field(None, strict=True, ge=0)
    # Return the best of all that was evaluated, and not of the last population.
    archive: bool = Field(False, strict=True)
