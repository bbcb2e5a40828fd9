"""Find starting values for a fit, whatever the equation and the units.

The units suggest a size for each parameter. Hundreds of guesses of about those sizes then go
downhill together, as the rows of one array, on a quick and rough version of the problem.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from .._solvers.symbols import TIME
from .._solvers.system import Array, System
from .misfit import Misfit

GUESSES, SURVIVORS = 400, 60


def typical_sizes(system: System, known: dict[sp.Symbol, float], t: Array, y: Array) -> Array:
    """The size of each parameter, and of the start, at which every term of the equation matters.

    Terms that are added should be alike in size, what stands inside a function should be near 1,
    and the rate should cross the data in about the time observed. In logarithms these wishes are
    linear equations, so a size is a vector: the power of each parameter, then a constant.
    """
    *powers, one = np.eye(len(system.parameters) + 1)
    height, span = np.abs(y).max(), np.ptp(t)
    sizes = dict(zip(system.parameters, powers, strict=True))
    sizes |= {system.states[0]: np.log(height) * one, TIME: np.log(np.abs(t).max()) * one}
    wishes = []

    def size(part: Any) -> Array:
        if part.is_number or not isinstance(part, sp.Expr):
            return np.log(abs(complex(part)) or 1) * one if part.is_number else 0 * one
        if part.is_Symbol:
            return sizes[part]
        inner = np.array([size(argument) for argument in part.args])
        if part.is_Mul:
            return inner.sum(axis=0)
        if part.is_Pow and part.exp.is_number:
            return float(part.exp) * inner[0]
        if part.is_Pow:
            wishes.append(inner[1])
            return inner[0]
        if part.is_Add or isinstance(part, sp.Min | sp.Max | sp.Abs):
            terms = inner[[argument != 0 for argument in part.args]]
            wishes.extend(terms - terms.mean(axis=0))
            return terms.mean(axis=0)
        wishes.extend(inner)
        return 0 * one

    wishes.append(size(system.rates[0].subs(known)) - np.log(3 * height / span) * one)
    logs = np.linalg.lstsq(np.array(wishes)[:, :-1], -np.array(wishes)[:, -1])[0]
    return np.append(np.exp(logs), abs(y[y != 0][np.argmin(t[y != 0])]))


def candidates(misfit: Misfit, given: Array) -> Array:
    """Promising values, one set to a row, the best first. Those that are not free stay `given`."""
    rough, free = _Sketch(misfit), list(misfit.free)
    random = np.random.default_rng(0)  # seeded, so that the same data always give the same fit
    shape = (GUESSES, len(given))
    spread = random.uniform(0.3, 2.5, (GUESSES, 1))
    signs = np.where(random.random(shape) < 0.3, -1, 1)
    if misfit.nonnegative:
        signs[:, -1] = 1
    guesses = np.tile(given, (GUESSES, 1))
    guesses[:, free] = (signs * misfit.sizes * np.exp(spread * random.normal(size=shape)))[:, free]
    matched = _downhill(rough.slope_residuals, guesses[: GUESSES // 2], free, 20)
    pool = [_best(rough.residuals, group)[: SURVIVORS // 2] for group in (matched, guesses)]
    return _best(rough.residuals, _downhill(rough.residuals, np.vstack(pool), free, 40))


class _Sketch:
    """The problem on a few averaged points, for many sets of values at once."""

    def __init__(self, misfit: Misfit) -> None:
        system, self.misfit = misfit.system, misfit
        steps = 192 if system.is_forced else 48
        times, which = np.unique(misfit.t, return_inverse=True)
        group = which if len(times) <= steps else -(-which * (steps - 1) // (len(times) - 1))
        count = np.bincount(group)
        self.t = np.bincount(group, misfit.t) / count
        mean = np.bincount(group, np.log(misfit.y) if misfit.log else misfit.y) / count
        self.y, self.weight = np.exp(mean) if misfit.log else mean, np.sqrt(count) / misfit.unit
        pieces = np.ceil(np.diff(self.t) / np.ptp(self.t) * steps * 0.99).astype(int)
        self.seen = np.append(0, np.cumsum(pieces))
        self.grid = np.interp(np.arange(self.seen[-1] + 1), self.seen, self.t)
        self.function = system.function(misfit.rates, arrays=True)

    def rate(self, t: Any, z: Array, parameters: Any) -> Array:
        return self.function(t, self.misfit.population(z), *parameters)[0]

    def slope_residuals(self, values: Array) -> Array:
        """Each step in the data minus the step that the rate predicts. Nothing is solved."""
        y = np.maximum(self.y, np.abs(self.y[self.y != 0]).min() / 2)
        z = np.log(y) if self.misfit.multiplies else self.y
        rate = self.rate(self.t, z, values.T[:-1, :, None]) + np.zeros((len(values), len(z)))
        errors = np.diff(z) - np.diff(self.t) * (rate[:, 1:] + rate[:, :-1]) / 2
        power = self.misfit.multiplies - self.misfit.log  # from z to the scale of the fit
        return errors * np.sqrt(y[1:] * y[:-1]) ** power / self.misfit.unit

    def residuals(self, values: Array) -> Array:
        """Data minus curve, by the classical Runge-Kutta method with fixed steps."""
        *parameters, start = np.ascontiguousarray(values.T)
        path = [np.log(start) if self.misfit.multiplies else start]
        for t, h in zip(self.grid, np.diff(self.grid), strict=False):
            z = path[-1]
            a = self.rate(t, z, parameters)
            b = self.rate(t + h / 2, z + h / 2 * a, parameters)
            c = self.rate(t + h / 2, z + h / 2 * b, parameters)
            d = self.rate(t + h, z + h * c, parameters)
            path.append(z + h / 6 * (a + 2 * (b + c) + d))
        curve = self.misfit.population(np.array(path)[self.seen].T)
        return self.weight * (np.log(self.y / curve) if self.misfit.log else self.y - curve)


def _rss(residuals: Array) -> Array:
    return np.nan_to_num(np.sum(residuals**2, axis=-1), nan=np.inf, posinf=np.inf)


def _best(residuals: Callable[[Array], Array], values: Array) -> Array:
    """The rows in order of merit, without those that nearly repeat a better one."""
    values = values[np.argsort(_rss(residuals(values)), kind="stable")]
    alike = np.isclose(values[:, None], values, rtol=0.05, atol=0).all(axis=-1)
    return values[~np.tril(alike, -1).any(axis=1)]


def _downhill(
    residuals: Callable[[Array], Array], values: Array, free: list[int], steps: int
) -> Array:
    """Levenberg and Marquardt's method on every row at once. Values change by factors."""
    axes = np.eye(values.shape[1])[free]
    nudges = 1 + 1e-6 * np.vstack([0 * axes[0], axes])

    def linearised(at: Array) -> Array:
        return residuals((at[:, None] * nudges).reshape(-1, at.shape[1])).reshape(
            len(at), len(nudges), -1
        )

    now, damping = linearised(values), np.full(len(values), 1e-2)
    for _ in range(steps):
        slopes = np.nan_to_num((now[:, 1:] - now[:, :1]) / 1e-6).clip(-1e50, 1e50)
        normal = slopes @ slopes.mT
        ridge = damping * np.trace(normal, axis1=1, axis2=2) + 1e-100
        normal += ridge[:, None, None] * np.eye(len(free))
        step = -np.linalg.solve(normal, slopes @ now[:, 0, :, None])[..., 0]
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 3)
        trial = values * np.exp(step @ axes)
        then = linearised(trial)
        better = _rss(then[:, 0]) < _rss(now[:, 0])
        values, now[better] = np.where(better[:, None], trial, values), then[better]
        damping = np.where(better, damping / 8, damping * 5).clip(1e-13, 1e6)
    return values
