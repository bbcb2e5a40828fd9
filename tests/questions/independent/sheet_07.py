"""Answers to sheet 07, from numerical Jacobians. Each function has the name of its kind."""

import re

import numpy as np
from numerics import jacobian, root, slope


def model(values, per_capita=lambda x, k: 1 - x / k, **changed):
    """The rates, and the point at which both are zero. Its y may be negative."""
    named = dict(zip(["r", "a", "mu", "D", "k", "b", "m"], values, strict=True)) | changed
    r, a, mu, D, k, b, m = named.values()

    def rates(at):
        x, y = at
        prey = r * x * per_capita(x=x, k=k) - x * y / (a + x) + b - m * x
        return [prey, y * (mu * x / (a + x) - D)]

    x = root(lambda x: rates([x, 1])[1], 1e-3, 1e3)
    return rates, [x, root(lambda y: rates([x, y])[0], -1e6, 1e6)]


def eigenvalues(values, **changed):
    return np.linalg.eigvals(jacobian(*model(values, **changed)))


def hopf(values, name, low, high, **fixed):
    return root(lambda v: eigenvalues(values, **fixed, **{name: v}).real.max(), low, high)


def prey_equation(r, top, a, meals, text):
    inflow, leaving = (
        float(found[1]) if (found := re.search(pattern, text)) else 0
        for pattern in (r"Each year, (\d+)", r"leaves at a rate of (\d\.\d)")
    )
    return lambda x, y: x * (r - r * x / top - meals * y / (a + x) - leaving) + inflow


def feeding_rate(c, minutes, density):
    minutes_to_find_one = 60 / (c * density)
    return 60 / (minutes_to_find_one + minutes)


def coexistence_point(values):
    return model(values)[1]


def read_nullclines(ax):
    curve, line = (line.get_xydata().T for line in ax.lines)
    before, after = np.interp(line[0, 0] + np.array([-0.1, 0.1]), *curve)
    assert max(before, after) < ax.get_ylim()[1]
    return "prey only" if before < 0 else "limit cycle" if after > before else "steady coexistence"


def hopf_capacity(values):
    return hopf(values, "k", 1.01 * model(values, k=1)[1][0], 500)


def period_of_swings(values, text):
    stated = re.search(r"equilibrium \$\((.*), (.*)\)\$", text).groups()
    assert np.allclose(list(map(float, stated)), model(values)[1])
    assert eigenvalues(values).real.max() < 0
    return 2 * np.pi / eigenvalues(values).imag.max()


def mistake_in_slope(values, text):
    rates, (x, y) = model(values)

    def height(x):
        return root(lambda y: rates([x, y])[0], -1e6, 1e6)

    def written(name):
        """The formula's terms are numbers times powers of x."""
        terms = re.search(rf"\${name}\(x\) = ([^$]*)\$", text)[1].replace(" ", "")
        terms = re.sub(r"\\frac\{([\d.]+)\}\{x(?:\^\{(2)\})?\}", r"\1x^{~\2}", terms)
        total = 0
        for sign, size, has_x, power in re.findall(r"([-+]?)([\d.]*)(x?)(?:\^\{(~?\d?)\})?", terms):
            if size or has_x:
                exponent = {"": int(bool(has_x)), "2": 2, "~": -1, "~2": -2}[power]
                total += float(sign + (size or "1")) * x**exponent
        return total

    if not np.isclose(float(re.search(r"x\^\* = ([\d.]+)\$", text)[1]), x):
        return "1"
    if not np.isclose(written("H"), y):
        return "2"
    if not np.isclose(written("H'"), slope(height, x), atol=1e-5):
        return "3"
    assert ("therefore stable" in text) != (eigenvalues(values).real.max() < 0)
    return "5"


def release_prey(values):
    return hopf(values, "b", 0, 200)


def long_run(values):
    if model(values)[1][1] < 0:
        return "prey only"
    return "limit cycle" if eigenvalues(values).real.max() > 0 else "steady coexistence"


def other_growth(values, per_capita):
    return hopf(values, "k", 1.01 * model(values, k=1)[1][0], 500, per_capita=per_capita)
