"""Answers to sheet D, found numerically. Each function has the name of its kind."""

import re
import statistics

import numpy as np
from numerics import flow, root
from scipy.integrate import quad


def next_event(b, d, n, m, name):
    """Three clocks race, and the first to ring is the event."""
    ours = {"a birth": b * n, "a death": d * n, "an arrival": m}[name]
    return quad(lambda t: ours * np.exp(-b * n * t) * np.exp(-d * n * t - m * t), 0, np.inf)[0]


def mean_wait(b, d, n, name):
    rate = (b * ("birth" in name) + d * ("death" in name)) / 365
    return quad(lambda days: np.exp(-rate * days) ** n, 0, 1e5, points=[10, 100, 1000])[0]


def extinction(b, d, n):
    """The chain's own equations, with 200 counted as safe."""
    chain = np.eye(199) - (b * np.eye(199, k=1) + d * np.eye(199, k=-1)) / (b + d)
    return np.linalg.solve(chain, np.eye(199)[0] * d / (b + d))[int(n) - 1]


def establishment(b, d, n):
    return 1 - extinction(b, d, n)


def read_risk(ax, b):
    [(n, risk)] = ax.lines[1].get_xydata()
    return root(lambda d: extinction(b, d, n) - risk, 0.01, 0.95 * b)


def geometric_mean(good, bad, p):
    return statistics.geometric_mean([bad] * round(20 * p) + [good] * round(20 - 20 * p))


def mean_and_variance(counts):
    growth = np.diff(np.log(counts))
    return statistics.mean(growth), statistics.variance(growth)


def mistake_in_risk(b, d, n, text):
    def value(line):
        written = re.search(rf"(?m)^{line}\..*\$(?:q = )?([^$]*)\$\.$", text)[1]
        parts = [float(x) for x in re.findall(r"[\d.]+", written)]
        return parts[0] / (parts[1] if len(parts) == 2 else 1)

    assert not np.isclose(value(5), extinction(b, d, n), rtol=0.01)
    if not np.isclose(value(1), d / (b + d)):
        return "1"
    return "5" if np.isclose(value(4), extinction(b, d, 1)) else "4"


def safe_size(mu, variance, floor, risk):
    def ever(x):
        """The integral of the density of the time of first passage."""

        def density(t):
            return x * np.exp(-((x + mu * t) ** 2) / (2 * variance * t)) / t**1.5

        return quad(density, 0, 2e4, points=[10, 100, 1000])[0] / np.sqrt(2 * np.pi * variance)

    return floor * np.exp(root(lambda x: ever(x) - risk, 0.5, 5))


def safe_quota(bad, K):
    return lambda h: flow(lambda n: bad * n * (1 - abs(n) / K) - h * np.tanh(n), K, 3000) > K / 4


def other_families(none, one, k, n):
    gone = 0
    for _ in range(3000):
        gone = none + one * gone + (1 - none - one) * gone**k
    return gone**n
