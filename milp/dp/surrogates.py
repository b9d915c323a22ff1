"""Surrogate constraints: weighted sums of the rows, which every plan that is wanted keeps to.

For each price vector, a label's priced cost is at most `ceiling`: the most of cost - price x
service over the wanted plans, plus the price of the fleet. docs/mathematics.md has the argument.
"""

from functools import cache

import numpy as np

from milp.dp.labels import Labels
from milp.dp.model import Model, is_cut_by
from milp.dp.prices import Line
from problem.arrays import Floats, Ints
from problem.jit import kernel

NEARBY_PRICES, SPREADS = 56, (0.03, 0.1, 0.3, 1.0)


class Surrogates:
    """The first is the line's own prices, and the rest are prices near them and the bare limits.

    A label's columns are its cost, its vehicles of the `counted` pools, and its cuts, negated.
    A plan is wanted if, for some row of `corners`, it serves those units on no more than that cost.
    """

    def __init__(self, model: Model, line: Line, counted: Ints, corners: Floats) -> None:
        pricing, network, bits = model.pricing, model.network, model.bits
        self.counted, counts = counted, network.pools.count[counted]
        units, cost = corners.T
        usual = line.prices[-1]
        if line.cost_weight:
            usual = min(usual, 2 * cost.max() / (units.max() * model.unit_t))
        usual = usual if usual > 0 else 1.0
        self._truck_cost = usual * network.type_capacity_t[network.pools.kind[counted]]
        self._unit_cost = usual * model.unit_t
        own = line.prices[np.r_[:bits, pricing.fleet_rows.start + counted, -1]]
        scale = np.concatenate([np.full(bits, usual), self._truck_cost, [usual]])
        near = (own + scale * _shakes(len(own))).clip(min=0)
        limits = np.eye(len(own))[bits:]
        prices = np.vstack([own, near, limits])
        weight = np.append(np.full(1 + len(near), line.cost_weight), np.zeros(len(limits)))
        self.plain = np.vstack([weight, prices[:, bits:-1].T])
        self.stock = np.minimum(prices[:, :bits], prices[:, -1:]) * model.unit_t
        self.service = prices[:, -1] * model.unit_t
        fleet = counts @ self.plain[1:]
        wanted = (np.outer(cost, weight) - np.outer(units, self.service)).max(axis=0)
        rounding = 1e-11 * (weight * np.abs(cost).max() + self.service * units.max() + fleet)
        self.ceiling = wanted + fleet + rounding + 1e-12
        self._weights: dict[tuple[int, ...], Floats] = {}

    def cost(self, labels: Labels) -> Floats:
        """By label and surrogate."""
        return _product(np.ascontiguousarray(labels.rows), self.weights(labels.scope))

    def weights(self, scope: tuple[int, ...]) -> Floats:
        """By column and surrogate.

        Each price from 0 to that of service cuts the origins whose stock is dearer, and a cut
        weighs as much of that range as gives it. That is what a tonne earns by the best loading.
        """
        if scope not in self._weights:
            is_cut = is_cut_by(np.arange(2 ** len(scope)), np.arange(len(scope)))[:, None]
            stock = self.stock[:, list(scope)]
            top = np.where(is_cut, stock, np.inf).min(axis=2, initial=np.inf)
            bottom = np.where(is_cut, 0, stock).max(axis=2, initial=0)
            cuts = (np.minimum(top, self.service) - bottom).clip(min=0)
            self._weights[scope] = np.ascontiguousarray(np.vstack([self.plain, cuts]))
        return self._weights[scope]

    def scale(self, scope: tuple[int, ...]) -> Floats:
        """About what one of each column is worth."""
        return np.concatenate([[1], self._truck_cost, np.full(2 ** len(scope), self._unit_cost)])


@cache
def _shakes(prices: int) -> Floats:
    rng, shape = np.random.default_rng(1), (NEARBY_PRICES, prices)
    spread = rng.choice(SPREADS, (NEARBY_PRICES, 1))
    shakes = rng.normal(size=shape) * (rng.random(shape) < 0.5) * spread
    return np.asarray(shakes[shakes.any(axis=1)])


@kernel
def _product(rows: Floats, weights: Floats) -> Floats:
    """numpy would share this out among threads that are not ours."""
    cost = np.zeros((len(rows), weights.shape[1]))
    for row in range(len(rows)):
        for column in range(rows.shape[1]):
            amount = rows[row, column]
            for surrogate in range(weights.shape[1]):
                cost[row, surrogate] += amount * weights[column, surrogate]
    return cost
