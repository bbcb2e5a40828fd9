"""Barnacles on a rock: age structure, free space and a pool of larvae (lesson 10)."""

from .model import AgeRun, Barnacles, SteadyState

__all__ = ["AgeRun", "Barnacles", "SteadyState"]
