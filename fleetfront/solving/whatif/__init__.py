"""What-if analysis (section 5.2 of the paper): change an instance, solve both, compare the fuel."""

from fleetfront.solving.whatif.comparison import Case, compare
from fleetfront.solving.whatif.savings import Saving, savings
from fleetfront.solving.whatif.scenario import Scenario, apply

__all__ = ["Case", "Saving", "Scenario", "apply", "compare", "savings"]
