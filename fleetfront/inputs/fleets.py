"""Filling in what a source does not say about its trucks."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from pydantic import ValidationError

from fleetfront.plumbing.notes import listed, note, warn
from generators.families import TRUCKS
from problem.errors import InputError, describe, input_error
from problem.instance import Instance
from problem.limits import MAX_VEHICLES
from problem.records import Base, VehicleType

USUAL_SPEED_KMH = 50.0


def usual_fuel_l_per_km(capacity_t: float) -> float:
    """Interpolated between the generators' trucks."""
    payloads, rates = zip(*TRUCKS.values(), strict=True)
    return round(float(np.interp(capacity_t, payloads, rates)), 3)


def truck_of(text: str) -> VehicleType:
    """From ID,COUNT,TONNES[,L_PER_KM]."""
    try:
        name, count, capacity, *fuel = text.split(",")
        (rate,) = [*map(float, fuel)] or [usual_fuel_l_per_km(float(capacity))]
        truck = VehicleType(
            id=name.strip(), count=int(count), capacity_t=float(capacity), fuel_l_per_km=rate
        )
    except ValidationError as error:
        raise input_error(f"--truck {text}", describe(error)) from None
    except ValueError:
        raise InputError(
            f"--truck is {text!r}: write it as ID,COUNT,TONNES,L_PER_KM, like rigid,12,8.5,0.25"
        ) from None
    if not fuel:
        note(f"--truck {text}", f"assumed {rate:g} l/km, as is usual for the payload")
    return truck


def usual_truck(demands: Sequence[float]) -> str:
    """As `truck_of` reads it: one truck for each load, of the least size that takes any demand."""
    payloads = sorted(payload for payload, _ in TRUCKS.values())
    payload = next((each for each in payloads if each >= max(demands)), payloads[-1])
    count = sum(math.ceil(demand / payload) for demand in demands)
    return f"truck,{min(max(count, 1), MAX_VEHICLES)},{payload:g}"


def with_fleet_size(instance: Instance, size: int) -> Instance:
    """The same mix of types and of bases, with this many vehicles in all."""
    counts = [kind.count for kind in instance.vehicle_types]
    if not any(counts):
        raise InputError(f"--vehicles is {size}, but there is no fleet to scale: use --truck")
    fleet = [
        kind.model_copy(update={"count": count})
        for kind, count in zip(instance.vehicle_types, shares(size, counts), strict=True)
    ]
    changes = {"vehicle_types": fleet, "bases": rebased(instance.bases or (), fleet)}
    return Instance.from_dict(dict(instance) | changes, "--vehicles")


def rebased(bases: Sequence[Base], fleet: Sequence[VehicleType]) -> list[Base]:
    """Each type's trucks, spread over its bases in the old proportions."""
    old: dict[str, list[int]] = {}
    for base in bases:
        old.setdefault(base.type, []).append(base.count)
    new = {kind.id: iter(shares(kind.count, old[kind.id])) for kind in fleet if kind.id in old}
    if gone := [name for name in old if name not in new]:
        warn("--truck", f"dropped the bases of {listed(gone)}: use the same ids to keep them")
    return [b.model_copy(update={"count": next(new[b.type])}) for b in bases if b.type in new]


def shares(total: int, weights: list[int]) -> list[int]:
    running = list(accumulate(weights if any(weights) else [1] * len(weights)))
    ends = [round(total * count / running[-1]) for count in running]
    return [end - start for start, end in pairwise([0, *ends])]
