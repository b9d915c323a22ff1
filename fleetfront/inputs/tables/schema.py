"""The tables of an instance, and the names that people give them and their columns."""

from dataclasses import replace

from fleetfront.inputs.tables import wordings
from fleetfront.plumbing.grids import Column
from fleetfront.plumbing.grids.sheet import key
from fleetfront.plumbing.grids.units import DISTANCE, FUEL, MASS, SPEED, TIME, Measure
from fleetfront.plumbing.grids.words import Wording


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def _column(
    name: str, wording: Wording | None, aliases: str, measure: Measure | None = None
) -> Column:
    """Among the aliases, `*` stands for a unit alone, and a `?` marks one that is vague."""
    names = tuple(alias.strip("*?") for alias in aliases.split())
    vague = tuple(alias.rstrip("?") for alias in aliases.split() if alias.endswith("?"))
    return Column(name, names, measure, wording=wording, vague=vague)


def _needed(column: Column) -> Column:
    return replace(column, required=True)


def _site_id(nouns: str, more: str) -> Column:
    names = _words(f"{nouns} site location node facility")
    keys = (f"{noun}_{end}" for end in ("id", "code", "no", "number") for noun in names)
    labels = (f"{noun}_name" for noun in names)
    aliases = (*keys, "code", "name", *labels, *names, "city", "town")
    return Column("id", aliases, required=True, wording=wordings.site_id(more))


_POSITION = (
    _column("lat", wordings.degrees("lat"), "latitude lat_deg latitude_deg latitude_degrees"),
    _column(
        "lon",
        wordings.degrees("lon", "long"),
        "longitude lng long lon_deg longitude_deg longitude_degrees",
    ),
    _column("x", wordings.axis("x", "easting"), "x x_coord x_coordinate", DISTANCE),
    _column("y", wordings.axis("y", "northing"), "y y_coord y_coordinate", DISTANCE),
)
_DEMAND = _column(
    "demand_t",
    wordings.DEMAND,
    "demand daily_demand total_demand order? orders? order_weight weight total_weight quantity? "
    "qty? order_quantity? amount? needed_amount? tonnage load *",
    MASS,
)
_WINDOW = (
    _column(
        "earliest_h",
        wordings.EARLIEST,
        "earliest earliest_time earliest_arrival earliest_delivery open_from opens open "
        "opening opening_time open_time window_start time_window_start tw_start window_open "
        "delivery_from ready_time start_time start time_from from",
        TIME,
    ),
    _column(
        "latest_h",
        wordings.LATEST,
        "latest latest_time latest_arrival latest_delivery open_to open_until closes close "
        "closing closing_time close_time window_end time_window_end tw_end window_close "
        "delivery_to due_time due_date due deadline end_time end time_to until to",
        TIME,
    ),
    _column(
        "window",
        wordings.WINDOW,
        "window time_window delivery_window opening_hours time_slot",
        TIME,
    ),
)
WINDOW_COLUMNS = tuple(column.name for column in _WINDOW)
_THROUGHPUT = "capacity daily_capacity max_capacity throughput max_throughput cap limit"
_CAPACITY = _column("capacity_t", wordings.CAPACITY, _THROUGHPUT, MASS)
_ALLOWED = _column("allowed_types", wordings.ALLOWED, "trucks_allowed allowed_trucks")
_CUTOFF = _column("cutoff_h", wordings.CUTOFF, "cutoff cutoff_time", TIME)
_POINT_NOUNS = "demand_point point customer client store shop outlet"
_TRIPS = _column("max_trips", None, "maximum_trips trip_limit max_trips_per_day trips")
_COUNT = _column(
    "count",
    wordings.COUNT,
    "vehicle_count truck_count vehicle_cnt number_of_vehicles number_of_trucks no_of_vehicles "
    "no_of_trucks vehicles trucks fleet_size quantity qty number_available available number units?",
)
_ENDS = (
    _needed(_column("from", wordings.ORIGIN, "origin from_id origin_id source from_site start")),
    _needed(
        _column("to", wordings.DESTINATION, "destination to_id destination_id dest to_site end")
    ),
)
_DRIVE = _column("drive_h", wordings.DRIVE, "drive drive_time travel_time", TIME)

COLUMNS = {
    "rdcs": (
        _site_id("rdc depot plant warehouse", wordings.FACILITY),
        *_POSITION,
        _column("supply_t", wordings.RDC_SUPPLY, f"supply {_THROUGHPUT}", MASS),
    ),
    "dcs": (
        _site_id("dc hub warehouse depot", wordings.FACILITY),
        *_POSITION,
        _needed(_CAPACITY),
        _ALLOWED,
        _CUTOFF,
    ),
    "demand_points": (
        _site_id(_POINT_NOUNS, wordings.POINT),
        *_POSITION,
        _needed(_DEMAND),
        *_WINDOW,
        _ALLOWED,
    ),
    "sites": (
        _site_id(_POINT_NOUNS, wordings.POINT),
        _column("role", wordings.ROLE, "is_depot site_type node_type type kind depot"),
        *_POSITION,
        _CAPACITY,
        _DEMAND,
        *_WINDOW,
        _column("supply_t", wordings.SUPPLY, "supply", MASS),
        _ALLOWED,
        _CUTOFF,
    ),
    "vehicle_types": (
        _column(
            "id",
            wordings.TRUCK_ID,
            "vehicle_type truck_type vehicle_type_name truck_type_name vehicle_type_id "
            "truck_type_id type_id name model vehicle truck vehicle_name truck_name vehicle_id "
            "truck_id registration reg plate number_plate licence_plate license_plate",
        ),
        _column("type", wordings.TRUCK_TYPE, "vehicle_class class category"),
        _COUNT,
        _needed(
            _column(
                "capacity_t",
                wordings.PAYLOAD,
                "capacity payload max_payload load_capacity max_load max_weight max_capacity cap",
                MASS,
            )
        ),
        _needed(
            _column(
                "fuel_l_per_km",
                wordings.FUEL,
                "fuel fuel_use fuel_consumption consumption fuel_economy fuel_efficiency *",
                FUEL,
            )
        ),
        _column("shift_h", wordings.SHIFT, "", TIME),
        _column("empty_fuel_l_per_km", wordings.EMPTY_FUEL, "empty_fuel", FUEL),
        _column("base", wordings.BASE, "start_depot"),
    ),
    "bases": (
        _needed(_column("site", wordings.BASE_SITE, "base depot site_id location")),
        _needed(_column("type", wordings.BASE_TYPE, "vehicle_type truck_type")),
        _COUNT,
    ),
    "lanes": (
        *_ENDS,
        _needed(
            _column(
                "distance_km", wordings.DISTANCE, "distance dist road_distance length *", DISTANCE
            )
        ),
        _TRIPS,
        _DRIVE,
    ),
    "drive_times": (*_ENDS, _needed(_DRIVE)),
    "settings": (
        _column("name", None, "instance instance_name network"),
        _column("speed_kmh", wordings.SPEED, "speed average_speed avg_speed", SPEED),
        _column("horizon_h", None, "horizon day_length", TIME),
        _column(
            "handling_h",
            wordings.HANDLING,
            "handling handling_time service_time unloading_time",
            TIME,
        ),
        _column("detour", None, "detour_factor"),
        _TRIPS,
        *map(Column, ("lanes", "format", "version")),
    ),
}

TABLE_ALIASES = {
    "rdcs": _words("rdc regional_dcs depots depot plants"),
    "dcs": _words("dc distribution_centres distribution_centers hubs"),
    "demand_points": _words("demand_point demand demands points customers clients stores orders"),
    "sites": _words("nodes locations"),
    "vehicle_types": _words("vehicle_type vehicles fleet trucks truck_types"),
    "bases": (),
    "lanes": _words("distances distance distance_matrix matrix"),
    "drive_times": (),
    "settings": _words("setting parameters"),
}
# A name with one of these words counts only if the columns bear it out.
TABLE_WORDS = {
    "rdcs": "rdc depot plant factory factories",
    "dcs": "dc hub satellite crossdock warehouse",
    "demand_points": "demand customer client store shop outlet order delivery shipment stop",
    "sites": "site node location place",
    "vehicle_types": "vehicle truck fleet van",
    "bases": "base",
    "lanes": "lane distance matrix",
    "drive_times": "time duration minute",
    "settings": "setting parameter param config",
}

_ROLES = {
    "rdcs": "rdc rdcs depot plant",
    "dcs": "dc dcs hub satellite distribution_centre distribution_center",
    "demand_points": f"{_POINT_NOUNS} demand_points demand",
    "ignore": "ignore",
}
ROLE_NAMES = {key(name): role for role, names in _ROLES.items() for name in names.split()}
ANY = frozenset(("any", "all", "anywhere", "alltypes", "anytype", "alltrucks", "allvehicles"))
YES = frozenset(("true", "yes", "y", "1", "active", "available"))
NO = frozenset(("false", "no", "n", "0", "inactive", "unavailable", "maintenance"))
NO_TYPE = "none"
UNLIMITED = frozenset(("unlimited", "nolimit", "infinite"))
