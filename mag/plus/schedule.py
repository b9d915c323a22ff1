"""How a child is to be improved. Children differ, since no one setting suits every network."""

from typing import NamedTuple

from numpy.random import Generator

from mag.plus.costs import Costs
from mag.plus.parameters import Parameters

# A search visits each site so many times: few at first, to have a whole front early.
FIRST_ROUNDS, MOST_ROUNDS, FEWEST_EVALUATIONS = 4, 40, 400
TRADING_SHARE = 0.6
FIRST_GAIN, GAIN_DECAY, LATER_GAIN = 0.8, 0.6, 0.25
# A child between the members has borrowed prices that need only a touch, and a share of the effort.
BETWEEN_TRADING, BETWEEN_GAIN = 0.35, 0.05
TRADING_EFFORT, POLISHING_EFFORT = 0.17, 0.1
# The share of changes that explore, in networks of up to so many sites.
EXPLORING, FEW_SITES = 0.8, 80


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
    """Draws schedules for a network that takes `size` visits to go round."""

    def __init__(self, parameters: Parameters, size: int, costs: Costs, rng: Generator) -> None:
        self.parameters, self.size, self.costs, self.rng = parameters, size, costs, rng

    def for_member(self, age: int, trades: bool) -> Schedule:
        """`age` counts the searches that the child's prices have been through."""
        gain = max(FIRST_GAIN * GAIN_DECAY**age, LATER_GAIN * self.rng.random() ** 2)
        return self._draw(age, 1.0, TRADING_SHARE * trades, gain)

    def between(self, age: int, trades: bool) -> Schedule:
        effort = TRADING_EFFORT if trades else POLISHING_EFFORT
        return self._draw(age, effort, BETWEEN_TRADING * trades, BETWEEN_GAIN)

    def _draw(self, age: int, effort: float, trading: float, gain: float) -> Schedule:
        rng, given, size = self.rng, self.parameters, self.size
        random = int(rng.integers(2**63))
        if not given.local_search:  # Only mutation: a few changes, all of them kept.
            return Schedule(max(size // 10, 4), 0, 0, 0.0, 1.0, 1, 1.0, random)
        rounds = min(FIRST_ROUNDS * 2 ** min(age, 10), MOST_ROUNDS)
        evaluations = max(int(rounds * effort * size), FEWEST_EVALUATIONS)
        # With many sites, chance seldom picks ones that belong together.
        exploring = EXPLORING * max(min(FEW_SITES / size, 1) ** 0.5, self.costs.dc_lumpiness)
        return Schedule(
            evaluations=evaluations + size,
            trading=int(trading * evaluations),
            closing=size,
            gain=gain,
            first_trust=1.0 if trading or size > 100 else rng.uniform(0.05, 1),
            keeps_all=0,
            exploring=exploring if given.exploration else 0.0,
            random=random,
        )
