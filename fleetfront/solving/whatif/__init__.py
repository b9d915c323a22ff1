"""What-if analysis (section 5.2 of the paper): change an instance, solve both, and compare."""

from fleetfront.solving.whatif.comparison import Case, OtherInstance, compare
from fleetfront.solving.whatif.savings import Saving, is_solved, saving_columns, savings
from fleetfront.solving.whatif.scenario import Scenario, apply

__all__ = [
    "Case",
    "OtherInstance",
    "Saving",
    "Scenario",
    "apply",
    "compare",
    "is_solved",
    "saving_columns",
    "savings",
]
