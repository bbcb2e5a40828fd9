"""Least-squares fits of a model to counts."""
