"""The benchmark harness. Its interface is `fleetfront-bench`, suite files and `Budget`."""

from benchmarks.budget import Budget

__all__ = ["Budget"]
