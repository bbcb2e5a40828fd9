"""Solve equations with constant delays to a small relative error, with no tolerance to set.

`collocation` takes the steps. This module chooses their lengths, and watches for a state that
reaches 0, blows up or leaves the equations' domain.
"""

import itertools
import math
from bisect import bisect
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import brentq

from .collocation import GOOD_DEGREE, SMOOTH_DEGREE, Collocation, History
from .integrate import LOG_MAX, TINY
from .lags import Lagged
from .outcomes import BlowUp
from .piecewise import DEGREE, NODES, interpolation
from .roots import EPSILON
from .system import Array

MAX_STEPS, WINDOW = 1_000_000, 10_000
_FINE = np.linspace(0, 1, 2049)
_ON_FINE = interpolation(_FINE).T


def solve(
    lagged: Lagged,
    values: Mapping[str, float],
    histories: Sequence[History | float],
    times: Array,
    nonnegative: bool,
) -> tuple[dict[str, Array], dict[str, Array], dict[str, float]]:
    """The states at `times`, the logarithms of those followed that way, and extinction times."""
    functions = [x if callable(x) else lambda t, x=x: np.full(len(t), x) for x in histories]
    with np.errstate(all="ignore"):
        method = Collocation(lagged, values, functions, float(times[0]), nonnegative)
        solver = _Solver(method, float(times[-1] - times[0]), any(map(callable, histories)))
        first = np.where(method.logged, np.log(method.start), method.start)
        solver.run(first)
        batches = np.array_split(times - times[0], len(times) // 4096 + 1)
        y = np.hstack([method.curve(t) if solver.span else first[:, None] + t for t in batches])
        x = np.where(method.logged[:, None], np.exp(y), np.maximum(y, 0) if nonnegative else y)
    x[:, times == times[0]] = method.start[:, None]
    logs = {name: y[i] for i, name in enumerate(solver.names) if method.logged[i]}
    return dict(zip(solver.names, x, strict=True)), logs, solver.extinct_at


class _Solver:
    def __init__(self, method: Collocation, span: float, history_varies: bool) -> None:
        self.method, self.curve, self.span = method, method.curve, span
        self.history_varies = history_varies
        self.names = [x.name for x in method.system.states[: method.size]]
        self.delays = sorted({delay for _, delay in method.lags})
        # A step that reads its own past costs as much as this many that do not.
        self.cost = 64 if method.is_simple else 4
        self.breaks, self.batch = [span], 32
        self.extinct_at: dict[str, float] = {}
        self._expect_echoes(0.0)

    def run(self, y: Array) -> None:
        """Extend the curve from y at time 0 to the end of the span."""
        a, h = 0.0, min([self.span, *self.delays[-1:]])
        for i in np.flatnonzero(self.method.floored & (y == 0)):
            self._note_loss(int(i), a, y)
        checked = a, 0
        for attempt in itertools.count():
            if a >= self.span:
                return
            if (work := attempt + len(self.curve.pieces)) > checked[1] + WINDOW:
                if (a - checked[0]) / self.span < WINDOW / MAX_STEPS:
                    raise ValueError(
                        "This would take too long: after thousands of steps, t is only "
                        f"{self.method.t0 + a:.6g}. Simulate a shorter time, or look for a rate "
                        "that jumps or divides by zero there."
                    )
                checked = a, work
            b, clock = self._end_of_step(a, h), a + 1e-20 * self.span
            values, degree = self.method.step(a, b, y, clock)
            if degree <= GOOD_DEGREE:
                h = max(h, (b - a) * (4 if degree <= 10 else 2 if degree <= SMOOTH_DEGREE else 1))
                self._keep(a, b, values)
                if self.method.is_simple and h < self.cost * self.delays[0] and self._march():
                    h = self.cost * self.delays[0]
                a, y = self.curve.edges[-1], self.curve.pieces[-1][:, -1]
            elif (h := (b - a) / 2) < 8 * EPSILON * clock:
                h, y = 1e6 * h, self._at_dead_end(a, y)

    def _expect_echoes(self, t: float) -> None:
        """A kink at t comes back, smoother each time, after each sum of delays. End steps there."""
        echoes, breaks = {t}, {end for end in self.breaks if end >= t}
        for _ in range(8):
            echoes = {echo + delay for echo in echoes for delay in self.delays}
            breaks |= {echo for echo in echoes if echo < self.span}
            if len(echoes) > 30:
                break
        self.breaks = sorted(breaks)

    def _end_of_step(self, a: float, h: float) -> float:
        if self.delays and self.delays[0] < h < self.cost * self.delays[0]:
            h = self.delays[0]
        # Nodes far apart could miss a short pulse: in the forcing, the history or the past.
        if self.method.system.is_forced:
            h = min(h, self.span / 100)
        for delay in self.delays:
            if a < delay:
                h = min(h, delay / 32) if self.history_varies else h
            elif (k := bisect(self.curve.edges, a - delay + 1e-14 * a) + 3) < len(self.curve.edges):
                h = min(h, self.curve.edges[k] + delay - a)
        following = self.breaks[bisect(self.breaks, a)]
        return following if a + 1.01 * h >= following else a + h

    def _march(self) -> bool:
        """Go on in batches of equal steps while all goes well. True if they could be longer."""
        [delay], edges = self.delays, self.curve.edges
        recent = edges[max(bisect(edges, edges[-1] - delay * (1 - 1e-9)) - 1, 0) :]
        parts = math.ceil(min(0.999999 * delay / np.diff(recent).min(), 9))
        if edges[-1] < delay or parts > 8:
            return False
        while count := int(min(self.batch, (self.span - edges[-1]) / delay)):
            y, degrees = self.method.march(count, parts)
            good = degrees <= GOOD_DEGREE
            if self.method.logged[0]:
                good &= y.max(axis=1) < LOG_MAX
            if self.method.floored[0]:
                good &= y.min(axis=1) > 0.05 * y.max(axis=1)
            kept = len(y) if good.all() else int(good.argmin())
            edges += (edges[-1] + delay * (np.arange(1, kept + 1) / parts)).tolist()
            self.curve.pieces += list(y[:kept, None])
            self.batch = min(4 * (kept // parts) + 2, 256)
            if kept < len(y) or degrees.max() <= 8 or count == 256:
                return kept == len(y) and degrees.max() <= 8
        return False

    def _keep(self, a: float, b: float, y: Array) -> None:
        """Add a step to the curve, or the part of it before a state is lost."""
        floored, zeros = self.method.floored, [(1.0, -1)]
        for i, (low, high) in enumerate(zip(y.min(axis=1), y.max(axis=1), strict=True)):
            if self.method.logged[i] and high > LOG_MAX:
                time = a + (b - a) * _first_zero(LOG_MAX - y[i])
                raise BlowUp(self.names[i], self.method.t0 + time)
            if floored[i] and y[i, 0] > 1e-280 and low < 0.05 * high:
                zeros.append((_first_zero(y[i]), i))
        share, lost = min(zeros)
        if share < 1:
            b, y = max(a + share * (b - a), np.nextafter(a, b)), y @ interpolation(share * NODES).T
            y[lost, -1] = 0.0
        np.maximum(y, 0, out=y, where=floored[:, None])
        self.curve.append(float(b), y)
        for i, (before, after) in enumerate(y[:, ::DEGREE].tolist()):
            if floored[i] and after == 0 < before:
                self._note_loss(i, float(b), y[:, -1])

    def _note_loss(self, i: int, t: float, y: Array) -> None:
        """Record state i as extinct if it is driven to 0 and is not merely fading towards it."""
        just_above = np.where(np.arange(len(y)) == i, TINY if t else 0.0, y)
        if self.method.rates_at(t, just_above)[i] < -1e12 * TINY:
            self.extinct_at.setdefault(self.names[i], self.method.t0 + t)
            self._expect_echoes(t)

    def _at_dead_end(self, t: float, y: Array) -> Array:
        """No step works. Go on if a state is plunging to 0, as in n' = -1/n; else say why."""
        method, rates = self.method, self.method.rates_at(t, y)
        if (plunging := method.floored & (y > 0) & (y < -1e-9 * t * rates)).any():
            self._note_loss(int(plunging.argmax()), t, y)
            return np.where(plunging, 0.0, y)
        x = np.where(method.logged, np.exp(y), y)
        growth = abs(x) / np.where(method.start, abs(method.start), 1.0)
        speed = np.where(method.logged, rates, rates / x)
        if (exploding := (speed * t > 1e9) & (growth > 10) | (growth > 1e30)).any():
            raise BlowUp(self.names[np.argmax(growth * exploding)], method.t0 + t)
        where = ", ".join(f"{name} = {v:.6g}" for name, v in zip(self.names, x, strict=True))
        raise ValueError(
            f"The equations are undefined at or just after t = {method.t0 + t:.6g}, where {where}. "
            "Look for a division by zero, or a root or logarithm of a negative number, now or "
            "one delay earlier."
        )


def _first_zero(values: Array) -> float:
    """Where in [0, 1] a piece first falls below 0, or 1 if it never does."""
    if not (below := values @ _ON_FINE < 0).any():
        return 1.0

    def height(point: float) -> float:
        return float(interpolation(np.array([point]))[0] @ values)

    first = int(below.argmax())
    left, right = _FINE[max(first - 1, 0)], _FINE[first]
    if height(left) * np.sign(height(right)) >= 0:  # rounding has put the zero on the grid
        return float(left if abs(height(left)) < abs(height(right)) else right)
    return float(brentq(height, left, right, xtol=1e-18, disp=False))
