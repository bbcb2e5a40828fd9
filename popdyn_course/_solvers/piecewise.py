"""A curve made of polynomial pieces, each known by its values at the same 33 nodes."""

from bisect import bisect

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import roots_jacobi

from .system import Array

DEGREE = 32
# 0 and the Radau points of (0, 1]. Collocation at these damps a stiff term as the true flow does.
_X = np.r_[-1, roots_jacobi(DEGREE - 1, 1, 0)[0], 1]
NODES = (_X + 1) / 2
_WEIGHTS = 1 / (_X[:, None] - _X + np.eye(DEGREE + 1)).prod(axis=1)

# `values @ matrix` gives the Chebyshev coefficients, and the slope at 0.
COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_X, DEGREE)).T
FIRST_SLOPE = chebyshev.chebval(-1, chebyshev.chebder(COEFFICIENTS.T, scl=2))
# `slopes @ INTEGRAL` gives the rise since 0. Both are taken at the Radau points.
_BASIS = np.linalg.inv(chebyshev.chebvander(_X[1:], DEGREE - 1))
INTEGRAL = chebyshev.chebval(_X[1:], chebyshev.chebint(_BASIS, lbnd=-1, scl=0.5))


def interpolation(points: Array) -> Array:
    """The matrix that takes values at the nodes to values at `points`: the barycentric formula.

    >>> (interpolation(np.array([0.5, 1.0])) @ NODES**3).round(12).tolist()
    [0.125, 1.0]
    """
    gaps = points[:, None] - NODES
    gaps[gaps == 0] = 1e-200
    terms = _WEIGHTS / gaps
    return np.asarray(terms / terms.sum(axis=1, keepdims=True))


class Curve:
    """Piece k runs from `edges[k]` to `edges[k + 1]`, with one row of values for each state."""

    def __init__(self) -> None:
        self.edges = [0.0]
        self.pieces: list[Array] = []

    def append(self, end: float, values: Array) -> None:
        self.edges.append(end)
        self.pieces.append(values)

    def __call__(self, times: Array) -> Array:
        """Every state at increasing times."""
        first, last = (min(bisect(self.edges, t), len(self.pieces)) for t in (times[0], times[-1]))
        edges = np.array(self.edges[first - 1 : last + 1])
        k = edges[1:-1].searchsorted(times, side="right")
        weights = interpolation((times - edges[k]) / (edges[k + 1] - edges[k]))
        return np.einsum("tn,tsn->st", weights, np.array(self.pieces[first - 1 : last])[k])

    def piece(self, a: float, b: float, slack: float) -> Array | None:
        """The piece that runs from a to b, if there is one."""
        k = bisect(self.edges, a + slack)
        if k < len(self.edges) and abs(self.edges[k - 1] - a) + abs(self.edges[k] - b) <= slack:
            return self.pieces[k - 1]
        return None
