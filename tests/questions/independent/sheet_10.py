"""Answers to sheet 10, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, root
from scipy.integrate import quad


def larval_equation(v, c, area, s, m, k, words):
    def rate(L, N):
        other = k if "current" in words else -k * L * (N if "eat" in words else 1)
        return m * N - (v + c * (area - s * N)) * L + other

    return rate


def living_shore(v, c, m, delta, area, s):
    def rates(x):
        settling = c * (area - s * x[0]) * x[1]
        return [settling - delta * x[0], m * x[0] - v * x[1] - settling]

    return flow(rates, [0.01, 1], 3000)[0]


def survivorship(mortality):
    return lambda a: flow(lambda x: [1, -mortality(a=x[0]) * x[1]], [1e-12, 1], a)[1]


def read_cohort(ax, now, age, delta):
    return flow(lambda p: -delta * p, np.interp(now - age, *ax.lines[0].get_data()), age)


def mistake_in_free_space(v, omega, m0, text):
    _, first, second, third, fourth = re.split(r"(?m)^\d\. ", text)
    M = quad(lambda a: m0 * a * (1 - a / omega), 0, omega)[0]
    if "-" not in first:  # the output must fall again in old age
        return "1"
    if not np.isclose(float(re.search(r"M = ([\d.]+)", second)[1]), M):
        return "2"
    if "+" not in third:
        return "3"
    c = float(re.search(r"rate of \$([\d.]*) ?F", text)[1] or 1)
    free = root(lambda F: M * c * F / (v + c * F) - 1, 0, 100)
    assert not np.isclose(float(re.search(r"F\^\* = ([\d.]+)", fourth)[1]), free, rtol=0.01)
    return "4"


def smallest_reef(v, c, omega, output):
    M = quad(lambda a: output(a=a), 0, omega)[0]
    return lambda A: M * flow(lambda x: [-(v + c * A) * x[0], c * A * x[0]], [1, 1e-9], 30)[1] > 1


def rate_of_invasion(v, settling, m, delta):
    def rates(x):
        return [settling * x[1] - delta * x[0], m * x[0] - (v + settling) * x[1]]

    late = flow(rates, [1, 1], 20)
    return np.log(flow(rates, late, 1)[0] / late[0])


def open_shore(omega, area, k, held):
    return root(lambda F: area - F - quad(lambda a: k * F * held(a=a), 0, omega)[0], 0, area)
