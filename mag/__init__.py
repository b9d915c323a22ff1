"""Memetic algorithms. They call no LP or MILP solver."""
