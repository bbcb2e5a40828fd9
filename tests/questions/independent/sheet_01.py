"""Answers to sheet 01, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, root, time_to


def births_and_deaths(b, d, words):
    size = float(re.search(r"[\d.]+", words)[0])
    extra = size if "arrive" in words else -size if "removes" in words else None
    return lambda n: b * n - d * n + (-size * n if extra is None else extra)


def change_of_unit(size, births, deaths, long):
    rate = (births - deaths) / size
    return np.log(flow(lambda n: rate * n, 1, {"day": 24, "week": 7, "year": 12}[long]))


def solve_by_hand(r, n0, t0):
    return lambda t: flow(lambda n: r * n, n0, t - t0)


def two_counts(t1, t2, n1, n2):
    r = root(lambda r: n1 * np.exp(r * (t2 - t1)) - n2, -2, 2)
    return time_to(lambda n: r * n, 1, 2 if n2 > n1 else 0.5)


def read_log_scale(ax):
    t, n = ax.lines[0].get_xydata().T
    assert ax.get_yscale() == "log"
    return np.polyfit(t, np.log(n), 1)[0]


def euler_steps(r, n0, dt, end):
    return n0 * (1 + r * dt) ** round(end / dt)


def mistake_in_decay(d, n0, left, text):
    rate = float(re.search(r"dn/n = ([-\d.]+)", text)[1])
    start = float(re.search(r"\$n = ([\d.]+)\\,e", text)[1])
    wait = float(re.search(r"approx ([-\d.]+)", text)[1])
    assert not np.isclose(wait, time_to(lambda n: -d * n, n0, left), rtol=0.01)
    return "1" if rate != -d else "3" if start != n0 else "5"


def least_cull(doubling, years, n0, goal):
    return root(lambda c: n0 * 2 ** (years / doubling) * np.exp(-c * years) - goal, 0, 3)


def is_it_exponential(counts):
    bend = np.polyfit(range(4), np.log(counts), 2)[0]
    return "constant" if abs(bend) < 1e-9 else "rises" if bend > 0 else "falls"


def changing_rate(rate, n0):
    return lambda t: flow(lambda x: [rate(t=x[1]) * x[0], 1], [n0, 0], t)[0]
