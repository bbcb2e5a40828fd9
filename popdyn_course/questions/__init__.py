"""Exercises and practice problems, and the feedback on an answer."""
