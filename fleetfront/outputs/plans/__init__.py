"""Plans as planners see them: a row for each truck and each trip, written out and read back."""
