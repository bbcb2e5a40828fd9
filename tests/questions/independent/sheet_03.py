"""Answers to sheet 03, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, root, roots, slope
from scipy.interpolate import CubicSpline


def finding_a_mate(b, half, deaths):
    return lambda n: b * n * n / (half + n) - n * (deaths(n=n) if callable(deaths) else deaths)


def all_equilibria(rate):
    return roots(lambda n: rate(n=n), -3.3, 12.1)


def read_phase_line(ax, start):
    return flow(CubicSpline(*ax.lines[0].get_xydata().T), start, 300)


def eigenvalue(rate, at):
    assert abs(rate(n=at)) < 1e-9
    return slope(lambda n: rate(n=n), at)


def recovery_time(b, A, top, factor):
    return -np.log(factor) / slope(lambda n: b * (n / A - 1) * (1 - n / top) * n, top)


def flat_crossing(rate, at):
    ends = [flow(lambda n: rate(n=n), at + push, 0.01) - at for push in (-0.1, 0.1)]
    return ["unstable", "semistable", "stable"][sum(abs(end) < 0.1 for end in ends)]


def mistake_in_stability(rate, at, text):
    def polynomial(label):
        terms = re.search(rf"\${label}\(n\) = ([^$]*)\$", text)[1].replace(" ", "")
        found = re.findall(r"([-+]?)(\d*)(n?)(?:\^\{(\d)\})?", terms)
        return lambda n: sum(
            int(sign + (size or "1")) * n ** int(power or bool(x))
            for sign, size, x, power in found
            if size or x
        )

    if not np.isclose(polynomial("f")(1.5), rate(n=1.5)):
        return "1"
    if not np.isclose(polynomial("f'")(1.5), slope(lambda n: rate(n=n), 1.5)):
        return "2"
    assert ("is stable" in text) != (slope(lambda n: rate(n=n), at) < 0)
    return "4"


def safe_release(per_capita):
    return lambda n: per_capita(n=n) > 0 or any(per_capita(n=x) > 0 for x in np.linspace(0, n))


def eigenvalue_in_symbols(per_capita):
    def answer(r, d, K=3):
        if r <= d:
            return None
        at = root(lambda n: per_capita(n=n, r=r, K=K, d=d), 0, 1e3 * K)
        return slope(lambda n: n * per_capita(n=n, r=r, K=K, d=d), at)

    return answer
