"""What every solver shares: the instance, its lanes, plans, fronts and the plan check."""
