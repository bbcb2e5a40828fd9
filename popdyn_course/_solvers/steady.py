"""Equilibria and their stability, by the method that suits the problem."""

from functools import lru_cache
from typing import Any

import sympy as sp

from . import delay_stability, doubts, numeric, stability, symbolic
from .problem import Problem
from .system import Array


def as_formulas(problem: Problem, positive: bool) -> list[dict[str, Any]]:
    """The fields of each Equilibrium, while some parameter has no value."""
    _refuse_forcing(problem)
    method = delay_stability if problem.system.delayed else symbolic
    return symbolic.equilibria(problem, positive, method.linearise)


@lru_cache(maxsize=16)  # the panels of one picture all ask for the same equilibria
def as_numbers(problem: Problem) -> tuple[list[tuple[Array, Any, str]], bool]:
    """Each point with its eigenvalues and stability, and whether the list is surely complete."""
    _refuse_forcing(problem)
    method = delay_stability if problem.system.delayed else stability
    points, complete = numeric.equilibria(problem)
    found: list[Any] = [(point, *method.of_point(problem, point)) for point in points]
    return found, complete


def warn_of_search() -> None:
    """Tell the user that a list may be incomplete. Call this outside every cache."""
    doubts.warn(
        "These equations could not be reduced to one unknown, so the equilibria were searched "
        "for from many starting points. One may have been missed."
    )


def warn_of_jumps(problem: Problem) -> None:
    """A state can be held at a jump in its rate, though the rate is 0 on neither side."""
    steps = sp.Tuple(*problem.changes).atoms(sp.sign, sp.Heaviside, sp.floor, sp.ceiling, sp.Mod)
    pieces = sp.Tuple(*problem.changes).atoms(sp.Piecewise)
    switches = [*steps, *(condition for piece in pieces for _, condition in piece.args)]
    if any(switch.has(*problem.system.states) for switch in switches):
        doubts.warn(
            "These rates switch at certain states. A population may rest just at a switch, and "
            "such equilibria may be missing from the list. Simulate, or draw figures.phase_line."
        )


def _refuse_forcing(problem: Problem) -> None:
    if problem.system.is_forced:
        raise ValueError(
            "These equations depend on the time t, so they have no fixed equilibria. "
            "Simulate them, or replace t by a parameter."
        )
