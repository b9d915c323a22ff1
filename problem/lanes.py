"""Distances, and how many trips one vehicle can make on a lane."""

from typing import NamedTuple

import numpy as np

from problem.arrays import Floats, Ints
from problem.instance import Instance
from problem.limits import MAX_TRIPS

EARTH_RADIUS_KM = 6371.0088

# Lets a trip that arrives exactly as the window closes count, whatever the rounding.
TIME_TOLERANCE = 1e-9


class Lanes(NamedTuple):
    """`origin` and `destination` are indices of `instance.sites`; `cap` is `max_trips`."""

    origin: Ints
    destination: Ints
    km: Floats
    cap: Ints
    drive_h: Floats


def all_lanes(instance: Instance) -> Lanes:
    """Every lane, listed or implied, whether or not a trip fits."""
    default_cap = MAX_TRIPS if instance.max_trips is None else instance.max_trips
    speed = instance.speed_kmh
    if instance.lanes is not None:
        index = {site.id: number for number, site in enumerate(instance.sites)}
        rows = instance.lanes
        caps = [default_cap if row.max_trips is None else row.max_trips for row in rows]
        hours = [row.distance_km / speed if row.drive_h is None else row.drive_h for row in rows]
        return Lanes(
            np.array([index[row.origin] for row in rows], np.int64),
            np.array([index[row.destination] for row in rows], np.int64),
            np.array([row.distance_km for row in rows], np.float64),
            np.array(caps, np.int64),
            np.array(hours, np.float64),
        )
    rdcs, origins = len(instance.rdcs), len(instance.rdcs) + len(instance.dcs)
    trunk = np.mgrid[:rdcs, rdcs:origins].reshape(2, -1)
    delivery = np.mgrid[:origins, origins : len(instance.sites)].reshape(2, -1)
    origin, destination = np.hstack([trunk, delivery]).astype(np.int64)
    positions = np.array([site.position for site in instance.sites], np.float64)
    measure = straight_line_km if instance.rdcs[0].lat is None else great_circle_km
    km = instance.detour * measure(positions[origin], positions[destination])
    return Lanes(origin, destination, km, np.full(len(km), default_cap, np.int64), km / speed)


def arrival_windows(instance: Instance, lanes: Lanes) -> tuple[Floats, Floats]:
    """The first and the last hour at which a trip may arrive; none leaves before a cut-off."""
    sites = instance.sites
    opens, closes = np.array([instance.window(site) for site in sites])[lanes.destination].T
    ready = np.array([instance.ready_h(site) for site in sites])[lanes.origin]
    return np.maximum(opens, ready + lanes.drive_h), closes


def straight_line_km(start: Floats, end: Floats) -> Floats:
    return np.asarray(np.hypot(*(end - start).T), np.float64)


def great_circle_km(start: Floats, end: Floats) -> Floats:
    """The haversine distance between rows of (lon, lat) in degrees."""
    (lon_a, lat_a), (lon_b, lat_b) = np.radians(start).T, np.radians(end).T
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))), np.float64)


def trips_in_window(drive_h: Floats, handling_h: float, opens_h: Floats, closes_h: Floats) -> Ints:
    """The most arrivals inside the window, from constraints 7 and 8 of the paper."""
    slack = closes_h - np.maximum(opens_h, drive_h)
    trips = np.minimum(cycles_in(slack.clip(min=0), 2 * drive_h + handling_h) + 1, MAX_TRIPS)
    return np.where(slack < -TIME_TOLERANCE, 0, trips)


def cycles_in(hours: Floats, cycle_h: Floats) -> Ints:
    """The whole round trips that fit into the hours."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        cycles = np.where(cycle_h > 0, hours / cycle_h + TIME_TOLERANCE, MAX_TRIPS)
    return np.minimum(np.floor(cycles), MAX_TRIPS).astype(np.int64)
