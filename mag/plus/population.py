"""The population, one individual for each target service, and the children that it has."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from mag.plus.archive import Archive
from mag.plus.child import Individual, Schedule
from mag.plus.compiled import Table
from mag.plus.costs import Costs
from mag.plus.model import Model
from mag.plus.parameters import Parameters

K = dict(
    gain=0.3,
    gain0=0.6,
    heat=0.1,
    expl=0.8,
    trade=0.6,
    ptrade=0.5,
    cross=0.5,
    own=0.3,
    rounds=60,
    between=10,
    short=0.25,
    reach=0.1,
    minev=500,
    hot=10,
    ex=30,
    first=4,
)


class Population:
    """Targets are the levels asked for, and enough others to spread prices over the front."""

    def __init__(
        self, model: Model, levels: Iterable[float], parameters: Parameters, seed: int
    ) -> None:
        self.model, self.parameters = model, parameters
        self.costs, self.rng = Costs(model), np.random.default_rng(seed)
        network, asked = model.network, np.array([*levels, 1.0])
        spread = [at for at in (0.1, 0.3, 0.5, 0.7, 0.9) if np.abs(asked - at).min() > 0.05]
        targets = np.append(asked, spread) * network.total_demand_t
        self.targets = np.unique(targets[targets > 0].clip(max=model.reachable_t))
        self.size = len(model.destinations)
        no_prices = np.zeros(network.n_types + network.n_origins)
        self.members = [
            Individual(target, model.no_genes, np.append(price, no_prices))
            for target, price in zip(self.targets, self.costs.marginal(self.targets), strict=True)
        ]
        self.ages = np.zeros(len(self.members), np.int64)
        # A point's region is its nearest origin's.
        self.region = np.arange(network.n_sites)
        points = model.destinations[model.destinations >= network.n_origins]
        self.region[points] = model.lanes["origin"][model.sites["first_lane"][points]]

    def children(self, archive: Archive) -> Iterator[tuple[int | None, Individual, Schedule]]:
        """One generation. Each child comes with the member that it will replace, if any."""
        rng, highest = self.rng, archive.served[archive.top]
        for index in self._parents(highest + archive.slack_t):
            member, age = self.members[index], int(self.ages[index])
            if rng.random() >= K["own"]:
                member = replace(member, genes=archive.reaching(member.target_t))
            trades = age < 5 or rng.random() < K["ptrade"]
            child = member if trades else self._crossed(member, archive)
            yield index, child, self._schedule(child, age, trades, 1)
        prices = np.array([member.prices for member in self.members]).T
        for target in rng.uniform(0, highest, K["between"] if highest > 0 else 0):
            between = np.array([np.interp(target, self.targets, each) for each in prices])
            child = self._crossed(Individual(target, archive.reaching(target), between), archive)
            yield None, child, self._schedule(child, int(self.ages.max()), False, K["short"])

    def succeed(self, index: int, child: Individual) -> None:
        self.members[index] = child
        self.ages[index] += 1

    def _parents(self, highest_t: float) -> list[int]:
        """The highest target and the youngest others, of those reached or next to be reached."""
        last = len(self.members) - 1
        within = np.searchsorted(self.targets, highest_t) + 1 if self.ages[last] > 1 else last
        others = self.rng.permutation(min(within, last))
        return [last, *others[np.argsort(self.ages[others], kind="stable")][:15].tolist()]

    def _crossed(self, first: Individual, archive: Archive) -> Individual:
        """Take some regions, or some single sites, from a mate of about the same service."""
        rng, highest = self.rng, archive.served[archive.top]
        if not self.parameters.crossover or rng.random() >= K["cross"]:
            return first
        spread = K["reach"] * highest * min((10 / self.size) ** 0.5, 1)
        mate = archive.reaching(rng.normal(min(first.target_t, highest), spread))
        from_mate = rng.random(len(self.region)) < 0.5
        if self.size > 100 or rng.random() < 0.5:
            from_mate = from_mate[self.region]

        def part(genes: Table, of_mate: bool) -> Table:
            return genes[from_mate[self.model.lanes["site"][genes["lane"]]] == of_mate]

        return replace(first, genes=np.concatenate([part(first.genes, False), part(mate, True)]))

    def _schedule(self, child: Individual, age: int, trades: bool, effort: float) -> Schedule:
        """Searches start short, so that a whole front is there early, and double with age."""
        rng, given, size = self.rng, self.parameters, self.size
        random = int(rng.integers(2**63))
        if not given.local_search:
            return Schedule(max(size // 10, 4), 0, 0.0, 1.0, np.inf, 1.0, random)
        evaluations = max(
            int(min(K["first"] * 2 ** min(age, 10), K["rounds"]) * effort * size), K["minev"]
        )
        trading = int(K["trade"] * evaluations) if trades and given.prices else 0
        heat = (
            K["heat"]
            * child.prices[0]
            * self.costs.load_t
            * rng.random() ** 2
            * min(K["hot"] / size, 1)
        )
        return Schedule(
            evaluations=evaluations,
            trading=trading,
            gain=max(K["gain0"] * 0.7**age, K["gain"] * rng.random() ** 2),
            first_trust=1.0 if trading or size > 100 else rng.uniform(0.05, 1),
            heat=heat if given.annealing else 0.0,
            exploring=K["expl"] * min((K["ex"] / size) ** 0.5, 1) if given.exploration else 0.0,
            random=random,
        )
