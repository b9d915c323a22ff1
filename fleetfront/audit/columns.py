"""The headings that a table of trucks on lanes may have."""

from fleetfront.plumbing.grids.header import Column
from fleetfront.plumbing.grids.units import DISTANCE, MASS, TIME, Measure


def _column(
    name: str, aliases: str = "", measure: Measure | None = None, required: bool = False
) -> Column:
    return Column(name, tuple(aliases.split()), measure, required)


COLUMNS = (
    _column("from", "origin source depot facility from-id from-site start", required=True),
    _column("to", "destination dest customer demand-point to-id to-site end", required=True),
    _column("type", "vehicle-type truck-type type-id vehicle-class class model"),
    _column(
        "truck", "truck-id vehicle-id vehicle lorry truck-no vehicle-no registration reg plate"
    ),
    _column("base", "home home-base based-at"),
    _column("vehicles", "trucks lorries count number-of-trucks number-of-vehicles no-of-trucks"),
    _column("trips", "total-trips number-of-trips no-of-trips runs loads"),
    _column("trips_each", "trips-per-truck trips-per-vehicle"),
    _column("tonnes", "tonnage load weight total-load quantity qty tons kg lb lbs", measure=MASS),
    _column("departures", "departure departs depart departure-time first-departure", measure=TIME),
    _column("arrivals", "arrival arrives arrive arrival-time first-arrival eta", measure=TIME),
    _column("trip"),
    _column("return", measure=TIME),
    # An exported plan's other columns follow from these. Distances help to show the decimal mark.
    _column("distance_km", measure=DISTANCE),
    _column("driven_km", measure=DISTANCE),
    *map(Column, ("loads_t", "window", "fuel_l", "fuel_with_returns_l", "co2e_kg", "duty_h")),
    Column("cost"),
)
