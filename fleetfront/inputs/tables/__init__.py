"""An instance from a planner's tables. docs/tables.md describes what is accepted."""
