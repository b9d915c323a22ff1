"""Filling in what a source does not say about its trucks."""

from itertools import accumulate

import numpy as np

from generators.families import TRUCKS
from problem.errors import InputError
from problem.instance import Instance


def usual_fuel_l_per_km(capacity_t: float) -> float:
    """Interpolated between the generators' trucks."""
    payloads, rates = zip(*TRUCKS.values(), strict=True)
    return round(float(np.interp(capacity_t, payloads, rates)), 3)


def with_fleet_size(instance: Instance, size: int) -> Instance:
    """The same mix of types, with this many vehicles in all."""
    running = list(accumulate(kind.count for kind in instance.vehicle_types))
    if not running or not running[-1]:
        raise InputError(f"--vehicles is {size}, but there is no fleet to scale: use --truck")
    ends = [round(size * count / running[-1]) for count in running]
    fleet = [
        dict(kind) | {"count": end - start}
        for kind, start, end in zip(instance.vehicle_types, [0, *ends], ends, strict=False)
    ]
    return Instance.from_dict(dict(instance) | {"vehicle_types": fleet}, "--vehicles")
