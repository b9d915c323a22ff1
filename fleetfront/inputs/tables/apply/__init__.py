"""A mapping and its sheets to an instance. Nothing here guesses."""
