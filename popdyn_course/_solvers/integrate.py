"""Solve ordinary differential equations to a small relative error, with no tolerance to set.

A state whose rate is a multiple of itself is followed in its logarithm: it stays positive, and a
trough of 1e-300 is as accurate as a peak. LSODA switches to a stiff method when it needs one.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from scipy.integrate import LSODA, odeint
from scipy.optimize import brentq

from .lags import History, lagged_at
from .outcomes import BlowUp, Solution
from .problem import Problem
from .system import Array, System

TOLERANCE = 1e-12
TINY = 1e-150  # stands for "just above 0"
LOG_MAX = 709.0
MAX_EVALUATIONS, WINDOW = 10_000_000, 100_000


class _NeedsCare(Exception):
    """Stops the quick method."""


class _Field:
    """The rates in the solver's variables, with time counted from the start."""

    def __init__(
        self, system: System, values: Sequence[float], start: list[float], times: Array, floor: bool
    ) -> None:
        self.names = [x.name for x in system.states]
        self.values, self.t0, self.span = values, float(times[0]), float(times[-1] - times[0])
        per_capita = list(system.per_capita_rates)
        for i in self._singular(system, start):
            per_capita[i] = None
        self.logged = [i for i, g in enumerate(per_capita) if g is not None and start[i] > 0]
        self.absent = [i for i, g in enumerate(per_capita) if g is not None and start[i] == 0]
        self.floored = [i for i, g in enumerate(per_capita) if g is None and floor]
        self.function = system.function(
            [0 if i in self.absent else per_capita[i] if i in self.logged else rate
             for i, rate in enumerate(system.rates)]
        )  # fmt: skip
        self.start = np.array(start)
        self.start[self.logged] = np.log(self.start[self.logged])
        self.held: set[int] = set()
        self.evaluations, self.checked_at = 0, 0.0
        # Without a limit, a solution at rest would step right over next season's pulse.
        self.max_step = self.span / 2000 if system.is_forced else self.span

    def _singular(self, system: System, start: list[float]) -> list[int]:
        """States like n in n (1 - h/n), which look like a multiple of n but do reach 0."""
        if not any(system.per_capita_rates):
            return []
        self.function = system.function([g or 0 for g in system.per_capita_rates])
        near_zero = ([*start[:i], TINY, *start[i + 1 :]] for i in range(len(start)))
        return [i for i, x in enumerate(near_zero) if abs(self.rates(0.0, x)[i]) > 1e25]

    def rates(self, t: float, x: list[float]) -> list[float]:
        try:
            rates = self.function(self.t0 + t, *x, *self.values)
            if math.isfinite(sum(rates)):
                return rates
        except (ArithmeticError, ValueError, TypeError):
            pass
        try:  # n log n is undefined at 0 but has a limit there
            rates = self.function(
                self.t0 + t, *(v if abs(v) > TINY else TINY for v in x), *self.values
            )
            limits = [0.0 if abs(rate) < 1e-100 else float(rate) for rate in rates]
            return limits if math.isfinite(sum(limits)) else [math.nan] * len(x)
        except (ArithmeticError, ValueError, TypeError):
            return [math.nan] * len(x)

    def states(self, y: Array) -> list[float]:
        x: list[float] = y.tolist()
        for i in self.logged:
            x[i] = math.exp(min(x[i], LOG_MAX))
        for i in self.floored:
            x[i] = max(x[i], 0.0)
        for i in self.absent:
            x[i] = 0.0
        return x

    def __call__(self, t: float, y: Array) -> list[float]:
        self.evaluations += 1
        x = self.states(y)
        rates = self.rates(t, x)
        for i in self.held:
            if x[i] == 0 and rates[i] < 0:
                rates[i] = 0.0
        return rates

    def is_slow(self, t: float, budget: int) -> bool:
        """Whether, at the recent pace, the whole span would take more evaluations than `budget`."""
        if self.evaluations < WINDOW:
            return False
        progress, self.checked_at, self.evaluations = t - self.checked_at, t, 0
        return progress / self.span < WINDOW / budget

    def is_pushed(self, t: float, y: Array, i: int) -> bool:
        """Whether state i is driven to 0, as by a quota, and is not merely fading towards it."""
        x = self.states(y)
        x[i] = TINY
        return self.rates(t, x)[i] < -1e12 * TINY

    def tolerances(self, floor: float | Array) -> tuple[Array, Array]:
        relative, absolute = np.full(len(self.start), TOLERANCE), floor * np.ones(len(self.start))
        relative[self.logged], absolute[self.logged] = 1e-13, TOLERANCE
        return relative, absolute


def solve(problem: Problem, starts: Sequence[History | float], times: Array) -> Solution:
    """The states at `times`, from each one's start or history."""
    from . import delay_solver

    values, floor = problem.numbers(), problem.nonnegative
    if problem.system.delayed or any(map(callable, starts)):
        states, logs, lost = delay_solver.solve(
            lagged_at(problem), problem.values, starts, times, floor
        )
    else:
        states, logs, lost = _solve(problem.system, values, list(starts), times, floor)
    return Solution(states, lost, logs)


def _solve(
    system: System, values: Sequence[float], start: list[float], times: Array, nonnegative: bool
) -> tuple[dict[str, Array], dict[str, Array], dict[str, float]]:
    """The states at `times`, the logarithms of those followed that way, and extinction times."""
    field = _Field(system, values, start, times, nonnegative)
    if math.isnan(field.rates(0.0, start)[0]):
        raise _failure(field, 0.0, field.start)
    extinct_at: dict[str, float] = {}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        y = _at_once(field, times - times[0])
        if y is None:
            y, extinct_at = _with_care(field, times - times[0])
        logs = {field.names[i]: y[:, i].copy() for i in field.logged}
        y[:, field.logged] = np.exp(y[:, field.logged])
    y[times == times[0]] = start
    states = dict(zip(field.names, (np.maximum(y, 0) if nonnegative else y).T.copy(), strict=True))
    return states, logs, extinct_at


def _at_once(field: _Field, times: Array) -> Array | None:
    """The usual case, in one call to compiled code. None if something needs more care."""
    if field.span == 0:
        return np.tile(field.start, (len(times), 1))

    def rates(t: float, y: Array) -> list[float]:
        field.evaluations += 1
        x = field.states(y)
        result = field.rates(t, x)
        falling_through = 0.0 in x and any(x[i] == 0 and result[i] < 0 for i in field.floored)
        if falling_through or math.isnan(result[0]) or field.is_slow(t, MAX_EVALUATIONS // 10):
            raise _NeedsCare
        return result

    relative, absolute = field.tolerances(1e-100)
    try:
        y, report = odeint(
            rates, field.start, times, tfirst=True, full_output=True, rtol=relative, atol=absolute,
            tcrit=times[-1:], hmax=field.max_step, h0=field.span * 1e-14, mxstep=MAX_EVALUATIONS,
        )  # fmt: skip
    except _NeedsCare:
        return None
    if "successful" not in report["message"]:
        return None
    for row, column in np.argwhere((y[1:, field.floored] <= 0) & (y[:-1, field.floored] > 0)):
        if field.is_pushed(times[row + 1], y[row + 1], field.floored[column]):
            return None
    return np.asarray(y) if np.isfinite(y).all() and (y[:, field.logged] < LOG_MAX).all() else None


def _with_care(field: _Field, times: Array) -> tuple[Array, dict[str, float]]:
    """A state cannot cross 0, or leave it with a kink, under purely relative error control.

    So we allow a tiny absolute error: first only in states that are being driven down, then in all.
    """
    x, rates = np.abs(field.states(field.start)), np.abs(field.rates(0, field.states(field.start)))
    floor = 1e-16 * np.where(x > 0, x, np.minimum(x.max() or 1, rates * field.span + (rates == 0)))
    pushed = [field.is_pushed(0, field.start, i) for i in range(len(x))]
    if any(pushed) and not all(pushed):
        with suppress(ValueError):
            return _step_by_step(field, times, np.where(pushed, floor, 1e-100))
    return _step_by_step(field, times, floor)


def _step_by_step(field: _Field, times: Array, floor: Array) -> tuple[Array, dict[str, float]]:
    """Watch each step for a state that reaches 0, blows up or leaves the equations' domain."""
    field.evaluations, field.checked_at = 0, 0.0
    extinct_at: dict[str, float] = {}
    t, y = 0.0, field.start.copy()
    path = np.tile(y, (len(times), 1))
    while t < field.span:
        field.held = {i for i in field.floored if y[i] <= 0}
        for i in field.held:
            if field.rates(t, field.states(y))[i] < 0:
                extinct_at.setdefault(field.names[i], field.t0 + t)
        t, y, lost = _until_extinction(field, t, y, floor, times, path)
        if lost is not None:
            extinct_at.setdefault(field.names[lost], field.t0 + t)
            y[lost] = 0.0
            path[times >= t] = y
    return path, extinct_at


def _until_extinction(
    field: _Field, t: float, y: Array, floor: Array, times: Array, path: Array
) -> tuple[float, Array, int | None]:
    """Fill in `path` up to the end, or up to where a state is lost: the time, y, and which."""
    relative, absolute = field.tolerances(floor)
    solver = LSODA(field, t, y, field.span, rtol=relative, atol=absolute, max_step=field.max_step)
    stalled = 0
    while solver.status == "running":
        solver.step()
        if field.is_slow(t, MAX_EVALUATIONS):
            raise ValueError(
                f"This would take too long: the solution is crawling at t = {field.t0 + t:.6g}. "
                "Simulate a shorter time, or look for a rate that jumps or divides by zero there."
            )
        stalled = stalled + 1 if solver.t - t <= 1e-15 * t else 0
        if solver.status == "failed" or stalled > 100 or not np.isfinite(solver.y).all():
            rates = field.rates(t, field.states(y))
            near = [i for i in field.floored if 0 < y[i] < 1e13 * floor[i]]
            if plunging := [i for i in near if y[i] < -1e-9 * t * rates[i]]:
                return t, y, plunging[0]  # n' = -1/n reaches 0 with an infinite slope
            raise _failure(field, t, y)
        first, last = np.searchsorted(times, [t, solver.t], side="right")
        for i in field.logged:
            if solver.y[i] > LOG_MAX:
                time = _crossing(solver.dense_output(), i, LOG_MAX, t, solver.t)
                raise BlowUp(field.names[i], field.t0 + time)
        fallen = [i for i in field.floored if solver.y[i] <= 0 < y[i]]
        if (fallen or last > first) and solver.t > t:
            curve = solver.dense_output()
            path[first:last] = curve(times[first:last]).T
        if fallen := [i for i in fallen if field.is_pushed(solver.t, solver.y, i)]:
            end, lost = min((_crossing(curve, i, 0.0, t, solver.t), i) for i in fallen)
            return end, curve(end), lost
        t, y = solver.t, solver.y.copy()
        field.held = {i for i in field.floored if y[i] <= 0}
    return field.span, y, None


def _crossing(curve: Callable[[float], Array], i: int, level: float, a: float, b: float) -> float:
    """When, between a and b, variable i passes a level."""
    if (curve(a)[i] - level) * (curve(b)[i] - level) >= 0:
        return b
    return float(brentq(lambda t: curve(t)[i] - level, a, b, xtol=1e-300, rtol=1e-14, disp=False))


def _failure(field: _Field, t: float, y: Array) -> ValueError:
    x = np.array(field.states(y))
    first = np.abs(field.states(field.start))
    growth = np.abs(x) / np.where(first > 0, first, 1.0)
    rates = np.array(field.rates(t, x.tolist()), dtype=float)
    rates[field.logged] *= x[field.logged]
    outwards = (rates * x > 0) & (np.abs(rates) * t > 1e9 * np.abs(x)) & (growth > 10)
    if outwards.any() or growth.max() > 1e30:
        return BlowUp(field.names[int(np.argmax(growth))], field.t0 + t)
    where = ", ".join(f"{name} = {value:.6g}" for name, value in zip(field.names, x, strict=True))
    return ValueError(
        f"The equations are undefined at or just after t = {field.t0 + t:.6g}, where {where}. "
        "Look for a division by zero, or a root or logarithm of a negative number."
    )
