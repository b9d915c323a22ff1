"""The largest instance accepted. The limits bound memory; docs/formats.md lists them."""

MAX_SITES = 200_000
MAX_ORIGINS = 2_000
MAX_LANES = 5_000_000
MAX_VEHICLES = 2_000_000
MAX_VEHICLE_TYPES = 10_000
MAX_BASES = 100_000
MAX_ID_LENGTH = 200

# Beyond these, the solvers' tolerances would swallow whole trips.
MAX_QUANTITY = 1e9
MIN_CAPACITY_T = 1e-3
MIN_DEMAND_T = 1e-6

# Stands for "no limit" on the trips of one vehicle.
MAX_TRIPS = 1_000_000
