"""Answers to sheet 04, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, peak, roots, slope


def fished(r, K, effort=0, quota=0):
    return lambda n: r * n * (1 - n / K) - effort * n - quota if n > 0 else 0


def two_fleets(r, K, share, amount, words):
    return fished(r, K, share, amount if "lands" in words else -amount)


def with_migration(r, K, m, word):
    rate = fished(r, K, m if word == "leave" else -m)
    return rate(1e-6) / 1e-6, flow(rate, K, 1000)


def quota_equilibria(r, K, quota):
    rate = fished(r, K, quota=quota)
    return sorted(roots(rate, 1, K), key=lambda n: slope(rate, n))


def read_fold(ax, quota, start):
    upper, lower = (line.get_xydata() for line in ax.lines)
    assert quota in ax.get_xticks() and ax.lines[1].get_linestyle() == "--"
    return np.interp(quota, *upper[::-1].T) if start > np.interp(quota, *lower.T) else 0


def effort_yield(r, K, effort):
    return effort * flow(fished(r, K, effort), K, 2000)


def mistake_in_yield(r, K, text):
    def number(pattern):
        return float(re.search(pattern, text)[1])

    assert not np.isclose(number(r"MSY is ([\d.]*\d)"), effort_yield(r, K, r / 2))
    if not np.isclose(number(rf"n\^\* = {K:g} - ([\d.]+) a"), K / r):
        return "2"
    return "5" if np.isclose(number(r"so \$a = ([\d.]+)"), r / 2) else "4"


def quota_that_recovers(r, K, now):
    return lambda h: flow(lambda n: r * n * (1 - abs(n) / K) - h * np.tanh(n), now, 3000) > 5


def best_profit(r, K, price, cost):
    return peak(lambda a: price * effort_yield(r, K, a) - cost * a, 0, 0.9 * r)


def other_regrowth(regrowth):
    return lambda r, K: regrowth(n=peak(lambda n: regrowth(n=n, r=r, K=K), 0, K), r=r, K=K)
