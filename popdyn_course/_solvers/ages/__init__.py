"""Numerical methods for a population with continuous ages, behind `models.barnacles`."""
