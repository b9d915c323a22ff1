"""`mag`: the memetic algorithm of Lau, Agussurja, Cheng and Tan (IJCAI 2013), as published."""

from mag.evaluation import warm_up
from mag.paper.algorithm import solve
from mag.paper.parameters import Parameters

__all__ = ["Parameters", "solve", "warm_up"]
