"""Which trucks serve which lanes: the trade-off between tonnes served and fuel burned.

The public API is `__all__`. Everything else, and every other package, is internal.
"""

# ruff: noqa: E402
from fleetfront.plumbing.shadowing import refuse_shadows

refuse_shadows()

from fleetfront.api.evaluator import Evaluator
from fleetfront.api.notebook import WhatIf, plot, read_front, what_if, write
from fleetfront.api.trips import evaluate, lanes
from fleetfront.inputs.reading import read
from fleetfront.solving.solve import check, solve
from generators import generate
from problem.check import Violation
from problem.errors import InputError
from problem.front import Front, Level
from problem.instance import Instance
from problem.plan import Duty, Move, Plan
from problem.search import Progress

__all__ = [
    "Duty",
    "Evaluator",
    "Front",
    "InputError",
    "Instance",
    "Level",
    "Move",
    "Plan",
    "Progress",
    "Violation",
    "WhatIf",
    "check",
    "evaluate",
    "generate",
    "lanes",
    "plot",
    "read",
    "read_front",
    "solve",
    "what_if",
    "write",
]
