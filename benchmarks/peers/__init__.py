"""A greedy, and pymoo's algorithms, as `module:function` solvers. They need the extra `peers`."""

from benchmarks.peers.algorithms import greedy, moead, nsga2, nsga2_trips, sms_emoa, warm_up

__all__ = ["greedy", "moead", "nsga2", "nsga2_trips", "sms_emoa", "warm_up"]
