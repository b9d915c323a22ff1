"""A plan as tables to hand out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from fleetfront.inputs.registrations import Registration
from fleetfront.outputs.plans.remarks import co2e_scope
from fleetfront.outputs.plans.trucks import (
    Run,
    Shuttle,
    Trip,
    Truck,
    all_runs,
    opening_stock_t,
    trucks,
)
from fleetfront.outputs.plans.usage import Usage
from fleetfront.plumbing.grids.write import Value, csv_text, write_workbook
from fleetfront.plumbing.guards import MAX_CELLS
from fleetfront.plumbing.notes import note
from fleetfront.plumbing.together import write_together
from problem.network import Network
from problem.plan import Plan

Rows = list[tuple[Value, ...]]

TRUCKS, TRIPS = "trucks", "trips"
TRUCK_HEADINGS = (
    *("truck", "type", "from", "to", "trips", "tonnes", "loads_t", "departures", "arrivals"),
    *("window", "distance_km", "fuel_l", "fuel_with_returns_l", "co2e_kg", "base", "duty_h"),
)
TRIP_HEADINGS = (
    *("truck", "type", "trip", "from", "to", "departure", "arrival", "return", "window"),
    *("load_t", "driven_km"),
)
# A cell lists a value for each trip. A longer list than this shows only its start and end.
JOINT, GAP, MOST_LISTED = "|", "...", 100


def plan_tables(
    network: Network, plan: Plan, co2e_kg_per_l: float, registrations: Sequence[Registration] = ()
) -> dict[str, Rows]:
    """Each table's first row is its header."""
    fleet, usage = trucks(network, plan, registrations), Usage.of(network, plan)
    stock = opening_stock_t(network, fleet)
    rows = [_truck_row(truck, run, co2e_kg_per_l) for truck in fleet for run in truck.runs]
    tables: dict[str, Rows] = {TRUCKS: [TRUCK_HEADINGS, *rows]}
    if network.has_rates:
        costs: list[Value] = ["cost", *_costs(network, fleet)]
        tables[TRUCKS] = [(*row, cost) for row, cost in zip(tables[TRUCKS], costs, strict=True)]
    if (trips := sum(move.trips for move in plan.moves)) * len(TRIP_HEADINGS) < MAX_CELLS:
        tables[TRIPS] = [TRIP_HEADINGS, *_trip_rows(fleet)]
    else:
        note(f"table {TRIPS}", f"left out, as {trips:,} rows are too many to read back")
    return tables | {
        "summary": _summary(network, plan, fleet, co2e_kg_per_l, sum(stock.values())),
        "facilities": list(_facilities(fleet)),
        "dcs": list(_dcs(network, usage, stock)),
        "unserved": list(_unserved(network, usage)),
    }


def write_tables(tables: dict[str, Rows], path: Path) -> list[Path]:
    """One workbook; or the trucks in the CSV file named, and each other table beside it."""
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, tables)
        return [path]
    names = {name: f"{path.stem}-{name}{path.suffix}" for name in tables} | {TRUCKS: path.name}
    contents = {names[name]: csv_text(rows).encode() for name, rows in tables.items()}
    return write_together(path.parent, contents)


def clock(hours: float) -> str:
    """To the minute. One in the morning of the next day is 25:00."""
    minutes = round(60 * hours)
    return f"{minutes // 60:02}:{minutes % 60:02}" if minutes < 60_000 else f"{hours:.2f} h"


def window(shuttle: Shuttle) -> str:
    return f"{clock(shuttle.opens_h)}-{clock(shuttle.closes_h)}"


def _truck_row(truck: Truck, run: Run, co2e_kg_per_l: float) -> tuple[Value, ...]:
    def each_trip(show: Callable[[Trip], str]) -> str:
        shown = range(run.trips) if run.trips <= MOST_LISTED else (0, 1, None, run.trips - 1)
        return f" {JOINT} ".join(GAP if at is None else show(run.trip(at)) for at in shown)

    loads = each_trip(lambda trip: f"{round(trip.load_t, 6):.15g}")
    return (
        *(truck.name, truck.type, truck.origin, run.destination, run.trips, run.tonnes),
        loads if run.trips > 1 else run.tonnes,
        each_trip(lambda trip: clock(trip.departure_h)),
        each_trip(lambda trip: clock(trip.arrival_h)),
        window(run.shuttle),
        round(run.shuttle.km, 2),
        round(run.fuel_l, 4),
        round(run.fuel_with_returns_l, 4),
        round(run.co2e_kg(co2e_kg_per_l), 4),
        truck.base,
        round(truck.duty_h, 4),
    )


def _costs(network: Network, fleet: list[Truck]) -> Iterator[float]:
    """Of each run. A truck's first has its day rate too."""
    for truck in fleet:
        day = network.instance.vehicle_types[network.type_index[truck.type]].cost_per_day or 0
        yield from (round(run.cost + day * (at == 0), 4) for at, run in enumerate(truck.runs))


def _trip_rows(fleet: list[Truck]) -> Iterator[tuple[Value, ...]]:
    for truck in fleet:
        for number, trip in enumerate(truck.trips(), 1):
            yield (
                *(truck.name, truck.type, number, truck.origin, trip.destination),
                *map(clock, (trip.departure_h, trip.arrival_h, trip.return_h)),
                window(trip.shuttle),
                round(trip.load_t, 9),
                round(2 * trip.shuttle.km, 1),
            )


def _summary(
    network: Network, plan: Plan, fleet: list[Truck], co2e_kg_per_l: float, stock_t: float
) -> Rows:
    runs = all_runs(fleet)
    with_returns_l = sum(run.fuel_with_returns_l for run in runs)
    get_nothing, get_part = Usage.of(network, plan).left_short(network)
    return [
        ("name", "value"),
        ("instance", network.instance.name),
        ("service", round(plan.service, 6)),
        ("served_t", round(plan.served_t, 6)),
        ("unserved_t", _tonnes(network.total_demand_t - plan.served_t)),
        ("points_with_nothing", len(get_nothing)),
        ("points_part_served", len(get_part)),
        ("trucks", len(fleet)),
        ("trips", sum(move.trips for move in plan.moves)),
        ("fuel_l", round(plan.fuel_l, 4)),
        ("fuel_with_returns_l", round(with_returns_l, 4)),
        *([("cost", round(sum(_costs(network, fleet)), 4))] if network.has_rates else []),
        ("co2e_kg_per_l", co2e_kg_per_l),
        ("co2e_kg", round(sum(run.co2e_kg(co2e_kg_per_l) for run in runs), 4)),
        ("co2e_with_returns_kg", round(sum(run.co2e_kg(co2e_kg_per_l, True) for run in runs), 4)),
        ("co2e_covers", co2e_scope(network.instance, co2e_kg_per_l)),
        ("longest_duty_h", round(max((truck.duty_h for truck in fleet), default=0), 4)),
        ("opening_stock_t", _tonnes(stock_t)),
        ("format", "fleetfront-plan"),
        ("version", 1),
    ]


def _facilities(fleet: list[Truck]) -> Iterator[tuple[Value, ...]]:
    groups = defaultdict(list)
    for truck in fleet:
        groups[truck.origin, truck.type].append(truck)
    yield "facility", "type", "trucks", "trips", "tonnes", "fuel_l"
    for names, group in groups.items():
        totals = ((run.trips, run.tonnes, run.fuel_l) for run in all_runs(group))
        trips, tonnes, fuel = map(sum, zip(*totals, strict=True))
        yield *names, len(group), trips, _tonnes(tonnes), round(fuel, 4)


def _dcs(network: Network, usage: Usage, stock: dict[str, float]) -> Iterator[tuple[Value, ...]]:
    yield "dc", "in_t", "out_t", "capacity_t", "share_used", "cutoff", "opening_stock_t"
    for site, dc in enumerate(network.instance.dcs, network.n_rdcs):
        inflow, outflow = _tonnes(usage.inflow_t[site]), _tonnes(usage.outflow_t[site])
        share = round(inflow / dc.capacity_t, 4) if dc.capacity_t else None
        cutoff = None if dc.cutoff_h is None else clock(dc.cutoff_h)
        yield dc.id, inflow, outflow, dc.capacity_t, share, cutoff, _tonnes(stock[dc.id])


def _unserved(network: Network, usage: Usage) -> Iterator[tuple[Value, ...]]:
    yield "demand_point", "demand_t", "served_t", "unserved_t"
    for site in np.union1d(*usage.left_short(network)):
        demand_t, served_t = float(network.site_limit_t[site]), usage.inflow_t[site]
        yield network.site_ids[site], demand_t, _tonnes(served_t), _tonnes(demand_t - served_t)


def _tonnes(value: float) -> float:
    return round(float(value), 6) + 0.0  # Adding zero turns -0 into 0.
