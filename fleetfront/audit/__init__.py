"""Checking a plan that comes back: an exported one, edited or not, or a planner's own."""

MOST_SHOWN_OF_A_RULE = 20
