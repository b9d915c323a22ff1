"""Solving: the methods by name, how `auto` combines them, and what-ifs."""
