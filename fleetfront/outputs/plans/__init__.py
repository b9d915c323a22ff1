"""Plans as planners see them: a row for each truck, written out and read back."""
