"""Predators and prey in patches joined by travel (lesson 08)."""

from .invasion import critical_dispersal, invasion_matrix, invasion_rate
from .landscape import Fate, Landscape

__all__ = ["Fate", "Landscape", "critical_dispersal", "invasion_matrix", "invasion_rate"]
