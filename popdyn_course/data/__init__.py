"""Measurements: the published series, and reading a file of your own."""
