"""pymoo's standard algorithms, as `module:function` solvers. They need the extra `peers`."""

from benchmarks.peers.algorithms import moead, nsga2, sms_emoa, warm_up

__all__ = ["moead", "nsga2", "sms_emoa", "warm_up"]
