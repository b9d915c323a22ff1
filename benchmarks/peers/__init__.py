"""A greedy, pymoo's algorithms and plain HiGHS, as `module:function` solvers.

They need the extra `peers`.
"""

from benchmarks.peers.algorithms import greedy, moead, nsga2, nsga2_trips, sms_emoa, warm_up
from benchmarks.peers.plain_highs import highs

__all__ = ["greedy", "highs", "moead", "nsga2", "nsga2_trips", "sms_emoa", "warm_up"]
