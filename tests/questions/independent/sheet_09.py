"""Answers to sheet 09, found by running the map. Each function has the name of its kind."""

import re

import numpy as np
from numerics import jacobian, root


def exponential(H):
    return np.exp(-H)


def run(u, s, B, years, g=exponential):
    for _ in range(years):
        u = np.roll(np.multiply(s, u) * g(H=np.dot(B, u)), 1)
    return u


def brood(s, B, g=exponential):
    newborn = np.eye(len(s))[0]
    return newborn * root(lambda p: run(p * newborn, s, B, len(s), g)[0] / p - 1, 1e-12, 100)


def invaders(s, B, g=exponential):
    """What a lifetime makes of a trace of each older line."""
    resident, traces = brood(s, B, g), 1e-30 * np.eye(len(s))
    return [run(resident + traces[i], s, B, len(s), g)[i] / 1e-30 for i in range(1, len(s))]


def rho(survivals, B, h=1e-6):
    """Near R0 = 1, an invader's multiplier is exp(h (1 - rho))."""
    return 1 - np.log(invaders([*survivals, np.exp(h) / np.prod(survivals)], B)) / h


def words_to_map(s, f, own, cross, text):
    B = np.zeros((2, 2))
    B[(0, 0) if "young harm themselves" in text else (1, 1)] = own
    B[(0, 1) if "adults harm the young" in text else (1, 0)] = cross
    return lambda Y, A: run([Y, A], [s, f], B, 1)


def one_year(s, B, u):
    return run(u.ravel(), s, B, 1)


def multipliers(B, p):
    s = [p[1] / p[0] * np.exp(B[0, 0] * p[0]), p[0] / p[1] * np.exp(B[1, 1] * p[1])]
    assert s[0] < 1
    return jacobian(lambda u: run(u, s, B, 2), [p[0], 0]).diagonal()


def indices(s, B):
    return rho(s, B)


def read_lines(ax):
    lines = np.array([line.get_ydata() for line in ax.lines])
    if lines[:, -1].min() > 0.9 * lines[:, -1].max():
        return "0"
    leaders = set(lines[:, 20:].argmax(axis=0))
    assert len(leaders) != 2
    return "2" if len(leaders) == 1 else "1"


def mistake_in_threshold(s1, b11, b22, b21, text):
    def number(pattern):
        return float(re.search(pattern, text)[1])

    limit = root(lambda b12: rho([s1], [[b11, b12], [b21, b22]])[0] - 1, 0, 100)
    within = 1e-6 / brood([s1, np.exp(1e-6) / s1], np.diag([b11, b22]))[0]
    right = [
        np.isclose(number(r"survivorship, is ([\d.]*\d)"), within, rtol=1e-3),
        f"likewise, is ${b21:g} + {s1} b_" in text,
        "<" not in text,
        np.isclose(number(r"needs \$b_\{12\} . ([\d.]+)"), limit, rtol=1e-3),
    ]
    return str(right.index(False) + 1)


def small_brood(s, own):
    """The exact brood at a tiny h, enlarged in proportion to h."""
    tiny = [*s[:-1], np.exp(1e-6) / np.prod(s[:-1])]
    adults = run(brood(tiny, np.diag(own)), tiny, np.diag(own), len(s) - 1)[-1]
    return adults / 1e-6 * np.log(np.prod(s))


def traps(n, s, f, text):
    n = int(n)
    exposed = np.ones(n) if "every class" in text else np.eye(n)[-1]

    def dies_out(q):
        rates = np.array([s] * (n - 1) + [f]) * (1 - q * exposed)
        return run(1e-9 * np.eye(n)[0], rates, np.eye(n), n)[0] < 1e-9 if q < 1 else None

    return dies_out


def other_competition(g, s, B):
    return invaders(s, B, g)[0]
