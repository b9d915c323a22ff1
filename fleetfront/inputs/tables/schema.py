"""The tables of an instance, and the names that people give them and their columns."""

from fleetfront.plumbing.grids import Column
from fleetfront.plumbing.grids.units import DISTANCE, FUEL, MASS, SPEED, TIME


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def _site_id(nouns: str) -> Column:
    names = _words(f"{nouns} site location node facility")
    keys = (f"{noun}_{end}" for end in ("id", "code", "no", "number") for noun in names)
    labels = (f"{noun}_name" for noun in names)
    return Column("id", (*keys, "code", "name", *labels, *names, "city", "town"), required=True)


_POSITION = (
    Column("lat", _words("latitude lat_deg latitude_deg latitude_degrees")),
    Column("lon", _words("longitude lng long lon_deg longitude_deg longitude_degrees")),
    Column("x", _words("x x_coord x_coordinate"), DISTANCE),
    Column("y", _words("y y_coord y_coordinate"), DISTANCE),
)
_DEMAND = _words(
    "demand daily_demand total_demand order orders order_weight weight total_weight quantity qty "
    "order_quantity amount needed_amount tonnage load"
)
_WINDOW = (
    Column(
        "earliest_h",
        _words(
            "earliest earliest_time earliest_arrival earliest_delivery open_from opens open "
            "opening opening_time open_time window_start time_window_start tw_start window_open "
            "delivery_from ready_time start_time start time_from from"
        ),
        TIME,
    ),
    Column(
        "latest_h",
        _words(
            "latest latest_time latest_arrival latest_delivery open_to open_until closes close "
            "closing closing_time close_time window_end time_window_end tw_end window_close "
            "delivery_to due_time due_date due deadline end_time end time_to until to"
        ),
        TIME,
    ),
    Column("window", _words("window time_window delivery_window opening_hours time_slot"), TIME),
)
_THROUGHPUT = _words("capacity daily_capacity max_capacity throughput max_throughput cap limit")
_POINT_NOUNS = "demand_point point customer client store shop outlet"
_TRIPS = Column("max_trips", _words("maximum_trips trip_limit max_trips_per_day trips"))
_VEHICLE = ("vehicle", "truck")

_SUPPLY = _words("supply daily_supply max_supply stock available_stock inventory")
_ALLOWED = Column(
    "allowed_types",
    _words(
        "trucks_allowed allowed_trucks vehicles_allowed allowed_vehicles types_allowed "
        "allowed_vehicle_types allowed_truck_types vehicle_types_allowed truck_types_allowed"
    ),
)
_CUTOFF = Column("cutoff_h", _words("cutoff cutoff_time inbound_cutoff"), TIME)
_BASE = _words("start_depot home_depot depot depot_id home_base based_at start_location")

COLUMNS = {
    "rdcs": (
        _site_id("rdc depot plant warehouse"),
        *_POSITION,
        Column("supply_t", (*_SUPPLY, *_THROUGHPUT), MASS),
    ),
    "dcs": (
        _site_id("dc hub warehouse depot"),
        *_POSITION,
        Column("capacity_t", _THROUGHPUT, MASS, required=True),
        _ALLOWED,
        _CUTOFF,
    ),
    "demand_points": (
        _site_id(_POINT_NOUNS),
        *_POSITION,
        Column("demand_t", (*_DEMAND, ""), MASS, required=True),
        *_WINDOW,
        _ALLOWED,
    ),
    "sites": (
        _site_id(_POINT_NOUNS),
        Column("role", _words("is_depot site_type node_type type kind depot"), required=True),
        *_POSITION,
        Column("capacity_t", _THROUGHPUT, MASS),
        Column("demand_t", _DEMAND, MASS),
        *_WINDOW,
        Column("supply_t", _SUPPLY, MASS),
        _ALLOWED,
        _CUTOFF,
    ),
    "vehicle_types": (
        Column(
            "id",
            (
                *(f"{noun}_type{end}" for end in ("", "_name", "_id") for noun in _VEHICLE),
                *_words("type_id name model"),
                *(f"{noun}{end}" for end in ("", "_name", "_id") for noun in _VEHICLE),
                *_words("registration reg plate number_plate licence_plate license_plate"),
            ),
        ),
        Column("type", _words("vehicle_class class category")),
        Column(
            "count",
            _words(
                "vehicle_count truck_count vehicle_cnt number_of_vehicles number_of_trucks "
                "no_of_vehicles no_of_trucks vehicles trucks fleet_size quantity qty "
                "number_available available number"
            ),
        ),
        Column(
            "capacity_t",
            _words(
                "capacity payload max_payload load_capacity max_load max_weight max_capacity cap"
            ),
            MASS,
            required=True,
        ),
        Column(
            "fuel_l_per_km",
            (
                *_words("fuel fuel_use fuel_consumption consumption fuel_economy fuel_efficiency"),
                "",
            ),
            FUEL,
            required=True,
        ),
        Column("shift_h", _words("shift shift_length max_duration max_shift max"), TIME),
        Column("empty_fuel_l_per_km", _words("empty_fuel fuel_empty"), FUEL),
        Column("base", _BASE),
    ),
    "bases": (
        Column("site", ("base", *_BASE, "site_id"), required=True),
        Column("type", _words("vehicle_type truck_type vehicle truck"), required=True),
        Column("count", _words("trucks vehicles quantity number")),
    ),
    "lanes": (
        Column("from", _words("origin from_id origin_id source from_site start"), required=True),
        Column("to", _words("destination to_id destination_id dest to_site end"), required=True),
        Column("distance_km", (*_words("distance dist road_distance length"), ""), DISTANCE, True),
        _TRIPS,
        Column("drive_h", _words("drive drive_time driving_time travel_time duration time"), TIME),
    ),
    "settings": (
        Column("name", _words("instance instance_name network")),
        Column("speed_kmh", _words("speed average_speed avg_speed"), SPEED),
        Column("horizon_h", _words("horizon day_length"), TIME),
        Column("handling_h", _words("handling handling_time service_time unloading_time"), TIME),
        Column("detour", _words("detour_factor")),
        _TRIPS,
        Column("lanes"),
        Column("format"),
        Column("version"),
    ),
}

TABLE_ALIASES = {
    "rdcs": _words("rdc regional_dcs depots depot plants"),
    "dcs": _words("dc distribution_centres distribution_centers hubs"),
    "demand_points": _words("demand_point demand demands points customers clients stores orders"),
    "sites": _words("nodes locations"),
    "vehicle_types": _words("vehicle_type vehicles fleet trucks truck_types"),
    "bases": _words("base truck_bases vehicle_bases"),
    "lanes": _words("distances distance distance_matrix matrix"),
    "settings": _words("setting parameters"),
}

ROLES = {
    "rdcs": _words("rdc rdcs depot plant"),
    "dcs": _words("dc dcs hub satellite distribution_centre distribution_center"),
    "demand_points": _words(f"{_POINT_NOUNS} demand_points demand"),
    "ignore": ("ignore",),
}
ANY = frozenset(("any", "all", "anywhere", "alltypes", "anytype", "alltrucks", "allvehicles"))
NO_TYPE = "none"
UNLIMITED = frozenset(("unlimited", "nolimit", "infinite"))
