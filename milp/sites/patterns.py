"""Patterns: the trips into one site. They are the columns of the decomposition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from problem.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Patterns:
    """`site` has a row for each pattern; the rest have one for each move, of pattern `owner`."""

    site: Ints
    owner: Ints
    lane: Ints
    kind: Ints
    trips: Ints
    tonnes: Floats

    def __len__(self) -> int:
        return len(self.site)

    @classmethod
    def none(cls) -> Self:
        nothing = np.empty(0, np.int64)
        return cls(nothing, nothing, nothing, nothing, nothing, np.empty(0))

    @classmethod
    def join(cls, parts: Sequence["Patterns"]) -> Self:
        offsets = np.cumsum([0] + [len(part) for part in parts[:-1]])
        return cls(
            np.concatenate([part.site for part in parts]),
            np.concatenate([part.owner + at for part, at in zip(parts, offsets, strict=True)]),
            np.concatenate([part.lane for part in parts]),
            np.concatenate([part.kind for part in parts]),
            np.concatenate([part.trips for part in parts]),
            np.concatenate([part.tonnes for part in parts]),
        )

    def take(self, chosen: Ints) -> "Patterns":
        """The chosen patterns, which must be distinct, in the order given."""
        place = np.full(len(self), -1)
        place[chosen] = np.arange(len(chosen))
        owner = place[self.owner]
        kept = owner >= 0
        moves = (self.lane[kept], self.kind[kept], self.trips[kept])
        return Patterns(self.site[chosen], owner[kept], *moves, self.tonnes[kept])

    def replacing(self, others: "Patterns") -> "Patterns":
        """Given one pattern for each site in order, use that of `others` wherever it has one."""
        if not len(others):
            return self
        both = Patterns.join([others, self])
        return both.take(np.unique(both.site, return_index=True)[1])

    def distinct(self) -> "Patterns":
        """Drop repeats, keeping the order. A clash of hashes would only lose one candidate."""
        grams = (self.tonnes * 1e6).round().astype(np.int64)
        mixed = ((self.lane * 1009 + self.kind) * 1_000_003 + self.trips) * 2_000_000_011 + grams
        key = self.site * 0x2545F4914F6CDD1D
        np.add.at(key, self.owner, mixed * (mixed ^ 0x5851F42D4C957F2D))
        return self.take(np.sort(np.unique(key, return_index=True)[1]))
