"""A planner's three tables, under the names that planners give them."""

from tests.fleetfront.input_support import TABLES, folder

PLACES = ("Alder,51.10,4.20", "Birch,51.20,3.90", "Cedar,50.90,4.30")
NAMED = {
    "customers": "id,lat,lon,demand_t\n"
    + "".join(f"{p},{t}\n" for p, t in zip(PLACES, "352", strict=True)),
    "depots": "id,lat,lon\nYard,51.00,4.00\n",
    "trucks": "id,count,capacity_t,fuel_l_per_km\nrigid,4,8,0.25\n",
}


def tables(parent, **changes):
    return folder(parent, **(dict.fromkeys(TABLES) | NAMED | changes))


def customers(headings, *cells):
    return f"id,lat,lon,{headings}\n" + "".join(
        f"{p},{c}\n" for p, c in zip(PLACES, cells, strict=True)
    )


def demands(instance):
    return {point.id: point.demand_t for point in instance.demand_points}


def windows(instance):
    return [(point.earliest_h, point.latest_h) for point in instance.demand_points]


def fleet(instance):
    return [(kind.id, kind.count, kind.capacity_t) for kind in instance.vehicle_types]


def lanes(instance):
    return {(lane.origin, lane.destination): lane.distance_km for lane in instance.lanes}
