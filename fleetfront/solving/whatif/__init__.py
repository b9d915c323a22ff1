"""What-if analysis (section 5.2 of the paper): change an instance, solve both, compare the fuel."""

from fleetfront.solving.whatif.comparison import Case, OtherInstance, compare
from fleetfront.solving.whatif.savings import Saving, is_solved, savings
from fleetfront.solving.whatif.scenario import Scenario, apply

__all__ = [
    "Case",
    "OtherInstance",
    "Saving",
    "Scenario",
    "apply",
    "compare",
    "is_solved",
    "savings",
]
