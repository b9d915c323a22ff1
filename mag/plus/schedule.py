"""How a child is to be improved. Children differ, since no one setting suits every network."""

from typing import NamedTuple

from numpy.random import Generator

from mag.plus.costs import Costs
from mag.plus.parameters import Parameters

# A search visits each site so many times: few at first, to have a whole front early.
FIRST_ROUNDS, MOST_ROUNDS, FEWEST_EVALUATIONS = 4, 60, 400
TRADING_SHARE = 0.6
FIRST_GAIN, GAIN_DECAY, LATER_GAIN = 0.6, 0.7, 0.3
EXPLORING = 0.8


class Schedule(NamedTuple):
    """The course of a local search. Each field is copied to the same field of `tables.WORK`."""

    evaluations: int
    trading: int  # How many of them come first, at moving prices.
    closing: int  # How many come last, to meet the target at any cost.
    gain: float  # How fast prices move at first.
    first_trust: float  # How far prices count when settling starts.
    keeps_all: int  # 1 to keep changes for the worse too, which is mutation without a search.
    exploring: float  # The share of changes, while settling, that span several sites.
    random: int


class Scheduler:
    """Draws schedules for a network of `size` destinations."""

    def __init__(self, parameters: Parameters, size: int, costs: Costs, rng: Generator) -> None:
        self.parameters, self.size, self.costs, self.rng = parameters, size, costs, rng

    def draw(self, age: int, trades: bool, effort: float = 1.0) -> Schedule:
        """`age` counts the searches that the child's prices have been through."""
        rng, given, size = self.rng, self.parameters, self.size
        random = int(rng.integers(2**63))
        if not given.local_search:  # Only mutation: a few changes, all of them kept.
            return Schedule(max(size // 10, 4), 0, 0, 0.0, 1.0, 1, 1.0, random)
        rounds = min(FIRST_ROUNDS * 2 ** min(age, 10), MOST_ROUNDS)
        evaluations = max(int(rounds * effort * size), FEWEST_EVALUATIONS)
        trading = int(TRADING_SHARE * evaluations) if trades else 0
        # With many sites, chance seldom picks ones that belong together.
        exploring = EXPLORING * max(min(30 / size, 1) ** 0.5, self.costs.dc_lumpiness)
        return Schedule(
            evaluations=evaluations + size,
            trading=trading,
            closing=size,
            gain=max(FIRST_GAIN * GAIN_DECAY**age, LATER_GAIN * rng.random() ** 2),
            first_trust=1.0 if trading or size > 100 else rng.uniform(0.05, 1),
            keeps_all=0,
            exploring=exploring if given.exploration else 0.0,
            random=random,
        )
