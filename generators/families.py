"""The families: their sizes, maps and fleets.

Payloads of 1.65, 3.53, 5.65, 8.48, 12.89, 20 and 25 t are from carculator_truck (Paul Scherrer
Institut). Laden fuel use is anchored on figures derived from the UK DESNZ 2025 conversion factors:
0.11 l/km for a large van, 0.21 for a small rigid, 0.28 for a medium one and 0.36 to 0.42 for an
artic. The other payloads and rates are ours, set between and around those.
"""

from dataclasses import dataclass

# Payload in tonnes, and litres per km.
TRUCKS = {
    "van-1t": (1.0, 0.09),
    "van-1.65t": (1.65, 0.11),
    "van-2.5t": (2.5, 0.15),
    "rigid-3.53t": (3.53, 0.18),
    "rigid-5.65t": (5.65, 0.21),
    "rigid-8.48t": (8.48, 0.25),
    "rigid-12.89t": (12.89, 0.28),
    "rigid-16t": (16.0, 0.32),
    "artic-20t": (20.0, 0.36),
    "artic-25t": (25.0, 0.42),
}


@dataclass(frozen=True)
class Family:
    """`fleet` counts the vehicles of each truck for the family's own number of points.

    With `towns`, points cluster in that many towns and demand is log-normal; without, points are
    spread evenly and demand is uniform. `untidy` instances are like real data: latitude and
    longitude, a detour, handling time, and demands that are not whole tonnes. With `drops`,
    all sites are scattered, and orders are small and uneven. With `hubs`, points cluster round DCs
    that are far from the RDCs.

    Together the DCs can handle about `dc_share` times the demand; with None, each has room for it
    all. The RDCs hold `supply_share` times the demand in uneven parts; with None, any amount. A
    `trunk_type` is the only one that DCs let in, and demand points let in only the others.

    A `regional` network is a distributor's day: it has bases, shifts and cut-offs, and its map and
    its numbers of RDCs and DCs grow with its points.
    """

    rdcs: int
    dcs: int
    points: int
    side_km: float
    mean_demand_t: float
    fleet: dict[str, int]
    towns: int = 0
    untidy: bool = False
    drops: bool = False
    hubs: bool = False
    regional: bool = False
    dc_share: float | None = 0.65
    supply_share: float | None = None
    trunk_type: str | None = None
    max_trips: int = 4
    max_demand_t: float | None = None


def _small(points: int, fleet: dict[str, int]) -> Family:
    return Family(rdcs=1, dcs=2, points=points, side_km=180, mean_demand_t=100, fleet=fleet)


FAMILIES = {
    "figure2-34": _small(6, {"artic-25t": 8, "artic-20t": 12, "rigid-12.89t": 14}),
    "figure2-68": _small(6, {"rigid-12.89t": 16, "rigid-8.48t": 26, "rigid-5.65t": 26}),
    "figure2-270": _small(6, {"rigid-3.53t": 70, "van-2.5t": 90, "van-1.65t": 110}),
    "ten-points": _small(10, {"artic-20t": 16, "rigid-12.89t": 24, "rigid-8.48t": 28}),
    "tight": Family(
        rdcs=2,
        dcs=2,
        points=6,
        side_km=170,
        mean_demand_t=60,
        fleet={"rigid-12.89t": 5, "rigid-5.65t": 6, "van-1.65t": 4},
        untidy=True,
    ),
    # A DC pays only if the trucks that are cheap to run are too few, or too big, to go direct.
    "hubs": Family(
        rdcs=1,
        dcs=2,
        points=10,
        side_km=220,
        mean_demand_t=30,
        fleet={"artic-25t": 2, "rigid-8.48t": 10, "rigid-5.65t": 12},
        hubs=True,
    ),
    "case-study": Family(
        rdcs=5,
        dcs=13,
        points=1800,
        side_km=500,
        mean_demand_t=16,
        fleet=dict(zip(TRUCKS, (750, 750, 650, 650, 600, 500, 400, 300, 250, 150), strict=True)),
        towns=40,
    ),
    "drops": Family(
        rdcs=4,
        dcs=25,
        points=250,
        side_km=500,
        mean_demand_t=1.3,
        fleet={"artic-25t": 340},
        drops=True,
        dc_share=None,
    ),
    "region": Family(
        rdcs=2,
        dcs=4,
        points=60,
        side_km=200,
        mean_demand_t=13.5,
        fleet={"artic-25t": 14, "rigid-12.89t": 10, "rigid-8.48t": 13}
        | {"rigid-3.53t": 7, "van-1.65t": 4},
        regional=True,
        max_demand_t=45,
    ),
    # One trunk trip stocks a DC for the day, so it is the fixed cost of opening that DC.
    "many-hubs": Family(
        rdcs=1,
        dcs=80,
        points=300,
        side_km=400,
        mean_demand_t=0.4,
        fleet={"artic-25t": 80, "van-1.65t": 400},
        towns=60,
        dc_share=None,
        trunk_type="artic-25t",
    ),
    # There is one delivery trip for each point, so at full service no order is split.
    "single-source": Family(
        rdcs=1,
        dcs=20,
        points=100,
        side_km=300,
        mean_demand_t=2.5,
        fleet={"artic-25t": 20, "rigid-5.65t": 100},
        towns=10,
        dc_share=1.3,
        trunk_type="artic-25t",
        max_trips=1,
        max_demand_t=5.65,
    ),
    # Every order fits one truck, so a lane costs the same whatever it carries.
    "fixed-charge": Family(
        rdcs=25,
        dcs=0,
        points=25,
        side_km=300,
        mean_demand_t=14,
        fleet={"artic-25t": 75},
        supply_share=1.05,
        max_trips=1,
    ),
    "quarries": Family(
        rdcs=70,
        dcs=0,
        points=3,
        side_km=150,
        mean_demand_t=700,
        fleet={"artic-25t": 90, "rigid-16t": 90},
        supply_share=1.5,
    ),
}
