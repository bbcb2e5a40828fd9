"""Answers to sheet 11, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, peak, root, slope


def settled(r, K, theta, D):
    return flow(lambda n: r * n * (1 - (n / K) ** theta) - D * n, K, 1000)


def words_to_equation(birth, shape, death, size, tank):
    curve = np.sqrt if "root" in shape else np.square if shape else abs
    volume, replaced = tank
    return lambda n: birth * n - death * curve(n) / curve(size) * n - replaced * n / volume


def units_of_a_parameter(rate):
    """Change the unit of mass, and then of time: find the factor in a that keeps the model."""

    def exponent(mass, time):
        wanted = rate(n=2, K=3, r=1, a=1) * mass / time
        return root(
            lambda p: rate(n=2 * mass, K=3 * mass, r=1 / time, a=(mass * time) ** p) - wanted, -4, 4
        )

    return exponent(2, 1), exponent(1, 2)


def equilibrium_and_eigenvalue(per_capita):
    density = flow(lambda n: n * per_capita(n=n), 1, 2000)
    return density, slope(lambda n: n * per_capita(n=n), density)


def log_misfit(data, model):
    return np.sum((np.log(data) - np.log(model)) ** 2)


def read_residuals(ax):
    gaps = ax.lines[0].get_ydata()
    sizes = np.sort(abs(gaps))
    if sizes[-1] > 3 * sizes[-2]:
        return "point"
    if gaps[-8:].std() > 4 * gaps[:8].std():
        return "scale"
    return "shape" if np.corrcoef(gaps[1:], gaps[:-1])[0, 1] > 0.6 else "nothing"


def aic_difference(points, simple, larger, k):
    def aic(rss, k):
        """From the likelihood of normal errors."""
        variance = rss / points
        return points * np.log(2 * np.pi * variance) + rss / variance + 2 * k

    return aic(larger, k) - aic(simple, 3)


def mistake_in_culture(r, K, theta, D, text):
    density = settled(r, K, theta, D)
    assert settled(r, K, theta, 0.98 * r) > 0.01 > settled(r, K, theta, 1.05 * r)
    written = [float(x) for x in re.findall(r"(?m)^\d\. .*?([\d.]+)\$", text)]
    right = np.isclose(written, [(density / K) ** theta, density, D * density, r], 1e-3)
    assert not right.all()
    return str(right.argmin() + 1)


def honest_range(fits, D):
    best = min(row[3] for row in fits)
    return [D * settled(r, K, theta, D) for r, K, theta, aic in fits if aic < best + 10]


def best_dilution(growth, limit):
    def answer(r):
        def steady_yield(D):
            return D * root(lambda n: growth(n=n, r=r, K=7) - D, 0, 7 * limit)

        return peak(steady_yield, growth(n=7 * limit, r=r, K=7), growth(n=0, r=r, K=7))

    return answer
