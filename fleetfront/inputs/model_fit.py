"""Saying when an instance is not the kind of work that the model plans."""

import numpy as np

from fleetfront.plumbing.wording import amount, counted, percent
from problem.instance import Instance

# Where ten drops fit on one truck, a real fleet would carry them together.
SMALL_DROP_SHARE = 0.1


def misfit(instance: Instance) -> str | None:
    """What to tell the user if the drops are parcels for multi-stop rounds, and otherwise None."""
    drops = [point.demand_t for point in instance.demand_points if point.demand_t > 0]
    kinds = sorted(instance.vehicle_types, key=lambda kind: kind.capacity_t)
    # Only the smallest trucks count, one a drop: the large ones may be there for the trunk runs.
    payloads = np.repeat([k.capacity_t for k in kinds], [min(k.count, len(drops)) for k in kinds])
    if not len(payloads):
        return None
    drop, payload = float(np.median(drops)), float(np.median(payloads[: len(drops)]))
    if drop >= SMALL_DROP_SHARE * payload:
        return None
    needs = "a trip" if instance.mixed_duties else "a truck"
    return (
        f"A typical drop is {amount(drop)} t, only {percent(drop / payload)} of a "
        f"{amount(payload)} t payload, and here each drop takes {needs} of its own. This looks "
        "like multi-stop work, which the model does not plan, so it overstates the trucks and fuel "
        "needed. Use a vehicle routing tool, or make each round's drops one demand point."
    )


def too_few_trucks(instance: Instance) -> str | None:
    """What to tell the user if some points must go without, however much the trucks hold."""
    drops = sorted(point.demand_t for point in instance.demand_points if point.demand_t > 0)
    trucks = sum(kind.count for kind in instance.vehicle_types)
    if instance.mixed_duties or not 0 < trucks < len(drops):
        return None
    held = sum(kind.count * kind.capacity_t for kind in instance.vehicle_types)
    return (
        f"A truck serves one lane for the day, so {counted(trucks, 'truck')} can reach at most "
        f"{trucks:,} of {len(drops):,} points ({percent(sum(drops[-trucks:]) / sum(drops))} of the "
        f"demand). The fleet holds {amount(held)} t, for {amount(sum(drops))} t of orders. "
        "With --mixed-duties, a truck may serve several."
    )
