"""A plan as tables to hand out."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from fleetfront.outputs.plans.trucks import Truck, opening_stock_t, trucks
from fleetfront.outputs.plans.usage import Usage
from fleetfront.plumbing.grids.write import Value, csv_text, write_workbook
from fleetfront.plumbing.together import write_together
from problem.check import SITE_TOLERANCE_T
from problem.network import Network
from problem.plan import Plan

Rows = list[tuple[Value, ...]]

TRUCKS = "trucks"
TRUCK_HEADINGS = (
    *("truck", "type", "from", "to", "trips", "tonnes", "loads_t", "departures", "arrivals"),
    *("window", "distance_km", "fuel_l", "fuel_with_returns_l", "co2e_kg", "base", "duty_h"),
)
# A cell lists a value for each trip. A longer list than this shows only its start and end.
JOINT, GAP, MOST_LISTED = "|", "...", 100


def plan_tables(network: Network, plan: Plan, co2e_kg_per_l: float) -> dict[str, Rows]:
    """Each table's first row is its header."""
    fleet, usage = list(trucks(network, plan)), Usage.of(network, plan)
    rows = [_truck_row(number, truck, co2e_kg_per_l) for number, truck in enumerate(fleet, 1)]
    stock = opening_stock_t(network, fleet)
    return {
        TRUCKS: [TRUCK_HEADINGS, *rows],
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


def _truck_row(number: int, truck: Truck, co2e_kg_per_l: float) -> tuple[Value, ...]:
    move, shuttle = truck.move, truck.shuttle

    def each_trip(show: Callable[[int], str]) -> str:
        if truck.trips <= MOST_LISTED:
            return f" {JOINT} ".join(map(show, range(truck.trips)))
        return f" {JOINT} ".join((show(0), show(1), GAP, show(truck.trips - 1)))

    loads = each_trip(lambda trip: f"{round(truck.load_t(trip), 6):.15g}")
    return (
        *(number, move.type, move.origin, move.destination, truck.trips, truck.tonnes),
        loads if truck.trips > 1 else truck.tonnes,
        each_trip(lambda trip: clock(shuttle.departure_h(trip))),
        each_trip(lambda trip: clock(shuttle.arrival_h(trip))),
        f"{clock(shuttle.opens_h)}-{clock(shuttle.closes_h)}",
        round(shuttle.km, 2),
        round(truck.fuel_l, 4),
        round(truck.fuel_with_returns_l, 4),
        round(truck.fuel_l * co2e_kg_per_l, 4),
        truck.base,
        round(truck.duty_h, 4),
    )


def _summary(
    network: Network, plan: Plan, fleet: list[Truck], co2e_kg_per_l: float, stock_t: float
) -> Rows:
    with_returns_l = sum(truck.fuel_with_returns_l for truck in fleet)
    return [
        ("name", "value"),
        ("instance", network.instance.name),
        ("service", round(plan.service, 6)),
        ("served_t", round(plan.served_t, 6)),
        ("unserved_t", _tonnes(network.total_demand_t - plan.served_t)),
        ("trucks", len(fleet)),
        ("trips", sum(truck.trips for truck in fleet)),
        ("fuel_l", round(plan.fuel_l, 4)),
        ("fuel_with_returns_l", round(with_returns_l, 4)),
        ("co2e_kg_per_l", co2e_kg_per_l),
        ("co2e_kg", round(plan.fuel_l * co2e_kg_per_l, 4)),
        ("co2e_with_returns_kg", round(with_returns_l * co2e_kg_per_l, 4)),
        ("longest_duty_h", round(max((truck.duty_h for truck in fleet), default=0), 4)),
        ("opening_stock_t", _tonnes(stock_t)),
        ("format", "fleetfront-plan"),
        ("version", 1),
    ]


def _facilities(fleet: list[Truck]) -> Iterator[tuple[Value, ...]]:
    groups = defaultdict(list)
    for truck in fleet:
        groups[truck.move.origin, truck.move.type].append(truck)
    yield "facility", "type", "trucks", "trips", "tonnes", "fuel_l"
    for names, group in groups.items():
        totals = ((truck.trips, truck.tonnes, truck.fuel_l) for truck in group)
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
    for site, point in enumerate(network.instance.demand_points, network.n_origins):
        if (short := point.demand_t - usage.inflow_t[site]) > SITE_TOLERANCE_T:
            yield point.id, point.demand_t, _tonnes(usage.inflow_t[site]), _tonnes(short)


def _tonnes(value: float) -> float:
    return round(float(value), 6) + 0.0  # Adding zero turns -0 into 0.
