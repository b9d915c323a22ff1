"""`mag-plus`: a memetic algorithm whose individuals carry dual prices as well as trips."""

from mag.plus.algorithm import solve
from mag.plus.child import warm_up
from mag.plus.parameters import Parameters

__all__ = ["Parameters", "solve", "warm_up"]
