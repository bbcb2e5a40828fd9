"""Plain scipy for the independent answers. Nothing here or beside it may use the package."""

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, minimize_scalar


def flow(rate, start, time):
    """Where dx/dt = rate(x) goes from `start` in `time`."""
    if not np.ndim(start):
        return flow(lambda x: [rate(x[0])], [start], time)[0]
    run = solve_ivp(lambda _, x: rate(x), (0, time), start, "LSODA", rtol=1e-10, atol=1e-30)
    return run.y[:, -1]


def time_to(rate, start, end):
    """How long dx/dt = rate(x) takes from `start` to `end`."""
    return quad(lambda x: 1 / rate(x), start, end)[0]


def root(f, low, high):
    return brentq(f, low, high, xtol=1e-13)


def roots(f, low, high):
    """Wherever f changes sign."""
    x = np.linspace(low, high, 1999)
    sign = np.array([f(at) > 0 for at in x])
    return [root(f, x[i], x[i + 1]) for i in np.flatnonzero(sign[1:] != sign[:-1])]


def slope(f, x, step=1e-6):
    step *= max(abs(x), 1e-2)
    return (f(x + step) - f(x - step)) / (2 * step)


def jacobian(f, x):
    x = np.array(x, dtype=float)
    columns = [
        slope(lambda s, i=i: np.array(f(np.r_[x[:i], s, x[i + 1 :]])), x[i]) for i in range(len(x))
    ]
    return np.array(columns).T


def peak(f, low, high):
    """Where f is greatest."""
    return minimize_scalar(lambda x: -f(x), bounds=(low, high), options={"xatol": 1e-11}).x
