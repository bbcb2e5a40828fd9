"""Fit a differential equation to measurements by least squares."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np

from .._solvers.symbols import TIME, symbol
from .._solvers.system import Array
from ..data.table import as_html, as_text
from ..equations.inputs import finite_number, known_name
from ..equations.ode import ODE
from .misfit import Misfit
from .search import candidates, typical_sizes

MAX_POINTS, MAX_FITTED = 1_000_000, 12
FINEST = 1e-5  # no measurement is taken to be more exact than this fraction of the largest


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The best curve. `parameters` ends with the start, such as `n0`, at the earliest time.

    `errors` has the standard error of each value that was fitted. `residuals` are data minus
    curve, in logarithms if `scale` is "log", and `rss` is the sum of their squares.
    """

    model: ODE
    parameters: dict[str, float]
    errors: dict[str, float]
    undetermined: tuple[str, ...]
    t: Array
    y: Array
    residuals: Array
    scale: str

    @property
    def rss(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def aic(self) -> float:
        """Akaike's criterion, N log(rss / N) + 2k, for N points and k fitted values."""
        count = len(self.y)
        return count * math.log(self.rss / count) + 2 * len(self.errors) if self.rss else -math.inf

    def predict(self, times: Any) -> Any:
        """The fitted curve at one time or at many, in any order, even before the data begin."""
        times, [state], first = np.asarray(times, dtype=float), self.model.states, self.t.min()
        start, curve = {state: self.parameters[f"{state}0"]}, np.empty(times.shape)
        for sign, chosen in ((1, ~(times < first)), (-1, times < first)):
            if chosen.any():
                ahead, order = np.unique(sign * times[chosen], return_inverse=True)
                model = self.model if sign == 1 else _backwards(self.model)
                run = model.simulate(start, np.append(sign * first, ahead))
                curve[chosen] = run[state][1:][order]
        return curve if curve.ndim else float(curve)

    def _view(self) -> tuple[list[Sequence[str]], str]:
        rows: list[Sequence[str]] = [("parameter", "value", "standard error")]
        for name, value in self.parameters.items():
            if name in self.undetermined:
                rows.append((name, "?", "not determined"))
            elif name in self.errors:
                rows.append((name, *_rounded(value, self.errors[name])))
            else:
                rows.append((name, f"{value:g}", "held fixed"))
        summary = f"RSS = {_digits(self.rss, 4)}, AIC = {self.aic:.1f}"
        return rows, f"{len(self.y)} points, {self.scale} scale: {summary}"

    def __repr__(self) -> str:
        return as_text(*self._view())

    def _repr_html_(self) -> str:
        return as_html(*self._view())


def fit(
    model: ODE,
    t: Any,
    y: Any,
    scale: str = "linear",
    *,
    fixed: Mapping[Any, Any] | None = None,
    guess: Mapping[Any, Any] | None = None,
) -> Fit:
    """The parameters and the start that minimise the sum of (y - n(t))^2.

    With `scale="log"` it is the sum of (log y - log n(t))^2. Values given with `model.at(...)` or
    in `fixed` are held. No `guess` is needed, but one is tried beside the search's own.

    >>> result = fit(ODE({"n": "r*n"}), [2000, 2001, 2002, 2003], [80, 40, 20, 10])
    >>> round(result.parameters["r"], 4), round(result.predict(1999))
    (-0.6931, 160)
    """
    names = _names(model)
    held = {**model.values, **_named(fixed, names, "fixed")}
    if names[-1] in held:
        model._start_value(model.states[0], held[names[-1]])
    free = tuple(i for i, name in enumerate(names) if name not in held)
    t, y = _checked(t, y, scale, [names[i] for i in free], model.nonnegative)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        sizes = typical_sizes(model._system, {symbol(p): v for p, v in held.items()}, t, y)
        misfit = Misfit(model._system, model.nonnegative, t, y, scale == "log", free, sizes)
        hints = _named(guess, names, "guess") | held
        values = _optimum(misfit, np.array([*map(hints.get, names, sizes)]), bool(guess))
        errors, vague = _uncertainty(misfit, values)
        residuals = misfit.residuals(values) * misfit.unit
    if undetermined := tuple(names[i] for i in vague):
        warnings.warn(
            f"The data do not determine {', '.join(undetermined)}: very different values fit "
            "about as well. Hold a parameter fixed, use a simpler model, or measure at more times.",
            stacklevel=2,
        )
    parameters = dict(zip(names, values.tolist(), strict=True))
    best = model.at({name: parameters[name] for name in model.parameters})
    named_errors = {names[i]: float(error) for i, error in zip(free, errors, strict=True)}
    return Fit(best, parameters, named_errors, undetermined, t, y, residuals, scale)


def _optimum(misfit: Misfit, given: Array, is_guess: bool) -> Array:
    """The deepest of the valleys that the search finds."""
    starts = candidates(misfit, given)[:12] if misfit.free else [given]
    starts = [given] * is_guess + list(islice((s for s in starts if misfit.rss(s) < np.inf), 4))
    found = [misfit.descend(start, precise=False) for start in starts]
    near = 1.2 * min(map(misfit.rss, found), default=0) + FINEST**2
    found = [misfit.descend(x, precise=True) if misfit.rss(x) < near else x for x in found]
    rss = np.array([misfit.rss(values) for values in found])
    if not np.isfinite(rss).any():
        raise ValueError(
            "Found no values with which the model can be solved over these times. Check the "
            "equation and any fixed values, or suggest values with guess={...}."
        )
    ties = np.flatnonzero(rss <= rss.min() * (1 + 1e-7) + 1e-18 * len(misfit.y))
    if is_guess and ties[0] == 0:
        return found[0]
    # Where a and -a give the same curve, or two parameters can swap, choose the plainer reading.
    return min((found[i] for i in ties), key=lambda values: (sum(values < 0), *values))


def _uncertainty(misfit: Misfit, values: Array) -> tuple[Array, list[int]]:
    """The standard errors, s sqrt(diag (J'J)^-1), and which values the data do not determine."""
    residuals = misfit.residuals(values)
    rss = float(residuals @ residuals)
    slopes = misfit.slopes(values, residuals, precise=True)
    scatter = math.sqrt(rss / (len(residuals) - len(misfit.free)))
    noise, errors, vague = max(scatter, FINEST), [], []
    lengths = np.linalg.norm(slopes, axis=0)
    shapes = slopes / np.where(lengths > 0, lengths, 1)
    for column, i in enumerate(misfit.free):
        # A value is known only through the part of its effect that the others cannot imitate.
        shape, others = shapes[:, column], np.delete(shapes, column, axis=1)
        own = np.linalg.norm(shape - others @ np.linalg.lstsq(others, shape, rcond=1e-5)[0])
        leverage = 1 / (own * lengths[column]) if own > 1e-5 else np.inf
        errors.append(scatter * leverage if own > 1e-5 else np.inf)
        error, size = noise * leverage, abs(values[i])
        if i == len(values) - 1:  # a start near 0 is no surprise, so compare it with the data
            is_vague = error > np.abs(misfit.y).max()
        elif scatter < FINEST:  # the curve meets every point, and the value may still be loose
            is_vague = error > max(size / 100, misfit.sizes[i] / 1000)
        else:
            is_vague = error > size or (
                error > size / 1000 and _can_triple(misfit, values, i, rss + 4 * noise**2)
            )
        vague += [i] * bool(is_vague)
    return np.array(errors), vague


def _can_triple(misfit: Misfit, values: Array, i: int, limit: float) -> bool:
    """Whether the rss stays below `limit` as value i triples and the others make up for it.

    A standard error sees only the bottom of the valley, which may be flat on one side.
    """
    rest, pace, factors = misfit.holding(i), np.ones(len(values)), (1, 1.02, 1.2, 1.7, 2.3, 3)
    for before, after in pairwise(factors):
        ahead = values * np.nan_to_num(pace ** (after - before), nan=1)
        ahead[i] = values[i] * after / before
        if ahead[-1] < 1e-300 < values[-1]:  # as far as the start can follow
            break
        ahead = rest.descend(ahead, precise=False)
        if not misfit.rss(ahead) < limit:
            return False
        values, pace = ahead, (ahead / values) ** (1 / (after - before))
    return True


def _names(model: Any) -> tuple[str, ...]:
    """The model's parameters, and then the name of its start."""
    if not isinstance(model, ODE) or len(model.states) != 1:
        raise ValueError('fit needs an ODE with one state, such as ODE({"n": "r*n"}).')
    if (start := f"{model.states[0]}0") in model.parameters:
        raise ValueError(f"The start is called {start}, so give that parameter another name.")
    return (*model.parameters, start)


def _named(given: Any, names: Sequence[str], what: str) -> dict[str, float]:
    if not isinstance(given, Mapping | None):
        raise ValueError(f"Give {what} as names and values, as in {what}={{{names[0]!r}: 1}}.")
    return {
        known_name(key, names, "parameter"): finite_number(value, f"The value of {key}")
        for key, value in (given or {}).items()
    }


def _checked(t: Any, y: Any, scale: str, free: list[str], nonnegative: bool) -> tuple[Array, Array]:
    """The data as new arrays, if they can be fitted."""
    if scale not in ("linear", "log"):
        raise ValueError(f'scale must be "linear" or "log", not {scale!r}.')
    t, y = _numbers(t, "t"), _numbers(y, "y")
    if len(t) != len(y):
        raise ValueError(f"There are {len(t)} times but {len(y)} values of y. Give one for each.")
    if len(free) > MAX_FITTED:
        raise ValueError(f"At most {MAX_FITTED} values can be fitted. Hold some fixed.")
    if len(y) <= len(free) or len(np.unique(t)) < max(len(free), 2):
        raise ValueError(
            f"Too few points: fitting {', '.join(free) or 'a curve'} needs at least "
            f"{max(len(free) + 1, 2)} points at {max(len(free), 2)} different times, and there are "
            f"{len(y)} at {len(np.unique(t))}. Measure more, or hold a parameter fixed."
        )
    if np.ptp(y) == 0:
        raise ValueError(f"The data are constant (all {y[0]:g}), so there is no change to fit.")
    lowest = f"{y.min():g} at t = {t[np.argmin(y)]:g}"
    if scale == "log" and y.min() <= 0:
        raise ValueError(f"A log scale needs positive data, not {lowest}. Use the linear scale.")
    if nonnegative and y.min() < 0:
        problem = f"A population cannot be negative, but the data have {lowest}."
        if y.max() <= 0:
            raise ValueError(f"{problem} If it may be, build the model with nonnegative=False.")
        warnings.warn(f"{problem} It was fitted as a measurement error.", stacklevel=3)
    return t, y


def _numbers(given: Any, name: str) -> Array:
    try:
        if np.asarray(given).dtype.kind in "cmM":  # numpy would turn dates into nanoseconds
            raise TypeError
        array: Array = np.ma.filled(np.ma.array(given, dtype=float, copy=True), np.nan)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be real numbers. read_series turns dates into days."
        ) from None
    if array.ndim != 1 or len(array) > MAX_POINTS:
        raise ValueError(f"{name} must be one list of at most {MAX_POINTS:,} numbers.")
    if (bad := np.flatnonzero(~np.isfinite(array))).size:
        raise ValueError(
            f"{name}[{bad[0]}] is {'NaN' if np.isnan(array[bad[0]]) else 'infinite'}. Leave such "
            f"points out: ok = np.isfinite({name}), then fit t[ok] and y[ok]."
        )
    return array


def _backwards(model: ODE) -> ODE:
    """The same model with time running the other way."""
    rate = -model._system.rates[0].subs(TIME, -TIME)
    return ODE({model.states[0]: rate}, nonnegative=model.nonnegative).at(model.values)


def _rounded(value: float, error: float) -> tuple[str, str]:
    """The error to two digits, and the value to the same place.

    >>> _rounded(0.93194, 0.129), _rounded(663.022, 1.703)
    (('0.93', '0.13'), ('663.0', '1.7'))
    """
    value_power = int(f"{value:e}".split("e")[1])
    error_power = int(f"{error or 1e-300:.1e}".split("e")[1])
    return _digits(value, min(max(value_power - error_power + 2, 2), 6)), _digits(error, 2)


def _digits(x: float, count: int) -> str:
    """x to `count` significant digits, with an exponent only if it is very large or small."""
    text = f"{x:#.{count}g}".replace(".e", "e").rstrip(".")
    return f"{float(text):.0f}" if "e+" in text and abs(x) < 1e6 else text
