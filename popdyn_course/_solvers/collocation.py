"""One step of a delay equation: a polynomial that obeys the equations at its nodes.

The pieces found so far supply the past. A step longer than a delay supplies part of its own past,
and Newton's method makes the two agree. A step is good if its last Chebyshev terms are negligible.
As in `integrate`, a state whose rate is a multiple of itself is followed in its logarithm.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.linalg.lapack import dgesv

from .integrate import TINY
from .lags import Lagged, in_logs, length, with_slopes
from .numeric import evaluate
from .piecewise import COEFFICIENTS, DEGREE, FIRST_SLOPE, INTEGRAL, NODES, Curve, interpolation
from .roots import EPSILON, magnitude
from .system import Array

History = Callable[[Array], Array]
Past = list[tuple[Array, Array | None]]
Slopes = dict[tuple[int, int], Array]

TOLERANCE = 1e-11
SMOOTH_DEGREE, GOOD_DEGREE = 19, DEGREE - 3


class Collocation:
    """The steps of one run. Time counts from `t0`, and y holds each state or its logarithm."""

    def __init__(
        self,
        lagged: Lagged,
        values: Mapping[str, float],
        histories: Sequence[History],
        t0: float,
        nonnegative: bool,
    ) -> None:
        self.histories, self.size, self.t0, self.curve = histories, len(histories), t0, Curve()
        self.owners = lagged.owners
        lengths = [length(delay, values) for delay in lagged.delays]
        self.lags = list(zip(self.owners[self.size :], lengths, strict=True))
        self.start = np.array([history(np.array([t0]))[0] for history in histories])

        multiple = self._multiples(lagged, values)
        self.floored = ~multiple & nonnegative
        self.logged = multiple & (self.start > 0)
        for i, delay in [] if nonnegative else self.lags:
            self.logged[i] &= histories[i](t0 - delay * np.linspace(0, 1, 1000)).min() >= 0
        absent = multiple & (self.start == 0)
        self.system = in_logs(lagged, tuple(self.logged.tolist()), tuple(absent.tolist()))
        self.values = [np.float64(values[p.name]) for p in self.system.parameters]
        # An error in a logarithm is already a relative error.
        self.absolute = np.where(self.logged, TOLERANCE, 1e-300)
        self.relative = np.where(self.logged, 0.0, TOLERANCE)

        slopes, _ = with_slopes(self.system, self.size)
        self.is_simple = (
            self.size == len(self.lags) == 1
            and self.system.rates[0].has(self.system.states[1])
            and not self.system.is_forced
            and not any(slope.has(*self.system.states) for slope in slopes.values())
        )

    def _multiples(self, lagged: Lagged, values: Mapping[str, float]) -> NDArray[np.bool_]:
        """Which rates are a multiple of their state. n (1 - h/n) only looks like one."""
        multiple = np.array([g is not None for g in lagged.growth_rates])
        if lagged.may_divide_by_a_state:
            x = np.tile(np.where(self.start, self.start, 1.0)[list(self.owners), None], self.size)
            np.fill_diagonal(x, TINY)
            growth = [g or 0 for g in lagged.growth_rates]
            numbers = [values[p.name] for p in lagged.system.parameters]
            near_zero = evaluate(lagged.system, growth, [self.t0, *x], numbers).diagonal()
            multiple &= ~(abs(near_zero) > 1e25)
        return multiple

    def step(self, a: float, b: float, y0: Array, clock: float) -> tuple[Array, int]:
        """The values at the nodes between a and b, and the degree that they need.

        `clock` is the size of time to which rounding errors are proportional.
        """
        h, past, first = b - a, self._past(a, b), y0[:, None]
        y = first.repeat(DEGREE + 1, axis=1)
        held = [i for i, value in enumerate(y0.tolist()) if value == 0 and self.floored[i]]
        is_linear = self.is_simple and not held and past[0][1] is None
        previous = math.inf
        for iteration in range(self.size + 12):
            arguments = self._arguments(a, b, y, past)
            rates, slopes = self._field(arguments, past)
            for i in held:  # a state at 0 stays there while its rate is negative
                slopes |= {key: s * (rates[i] >= 0) for key, s in slopes.items() if key[0] == i}
                rates[i] = np.maximum(rates[i], 0)
            residual = first - y[:, 1:] + h * (rates[:, 1:] @ INTEGRAL)
            change = self._newton(h, y, residual, slopes, past)
            y[:, 1:] += change
            allowed, unsettled = self._allowed(y), 0.0 if is_linear else abs(change).max(axis=1)
            if is_linear or not (excess := (unsettled / allowed).max()) > 1:
                break
            if iteration > self.size + 1 and excess > previous / 2:
                break
            previous = excess

        stiffness = h * np.abs([slopes.get((i, i), NODES)[0] for i in range(self.size)])
        terms = _terms(y, h * rates[:, 0], stiffness)
        terms[:, -1] += unsettled
        if (degree := _degrees(terms, allowed).max()) > GOOD_DEGREE:
            # No step is short enough to beat rounding, in the rates' terms or in the time itself.
            sizes = evaluate(self.system, _magnitudes(self.system.rates), arguments, self.values)
            noise = h * np.where(np.isfinite(sizes), sizes, 0).min(axis=1) / (1 + stiffness)
            noise += clock / h * np.ptp(y, axis=1)
            degree = _degrees(terms, allowed + 2 * EPSILON * noise).max()
        return y, DEGREE if degree > SMOOTH_DEGREE and self._is_steep(y).any() else int(degree)

    def march(self, count: int, parts: int) -> tuple[Array, Array]:
        """`count` more delays of `parts` equal steps each, and the degrees that the steps need.

        This is for y' = ay + g(y(t - T)), which `is_simple`. Each delay's values are the next one's
        past, one matrix solves them all, and the errors are judged together afterwards.
        """
        [(_, delay)], end = self.lags, self.curve.edges[-1]
        h, nodes = delay / parts, np.add.outer(np.arange(parts), NODES).ravel()
        [y] = self.curve(np.maximum(end - delay + h * nodes, 0))
        y[-1] = self.curve.pieces[-1][0, -1]
        _, function = with_slopes(self.system, 1)
        a = sum(function(0.0, y[-1], y, *self.values)[1:])
        rise = h * _response(float(h * a), parts)
        values, rates = np.empty((2, count, len(y)))
        for k in range(count):
            rates[k] = frozen = function(0.0, y[-1], y, *self.values)[0]  # with y held at its start
            values[k] = y = y[-1] + frozen.dot(rise)
        first_slopes = (rates + a * (values - values[:, :1]))[:, :: DEGREE + 1].ravel()
        y = values.reshape(-1, DEGREE + 1)
        degrees = _degrees(_terms(y, h * first_slopes, h * abs(a)), self._allowed(y))
        return y, np.where((degrees > SMOOTH_DEGREE) & self._is_steep(y), DEGREE, degrees)

    def rates_at(self, t: float, y: Array) -> Array:
        nodes, past = y[:, None].repeat(DEGREE + 1, axis=1), self._past(t, t)
        return self._field(self._arguments(t, t, nodes, past), past)[0][:, 0]

    def _past(self, a: float, b: float) -> Past:
        """Each delayed term at the nodes, as `known + own @ y`: `own` reads this step's values."""
        past: Past = []
        for i, delay in self.lags:
            if a < delay:  # no step straddles t = delay, and the history may jump at its end
                times = self.t0 + (a - delay + (b - a) * NODES)
                x = self.histories[i](np.minimum(times, math.nextafter(self.t0, -math.inf)))
                past.append((np.log(x) if self.logged[i] else x, None))
            elif (piece := self.curve.piece(a - delay, b - delay, 4 * EPSILON * b)) is not None:
                past.append((piece[i], None))
            else:
                since, own = (b - a) * NODES - delay, None
                known = self.curve(a + np.minimum(since, 0))[i]
                if since[-1] > 4 * EPSILON * b:
                    own = interpolation(np.maximum(since, 0) / (b - a)) * (since > 0)[:, None]
                    known[since > 0] = 0.0
                past.append((np.maximum(known, 0) if self.floored[i] else known, own))
        return past

    def _arguments(self, a: float, b: float, y: Array, past: Past) -> list[Array]:
        delayed = (
            known if own is None else known + own @ y[i]
            for (known, own), (i, _) in zip(past, self.lags, strict=True)
        )
        return [self.t0 + a + (b - a) * NODES, *y, *delayed]

    def _field(self, arguments: list[Array], past: Past) -> tuple[Array, Slopes]:
        """The rates at the nodes, and their slopes by the variables that this step can change."""
        overlaps = any(own is not None for _, own in past)
        keys, function = with_slopes(self.system, len(self.owners) if overlaps else self.size)
        table = np.empty((self.size + len(keys), DEGREE + 1))
        for row, value in enumerate(function(*arguments, *self.values)):
            table[row] = value
        rates, slopes = table[: self.size], table[self.size :]
        if not math.isfinite(table.sum()):  # n log n is undefined at 0 but has a limit there
            rates = evaluate(self.system, self.system.rates, arguments, self.values)
            slopes[~np.isfinite(slopes)] = 0.0
        return rates, dict(zip(keys, slopes, strict=True))

    def _newton(self, h: float, y: Array, residual: Array, slopes: Slopes, past: Past) -> Array:
        """The change in y that would remove the residual if the rates were linear."""
        if not slopes:
            return residual
        matrix: Array = np.eye(residual.size).reshape(2 * residual.shape)
        for (i, k), slope in slopes.items():
            if k < self.size:
                matrix[i, :, k] -= INTEGRAL.T * (h * slope[1:])
            elif (own := past[k - self.size][1]) is not None:
                matrix[i, :, self.owners[k]] -= (INTEGRAL.T * (h * slope[1:])) @ own[1:, 1:]
        # Each row in its state's own units, or rounding in a large state would swamp a small one.
        scale = (abs(y[:, 1:]) + abs(residual)).max(axis=1, keepdims=True) + self.logged[:, None]
        units = np.where(scale > 0, scale + 1e-250, 1.0)
        matrix = (matrix / units[:, :, None, None]).reshape(residual.size, -1)
        change = dgesv(matrix, (residual / units).ravel())[2].reshape(residual.shape)
        return np.asarray(change * (scale > 0))

    def _allowed(self, y: Array) -> Array:
        """The error allowed in each row: relative to its least value, as far as rounding lets."""
        sizes = abs(y)
        return self.absolute + self.relative * sizes.min(axis=1) + 8e-15 * sizes.max(axis=1)

    def _is_steep(self, y: Array) -> NDArray[np.bool_]:
        """Which rows grow or fade so fast that rounding at the large end spoils the small one."""
        sizes = abs(y[:, :: DEGREE // 2])
        low, middle, high = np.sort(sizes, axis=1).T
        return np.asarray(
            (low > 1e-280) & (middle > 300 * low) & (high > 300 * middle) & ~self.logged
        )


@lru_cache(maxsize=16)
def _response(a: float, parts: int) -> Array:
    """The matrix from g to u at the nodes of `parts` unit steps, if u' = au + g and u(0) = 0."""
    within = np.zeros((DEGREE + 1, DEGREE + 1))
    within[1:, 1:] = dgesv(np.eye(DEGREE) - a * INTEGRAL, INTEGRAL)[2]
    carried = 1 + a * within.sum(axis=0)  # what becomes of the value at the start of a step
    blocks = np.zeros((parts, DEGREE + 1, parts, DEGREE + 1))
    for k in range(parts):
        blocks[k, :, k] = within
        blocks[:k, :, k] = blocks[:k, :, k - 1, -1:] * carried
    return blocks.reshape(parts * (DEGREE + 1), -1)


def _terms(y: Array, first_slopes: Array, stiffness: Array | float) -> Array:
    """The size of each row's Chebyshev terms."""
    rise = y - y[:, :1]
    terms = abs(rise @ COEFFICIENTS)
    # The equation is not imposed at the first node, so its defect there shows a jump close by.
    terms[:, -1] += abs(first_slopes - rise @ FIRST_SLOPE) / (DEGREE**2 + stiffness)
    return np.asarray(terms, dtype=float)


def _degrees(terms: Array, allowed: Array) -> Array:
    """Each row's last term that is not negligible. NaN and infinity never are."""
    negligible = terms / allowed[:, None] <= 1
    negligible[:, 0] = False
    return DEGREE - negligible[:, ::-1].argmin(axis=1)


@lru_cache(maxsize=128)
def _magnitudes(rates: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    return tuple(map(magnitude, rates))
