"""Numerical and algebraic machinery. Nothing here is public."""
