"""Difference equations."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from .._solvers.numeric import evaluate
from .inputs import MAX_TIMES, output_times
from .model import Model
from .run import BlowUp, Run


class Map(Model):
    """N(t + 1) = f(N(t)): each right-hand side is the state one step later.

    >>> Map({"N": "R*N"}).at(R=2).simulate({"N": 3}, range(4))["N"].tolist()
    [3.0, 6.0, 12.0, 24.0]
    """

    discrete = True

    def simulate(self, start: Mapping[Any, Any], times: Any) -> Run:
        """The states at each of `times`, which are whole steps, from `start` at the first."""
        t = output_times(times)
        if (between := t[t != np.round(t)]).size:
            raise ValueError(f"A map moves in whole steps, not to {between[0]:g}. Use range(50).")
        if t[-1] - t[0] > MAX_TIMES:
            raise ValueError(f"{t[-1] - t[0]:g} steps are too many: the limit is {MAX_TIMES:,}.")
        values, x = self._numbers(), self._start(start)
        step = self._system.function(self._system.rates)
        path, now = [], int(t[0])
        extinct_at: dict[str, float] = {}
        for wanted in t.tolist():
            while now < wanted:
                try:
                    following = step(now, *x, *values)
                    ordinary = math.isfinite(sum(following))
                except (ArithmeticError, ValueError, TypeError):
                    ordinary = False
                if not ordinary:
                    following = self._step_with_care(now, x)
                now += 1
                if self.nonnegative and min(following) <= 0:
                    for name, old, new in zip(self.states, x, following, strict=True):
                        if new < 0 or (new == 0 and old > 1e-300):  # fading away is no extinction
                            extinct_at.setdefault(name, now)
                    following = [max(new, 0.0) for new in following]
                x = following
            path.append(x)
        states = dict(zip(self.states, np.array(path, dtype=float).T, strict=True))
        return Run(t, states, extinct_at, self.labels, discrete=True)

    def _step_with_care(self, now: int, x: list[float]) -> list[float]:
        following = evaluate(self._system, self._system.rates, [now, *x], self._numbers())
        for name, value in zip(self.states, following, strict=True):
            if np.isinf(value) or (np.isnan(value) and max(map(abs, x)) > 1e100):
                raise BlowUp(name, now + 1)
            if np.isnan(value):
                raise ValueError(
                    f"The equation of {name} is undefined at step {now}. Look for a division by "
                    "zero, or a root or logarithm of a negative number."
                )
        return list(following.tolist())

    def _changes(self) -> tuple[sp.Expr, ...]:
        return tuple(f - x for f, x in zip(self._system.rates, self._system.states, strict=True))

    def _left_side(self, state: sp.Symbol) -> str:
        return rf"{{{sp.latex(state)}}}_{{t+1}}"

    def _right_side(self, rate: sp.Expr) -> str:
        now = {x: rf"{{{sp.latex(x)}}}_{{t}}" for x in self._system.states}
        return str(sp.latex(rate, symbol_names=now))
