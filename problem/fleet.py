"""Which trucks can be had where: pools, and the types that a site lets in."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from problem.arrays import Bools, Ints, find_sorted
from problem.instance import Instance

ANYWHERE = -1


@dataclass(frozen=True, eq=False)
class Pools:
    """A pool is the trucks of one type at one base, or of a type whose `site` is `ANYWHERE`.

    They are sorted by type and site, so without bases a pool's number is its type's.
    """

    kind: Ints
    site: Ints
    count: Ints
    _keys: Ints
    _is_based: Bools
    _width: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        kinds, origins = instance.vehicle_types, (*instance.rdcs, *instance.dcs)
        kind_index = {kind.id: index for index, kind in enumerate(kinds)}
        site_index = {site.id: index for index, site in enumerate(origins)}
        rows = [(kind_index[b.type], site_index[b.site], b.count) for b in instance.bases or ()]
        is_based = np.zeros(len(kinds), np.bool_)
        is_based[[row[0] for row in rows]] = True
        rows += [(at, ANYWHERE, kinds[at].count) for at in np.flatnonzero(~is_based).tolist()]
        kind, site, count = np.array(sorted(rows), np.int64).reshape(-1, 3).T.copy()
        width = len(origins) + 1
        return cls(kind, site, count, kind * width + site, is_based, width)

    def __len__(self) -> int:
        return len(self.kind)

    def find(self, origin: Ints, kind: Ints) -> Ints:
        """The pool that a type's trips from an origin draw on; -1 if it is based elsewhere."""
        if not self._is_based.any():
            return np.asarray(kind + np.zeros_like(origin))
        site = np.where(self._is_based[kind], origin, ANYWHERE)
        return find_sorted(self._keys, kind * self._width + site)


@dataclass(frozen=True, eq=False)
class Access:
    """Sites with the same `allowed_types` share a `rule`; rule 0 lets every type in."""

    rule: Ints
    _keys: Ints
    _width: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        index = {kind.id: number for number, kind in enumerate(instance.vehicle_types)}
        rules: dict[frozenset[str] | None, int] = {None: 0}
        rule = [0] * len(instance.rdcs)
        for tier in (instance.dcs, instance.demand_points):
            for site in tier:
                names = None if site.allowed_types is None else frozenset(site.allowed_types)
                rule.append(rules.setdefault(names, len(rules)))
        keys = [at * len(index) + index[name] for each, at in rules.items() for name in each or ()]
        return cls(np.array(rule, np.int64), np.array(sorted(keys), np.int64), len(index))

    def allows(self, site: Ints, kind: Ints) -> Bools:
        rule = self.rule[site]
        return np.asarray((rule == 0) | (find_sorted(self._keys, rule * self._width + kind) >= 0))
