"""Pictures of fronts and savings."""
