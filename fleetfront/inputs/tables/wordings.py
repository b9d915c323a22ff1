"""The words that make up the headings of each column, where no alias fits as a whole."""

from dataclasses import replace

from fleetfront.plumbing.grids.words import Wording

POINT = "demand point customer client store shop outlet stop consignee retailer ship recipient"
FACILITY = "rdc dc depot plant warehouse hub satellite factory distribution center"
_PLACE = "site location node facility"
_TRUCK = "vehicle truck fleet van"
_MONEY = "cost price rate fee charge penalty revenue eur usd gbp"
_BULK = "volume vol cbm cube cubic pallet case box carton crate piece item unit"
_OTHER = f"{_MONEY} min actual previous prev old return pickup collection break lunch"
_SITES = f"{POINT} {FACILITY} {_PLACE} delivery"
_KEY = "id code number name key ref"


def _pairs(firsts: str, seconds: str) -> str:
    return " ".join(f"{first}_{second}" for first in firsts.split() for second in seconds.split())


def site_id(nouns: str) -> Wording:
    return Wording(
        sure=_pairs(nouns, "id code"),
        plain=f"{_KEY} {nouns}",
        context=f"{nouns} {_PLACE} {_KEY} delivery to",
        never="postal zip parent nearest assigned home type",
        hints=f"{_KEY} {nouns} {_PLACE} label address city town",
    )


def degrees(name: str, plain: str = "") -> Wording:
    context = f"{_SITES} deg degree decimal gps geo coord coordinate position wgs 84 dd n e"
    return Wording(name, plain, context, "pickup origin source start from", f"{name} {plain}")


def axis(name: str, other: str) -> Wording:
    context = f"{_SITES} coord coordinate cord pos position"
    return Wording(plain=f"{name} {other}", context=context, hints=f"{name} {other}")


def _window_end(sure: str, joints: str, verbs: str, bound: str, hints: str) -> Wording:
    """`joints` such as "from" and `verbs` such as "start" are too common to be sure alone."""
    plain = f"{joints} {verbs}"
    return Wording(
        sure=f"{sure} {_pairs('window slot', f'{plain} {bound}')} {_pairs('open hour', joints)}",
        plain=f"{plain} {sure}",
        context=(
            f"{_SITES} time window slot hour receive receiving arrival arrive accept service "
            "available unload unloading visit 1"
        ),
        never=f"{_MONEY} actual pickup depot shift driver break lunch date second",
        hints=f"{sure} {plain} {hints}",
    )


EARLIEST = _window_end(
    "earliest ready_time open_time",
    "from after",
    "start begin open early ready",
    "lower",
    "first window_min window_a",
)
LATEST = _window_end(
    "latest due_time close_time deadline",
    "to until till before",
    "end close late finish due delivery_by",
    "upper",
    "last by window_max window_b",
)
WINDOW = Wording(
    "time_window time_slot",
    "window slot open_hour",
    f"{_SITES} time receiving",
    f"{_MONEY} pickup from to start end open close begin earliest latest",
    "window slot hour time",
)
DEMAND = Wording(
    "demand weight tonnage",
    "quantity dimension load mass",
    f"{POINT} {_PLACE} total daily order ordered delivery net gross shipment required requirement "
    "needed goods cargo size",
    f"{_OTHER} {_BULK} {_TRUCK} max limit tare per last priority",
    f"demand weight quantity amount load mass order need kg tonne ton lb {_BULK}",
)
CAPACITY = Wording(
    "capacity throughput",
    "limit",
    f"{FACILITY} {_PLACE} max daily total weight handling storage",
    f"{_OTHER} {_BULK} {_TRUCK} dock parking used",
    "capacity throughput limit max storage",
)
SUPPLY = Wording(
    "supply",
    "stock inventory available_dimension max_dimension max_output",
    f"{FACILITY} {_PLACE} max daily total weight available quantity limit",
    f"{_OTHER} {_BULK}",
    "supply stock inventory production available",
)
RDC_SUPPLY = Wording(
    f"{SUPPLY.sure} {CAPACITY.sure}",
    SUPPLY.plain,
    f"{SUPPLY.context} {CAPACITY.context}",
    CAPACITY.never,
    f"{SUPPLY.hints} {CAPACITY.hints}",
)
ALLOWED = Wording(
    sure=_pairs("allowed permitted compatible accepted eligible", "truck vehicle type"),
    plain="allowed",
    context=f"{_SITES} {_TRUCK} type id list",
    never="not max no dis",
    hints="allowed permitted access restriction truck vehicle",
)
CUTOFF = Wording(
    "cutoff cut_off",
    "",
    f"{_SITES} time inbound",
    f"{_MONEY} order",
    "cutoff cut close latest until to",
)
ROLE = Wording(plain="role type kind category tier is_depot", context=_PLACE)

TRUCK_ID = Wording(plain=f"{_KEY} plate", context=f"{_TRUCK} {_KEY} type", hints=_KEY)
TRUCK_TYPE = Wording(plain="type class category", context=f"{_TRUCK} id code name")
COUNT = Wording(
    sure=f"{_pairs('count available quantity', _TRUCK)} fleet_size",
    plain=f"count quantity available_unit how_many {_pairs('total max', 'vehicle truck')}",
    context=f"{_TRUCK} total available max number unit owned",
    never=f"{_OTHER} is from to until time date capacity",
    hints="count quantity available availability amount number_of owned",
)
PAYLOAD = Wording(
    "payload capacity max_load max_weight",
    "weight_limit load_limit max_dimension",
    f"{_TRUCK} max weight load carrying total net rated",
    f"{_OTHER} {_BULK} fuel tank battery engine seat passenger gross tare axle",
    f"payload capacity load weight size tonnage tonne ton kg {_BULK}",
)
FUEL = Wording(
    "fuel_consumption fuel_use fuel_economy fuel_efficiency",
    "fuel consumption efficiency economy mileage_dimension dimension",
    f"{_TRUCK} average fuel diesel rate loaded laden full usage use burn",
    f"{_MONEY} empty unladen unloaded idle tank",
    "consumption efficiency economy mileage mpg kmpl fuel litre",
)
EMPTY_FUEL = Wording(
    plain=(
        "empty_fuel empty_consumption empty_dimension unladen_fuel unladen_dimension unloaded_fuel"
    ),
    context=FUEL.context + " consumption",
    hints="empty_fuel empty_consumption unladen_fuel return_fuel",
)
SHIFT = Wording(
    "shift_length shift_duration max_shift max_duration max_work max_drive max_duty",
    "shift max_time max_hour work_hour work_time drive_hour duty_hour driver_hour drive_limit "
    "available_hour time_limit",
    f"{_TRUCK} max time hour route daily driver limit duration total",
    f"{_MONEY} distance km range mile speed start end",
    "shift duration hour duty max_time time_limit",
)
BASE = Wording(
    "start_depot home_depot home_base",
    f"base based home {_pairs('start home', _PLACE)} depot warehouse hub dc rdc garage",
    f"{_TRUCK} {_KEY} {_PLACE} start starting home assigned origin",
    f"{_MONEY} end",
    "base depot home warehouse hub garage location site stationed origin",
)
BASE_SITE = replace(BASE, plain=f"{BASE.plain} {_PLACE}")
BASE_TYPE = Wording(plain=f"type {_TRUCK}", context=f"{_TRUCK} {_KEY}", hints=f"type {_TRUCK}")

_LANE = f"{_PLACE} {_KEY} point city"
ORIGIN = Wording("source origin", f"from start {FACILITY}", f"{_LANE} {FACILITY} {POINT}", _MONEY)
DESTINATION = Wording(
    "destination", f"to end target {POINT}", f"{_LANE} {POINT} {FACILITY}", _MONEY
)
DISTANCE = Wording(
    "distance",
    "length dimension mileage",
    "road travel drive total route one way",
    f"{_MONEY} time",
    "distance km mile length",
)
DRIVE = Wording(
    "travel_time drive_time transit_time travel_duration",
    "time duration travel_dimension drive_dimension dimension",
    "travel drive trip transit one way estimated average distance",
    f"{_MONEY} service wait lead",
    "time duration minute hour",
)
SPEED = Wording(plain="speed", context=f"{_TRUCK} average drive travel road mean", hints="speed")
HANDLING = Wording(
    plain="service handling unloading unload dwell stop_time",
    context=f"{_SITES} time duration average",
)
