"""Populations that respond to their past, and measures of the cycles and chaos that follow."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._solvers.system import Array
from ..equations.dde import DDE
from ..equations.map import Map
from .growth import logistic

__all__ = ["Cycle", "cycle", "peaks"]

hutchinson = DDE({"n": "r*(1 - n(t - T)/K)*n"}, labels=logistic.labels | {"T": "delay T"})
mackey_glass = DDE(
    {"c": "lambda*c(t - T)/(1 + c(t - T)^m) - g*c"},
    labels={
        "c": "blood cells c",
        "lambda": "production rate λ",
        "g": "loss rate g",
        "m": "steepness m",
        "T": "delay T",
    },
)
discrete_logistic = Map(
    {"N": "N + r*(1 - N/K)*N"},
    labels={"N": "population N", "r": "growth per step r", "K": "carrying capacity K"},
)


@dataclass(frozen=True)
class Cycle:
    """A repeating pattern: its length in time, its extremes, and the peaks in one repeat."""

    period: float
    low: float
    high: float
    peaks: int

    def __repr__(self) -> str:
        several = f", {self.peaks} peaks in each" if self.peaks > 1 else ""
        return (
            f"<Cycle of period {self.period:.4g}, from {self.low:.3g} to {self.high:.3g}{several}>"
        )


def peaks(t: Any, x: Any) -> tuple[Array, Array]:
    """The times and heights of a smooth curve's local maxima, found between its samples.

    >>> t = np.linspace(0, 10, 101)
    >>> peaks(t, np.sin(t))[0].round(3).tolist()
    [1.571, 7.854]
    """
    from scipy.interpolate import CubicSpline  # slow to load, and most lessons need none
    from scipy.optimize.elementwise import find_root
    from scipy.signal import find_peaks

    t, x = np.asarray(t, dtype=float), np.asarray(x, dtype=float)
    if t.ndim != 1 or t.shape != x.shape or len(t) < 4:
        raise ValueError('Give at least 4 times and as many values, as in peaks(run.t, run["n"]).')
    if not (np.isfinite(t + x).all() and (np.diff(t) > 0).all()):
        raise ValueError("The times must increase, and neither they nor the values may be NaN.")
    # A peak must stand clear of rounding noise, which is all that is left at an equilibrium.
    tops, _ = find_peaks(x, prominence=1e-9 * abs(x).max())
    curve = CubicSpline(t, x)
    level = find_root(curve.derivative(), (t[tops - 1], t[tops + 1]))
    times = np.where(level.success, level.x, t[tops])  # a flat top has no one highest point
    return times, curve(times)


def cycle(t: Any, x: Any) -> Cycle:
    """The pattern that a curve repeats in the second half of its time, to within 0.1%.

    >>> t = np.linspace(0, 200, 4001)
    >>> cycle(t, hutchinson.at(r=1.8, K=1, T=1).simulate({"n": 0.1}, t)["n"])
    <Cycle of period 4.184, from 0.197 to 2.3>
    """
    times, tops = peaks(t, x)
    half = (np.min(t) + np.max(t)) / 2
    times, tops = times[times > half], tops[times > half]
    late_t, late = (np.asarray(v, dtype=float)[np.asarray(t) > half] for v in (t, x))
    for count in range(1, len(tops) // 2 + 1):
        if all(np.ptp(tops[k::count]) <= 1e-3 * np.ptp(late) for k in range(count)):
            period = np.mean(times[count:] - times[:-count])
            return Cycle(float(period), _lowest(late_t, late), float(tops.max()), count)
    raise ValueError(
        "The second half of this curve does not repeat itself. It may be settling or chaotic; "
        "or simulate for longer, with more output times."
    )


def _lowest(t: Array, x: Array) -> float:
    """A population's deep trough is smooth only in its logarithm. At 0 it has a corner."""
    if x.min() > 0:
        return float(np.exp(-peaks(t, -np.log(x))[1].max(initial=-np.log(x.min()))))
    return float(-peaks(t, -x)[1].max(initial=-x.min())) if x.min() < 0 else 0.0
