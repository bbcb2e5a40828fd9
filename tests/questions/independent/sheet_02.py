"""Answers to sheet 02, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, peak, root, time_to


def logistic(r, K):
    return lambda n: r * n * (1 - n / K)


def crowding_in_words(b, d, fall, rise):
    return lambda n: b * n - fall * n**2 - d * n - rise * n**2


def logistic_in_disguise(text):
    rate = text.replace("= n", "= 1 n").split("=")[1]
    numbers = [float(x) for x in re.findall(r"\d+\.?\d*", rate.replace("^2", ""))]
    if len(numbers) == 3:
        return numbers[0] - numbers[1], (numbers[0] - numbers[1]) / numbers[2]
    first, second = numbers
    return (first, first / second) if "^2" in text else (first * second, second)


def read_per_capita(ax):
    line = np.poly1d(np.polyfit(*ax.lines[0].get_xydata().T.astype(float), 1))
    best = peak(lambda n: n * line(n), 0, 1000)
    return best * line(best)


def partial_fractions(fraction, low, high):
    at = np.array([20.0, 30.0])
    return np.linalg.solve(np.c_[1 / (at - low), 1 / (high - at)], [fraction(n=n) for n in at])


def solve_logistic(r, K, n0):
    return lambda t: flow(logistic(r, K), n0, t)


def shape_from_start(r, crowding, n0):
    path = [flow(lambda n: r * n - crowding * n**2, n0, t) for t in (0, 0.01, 0.02)]
    return "c" if path[1] < path[0] else "a" if np.diff(path, 2)[0] > 0 else "b"


def mistake_in_logistic(r, K, n0, goal, text):
    wait = float(re.search(r"approx ([-\d.]+)", text)[1])
    assert not np.isclose(wait, time_to(logistic(r, K), n0, goal), rtol=0.01)
    if float(re.search(r"right\) dn = ([\d.]+)", text)[1]) != r:
        return "2"
    if r"\log n + " in text:
        return "3"
    assert not np.isclose(float(re.search(r"C = ([-\d.]+)", text)[1]), np.log(n0 / (K - n0)))
    return "4"


def when_to_expect(K, n0, n1, gap, goal):
    r = root(lambda r: time_to(logistic(r, K), n0, n1) - gap, 0.01, 5)
    return time_to(logistic(r, K), n0, goal)


def other_crowding(rate, K):
    return peak(lambda n: rate(n=n), 1, K)
