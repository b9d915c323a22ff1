"""What-if analysis (section 5.2 of the paper): change an instance, solve both, compare the fuel."""

from fleetfront.whatif.comparison import Case, compare
from fleetfront.whatif.savings import Saving, savings
from fleetfront.whatif.scenario import Scenario, apply

__all__ = ["Case", "Saving", "Scenario", "apply", "compare", "savings"]
