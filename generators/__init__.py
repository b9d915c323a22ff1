"""Seeded instance families."""

from generators.build import generate
from generators.families import FAMILIES

__all__ = ["FAMILIES", "generate"]
