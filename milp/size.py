"""How large a model may be, judged before it is built."""

from typing import Annotated

import numpy as np
from pydantic import Field

from problem.errors import InputError
from problem.network import Network
from problem.offers import Offers
from problem.presolve import useful_lanes
from problem.records import Record

# Above this, HiGHS can run for many seconds between looks at its clock.
MAX_VARIABLES = 30_000


class ModelSize(Record):
    max_variables: Annotated[int, Field(gt=0)] = MAX_VARIABLES


def by_type_variables(network: Network) -> int:
    offers = Offers.of(network, useful_lanes(network))
    return int(np.sum(2 * (offers.last - offers.first) + 1))


def per_vehicle_variables(network: Network) -> int:
    return 4 * network.n_lanes * int(network.pools.count.sum())


def require_buildable(method: str, variables: int, size: ModelSize, instead: str) -> None:
    if variables > size.max_variables:
        raise InputError(
            f"method {method} would need {variables:,} variables, and cannot stop on time with "
            f"more than {size.max_variables:,}: use method {instead}"
        )
