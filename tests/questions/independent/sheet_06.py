"""Answers to sheet 06, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import root, roots, slope, time_to
from scipy.special import lambertw


def rightmost(b, g, T):
    """The leading root of z = b exp(-z T) - g."""
    return lambertw(b * T * np.exp(g * T)) / T - g


def fixed_point(f, high):
    """The positive equilibrium of a map, and the slope there."""
    [level] = roots(lambda N: f(N) - N, high * 1e-5, high)
    return level, slope(f, level)


def map_from_words(eggs, survival, share, fate):
    def following(N):
        young = eggs * N * survival(N=N)
        return young + share * N if fate == "stay" else young - share * young

    return following


def production_slope(production, g):
    level, steepness = fixed_point(lambda c: production(c=c) / g, 20)
    return level, g * steepness


def delay_and_period(b, g):
    T = root(lambda T: rightmost(b, g, T).real, 0.01, 200)
    return T, 2 * np.pi / rightmost(b, g, T).imag


def safe_or_not(b, g, T):
    if rightmost(b, g, T).real > 0:
        return "unstable"
    return "at risk" if rightmost(b, g, np.arange(T, 1000)).real.max() > 0 else "safe"


def forecast_range(factor, time, error, limit):
    exponent = root(lambda L: time_to(lambda gap: L * gap, 1, factor) - time, 1e-3, 1)
    return time_to(lambda gap: exponent * gap, error, limit)


def find_multiplier(per_capita):
    return fixed_point(lambda N: N * per_capita(N=N), 5000)


def read_cobweb(ax, K):
    path = [1.5 * K]
    for _ in range(6):
        path.append(np.interp(path[-1], *ax.lines[0].get_data()))
    u = np.array(path) - K
    return "unstable" if abs(u).max() > u[0] else "damped" if u.min() < 0 else "smooth"


def mistake_in_map(f, text):
    level, M = fixed_point(lambda N: f(N=N), 5000)
    if not np.isclose(float(re.search(r"N\^\* = ([\d.]+)", text)[1]), level):
        return "1"
    if not np.isclose(float(re.search(r"M = (-?[\d.]+)", text)[1]), M):
        return "3"
    assert ("not stable" in text) == (abs(M) < 1)
    return "5"


def cycle_multiplier(f, low, high):
    assert np.allclose([f(N=low), f(N=high)], [high, low], atol=2)
    return slope(lambda N: f(N=N), low) * slope(lambda N: f(N=N), high)


def other_map(f):
    return lambda R: abs(fixed_point(lambda N: f(N=N, R=R), 3)[1]) < 1 if R > 1.01 else None
