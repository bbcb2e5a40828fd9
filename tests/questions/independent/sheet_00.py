"""Answers to sheet 00, found numerically. Each function has the name of its kind."""

import numpy as np
from numerics import peak, root, slope
from scipy.integrate import quad


def undo_exponential(a, k, b):
    return root(lambda t: a * np.exp(k * t) - b, 0, 50)


def quadratic(total, product):
    return np.roots([-1, total, -product])


def product_rule(f):
    return lambda n: slope(lambda x: f(n=x), n)


def definite_integral(f, low, high):
    return quad(lambda t: f(t=t), low, high)[0]


def read_slope(ax, at):
    t, n = ax.lines[0].get_xydata().T
    assert n.min() > 0 and n.max() < ax.get_ylim()[1]
    rise = np.interp(at + 0.5, t, n) - np.interp(at - 0.5, t, n)
    return "zero" if abs(rise) < 1e-9 else "positive" if rise > 0 else "negative"


def maximum(f):
    return peak(lambda n: f(n=n), 0, 40)
