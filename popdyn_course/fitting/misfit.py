"""How far a model's curve is from the data, and the nearest values that bring it closer."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares

from .._solvers.system import Array, System

TINY = 1e-150  # stands for "just above 0"


@dataclass(frozen=True)
class Misfit:
    """A least-squares problem. `values` always lists the model's parameters and then the start."""

    system: System
    nonnegative: bool
    t: Array
    y: Array
    log: bool
    free: tuple[int, ...]  # which of the values are fitted
    sizes: Array  # the order of magnitude of each value

    @cached_property
    def multiplies(self) -> bool:
        """Whether the rate is a multiple of the population, which then changes by factors."""
        return self.nonnegative and self.system.per_capita_rates[0] is not None

    @cached_property
    def rates(self) -> Any:
        """dz/dt, where z is log n for a population that multiplies, and otherwise n."""
        return self.system.per_capita_rates if self.multiplies else self.system.rates

    @cached_property
    def unit(self) -> float:
        """Residuals are divided by this, so that no tolerance depends on the data's units."""
        return 1.0 if self.log else float(np.abs(self.y).max())

    @cached_property
    def _times(self) -> tuple[Array, Any]:
        return np.unique(self.t, return_inverse=True)

    def _path(self, parameters: list[float], start: float) -> Array:
        """z at each time. A search tries absurd values, so unlike `simulate` this gives up soon."""
        times, function = self._times[0], self.system.function(self.rates)
        first, multiplies, floored = float(times[0]), self.multiplies, self.nonnegative
        span, least = times[-1] - first, 1 if multiplies else np.abs(self.y[self.y != 0]).min()
        forced = self.system.is_forced
        left = 100_000 if forced else 6000

        def rate(t: float, state: Array) -> float:
            nonlocal left
            left, z = left - 1, state.item()
            with suppress(ArithmeticError, ValueError, TypeError):
                n = math.exp(z) if multiplies else z
                [value] = function(first + t, max(n, TINY) if floored else n, *parameters)
                if left > 0 and math.isfinite(value):
                    # Below 0, z reads as extinct. It waits there if a season may revive it.
                    waits = forced and floored and n < 0 and value < 0
                    return float(value) * (math.exp(1e6 * n / least) if waits else 1)
            left = 0
            return 0.0  # an exception cannot pass through odeint, so let it coast to the end

        if multiplies and start == 0:
            return np.full(len(times), -np.inf)
        z, report = odeint(
            rate, np.log(start) if multiplies else start, times - first, tfirst=True,
            rtol=1e-12, atol=1e-12 * least, tcrit=[span], mxstep=left, full_output=True,
            hmax=span / 500 if forced else span,
        )  # fmt: skip
        return z[:, 0] if left > 0 and "successful" in report["message"] else times * np.nan

    def population(self, z: Array) -> Array:
        if self.multiplies:
            return np.exp(z)
        return np.maximum(z, TINY) if self.nonnegative else z

    def residuals(self, values: Array) -> Array:
        """Data minus curve. Infinite where the model cannot be solved with these values."""
        *parameters, start = values.tolist()
        curve = self.population(self._path(parameters, start))[self._times[1]]
        gaps = np.log(self.y / curve) if self.log else (self.y - curve) / self.unit
        return np.where(np.isnan(gaps), np.inf, gaps)

    def rss(self, values: Array) -> float:
        return float(np.sum(self.residuals(values) ** 2))

    def slopes(self, values: Array, here: Array, precise: bool) -> Array:
        """The derivative of the residuals `here` by each free value: 0 if lost in rounding."""
        nudges = (1e-4, -1e-4) if precise else (1e-6,)
        return np.mean([self._differences(values, here, nudge) for nudge in nudges], axis=0)

    def _differences(self, values: Array, here: Array, nudge: float) -> Array:
        columns = np.zeros((len(self.y), len(self.free)))
        for column, i in enumerate(self.free):
            # A value that is nearly 0 needs a longer step. One at the edge of what can be solved
            # needs a step backwards.
            for step in nudge * np.array([values[i], -values[i], self.sizes[i]]):
                change = self.residuals(values + step * (np.arange(len(values)) == i)) - here
                if 1e-10 < np.abs(change).max() < np.inf:
                    columns[:, column] = change / step
                    break
        return columns

    def holding(self, i: int) -> "Misfit":
        return replace(self, free=tuple(j for j in self.free if j != i))

    def descend(self, values: Array, precise: bool) -> Array:
        """The bottom of the valley in which `values` lie."""
        free, last = list(self.free), len(values) - 1
        if not free:
            return values
        # We move u, where value = width * sinh(u). That changes a value by factors, as suits any
        # units, yet lets it pass through 0. The start of a population must not: it is exp(u).
        width = np.where(values == 0, self.sizes, np.abs(values) / 10)[free]
        positive = np.array([self.nonnegative and i == last for i in free])
        origin = np.where(positive, np.log(10), np.arcsinh(values[free] / width))
        here, best = values, values

        def moved(u: Array) -> Array:
            new = values.copy()
            new[free] = width * np.where(positive, np.exp(origin + u), np.sinh(origin + u))
            return new

        def residuals(u: Array) -> Array:
            nonlocal here
            here = self.residuals(moved(u))
            return here

        def jacobian(u: Array) -> Array:  # scipy asks for it after each step that it accepts
            nonlocal best
            best = moved(u)
            if np.abs(here).max() < 1e-9:  # as exact as the solver
                raise StopIteration
            stretch = width * np.where(positive, np.exp(origin + u), np.cosh(origin + u))
            return self.slopes(best, here, precise) * stretch

        with suppress(StopIteration, ValueError):  # ValueError: a value ran off to 0 or infinity
            least_squares(
                residuals, np.zeros(len(free)), jacobian,
                ftol=1e-12 if precise else 1e-4, xtol=1e-10, gtol=1e-15,
                max_nfev=40 if precise else 20,
            )  # fmt: skip
        return best
