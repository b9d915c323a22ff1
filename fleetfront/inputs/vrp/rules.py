"""A benchmark's vehicle depots as bases, and its route durations as shifts."""

import math
from collections import Counter
from pathlib import Path

from fleetfront.inputs.fleets import shares
from fleetfront.inputs.vrp.benchmark import Benchmark
from fleetfront.plumbing.notes import note
from problem.errors import InputError
from problem.instance import Instance


def with_vehicle_rules(
    instance: Instance, source: Benchmark, tonnes: float, hours: float, path: Path
) -> Instance:
    """A type is spread as the file's vehicles of its size are, or else as all of them."""
    if not source.vehicles or any(v.depot not in (None, *source.depots) for v in source.vehicles):
        raise InputError(
            f"{path}: {' and '.join(source.rule_names)} should have a number for each vehicle, "
            "and name only nodes of DEPOT_SECTION: correct the file, or leave out --rules"
        )
    fleet, bases = [], []
    for kind in instance.vehicle_types:
        alike = [
            v for v in source.vehicles if math.isclose((v.capacity or 0) * tonnes, kind.capacity_t)
        ]
        mix = Counter((vehicle.duration, vehicle.depot) for vehicle in alike or source.vehicles)
        counts = dict(zip(mix, shares(kind.count, list(mix.values())), strict=True))
        durations = dict.fromkeys(duration for duration, _ in mix)
        for duration in durations:
            shift_h = float(f"{duration * hours:.12g}") if duration else None
            name = kind.id + (f"-{shift_h:.6g}h" if shift_h and len(durations) > 1 else "")
            at = {depot: count for (each, depot), count in counts.items() if each == duration}
            fleet.append(dict(kind) | {"id": name, "count": sum(at.values()), "shift_h": shift_h})
            bases += [
                {"site": source.ids[depot], "type": name, "count": count}
                for depot, count in at.items()
                if depot is not None
            ]
    note(path, f"kept {' and '.join(source.rule_names)}, in the file's proportions")
    return Instance.from_dict(dict(instance) | {"vehicle_types": fleet, "bases": bases}, str(path))
