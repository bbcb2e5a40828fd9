"""Answers to sheet A, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, jacobian, root
from scipy.linalg import expm
from scipy.optimize import fsolve


def numbers(text):
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]


def field(rates):
    return lambda at: np.ravel(rates(x=at[0], y=at[1]))


def two_equations(text):
    if "logistically" in text:
        r, K, s, L, a, b = numbers(text)
        return lambda x, y: [r * x * (K - x - a * y) / K, s * y * (L - y - b * x) / L]
    r, catch, meals, death = numbers(text)
    return lambda x, y: [x * (r - catch * y), y * (catch * x / meals - death)]


def read_a_jacobian(J):
    x_gains, y_gains = (J @ [0, 1])[0] > 0, (J @ [1, 0])[1] > 0
    return ["they compete", "x eats y", "y eats x", "they help each other"][x_gains + 2 * y_gains]


def crossing(first, second):
    return fsolve(lambda at: [rate(x=at[0], y=at[1]) for rate in (first, second)], [0.5, 0.5])


def read_phase_plane(ax):
    *lines, [start] = (line.get_xydata() for line in ax.lines)
    ends = np.array([line.max(axis=0) for line in lines])
    fast, slow = (
        flow(lambda n, speeds=speeds: speeds * n * (1 - (n / ends).sum(axis=1)), start, 2000)
        for speeds in ([1, 0.2], [0.2, 1])
    )
    assert np.allclose(fast, slow, atol=1e-5), "the picture alone must decide"
    return fast


def invasion_rate(r, K, alpha, beta, text):
    def rates(n):
        return r * n * (1 - np.array([[1, alpha], [beta, 1]]) @ n / K)

    new = int("Species $x$" in text)
    settled = flow(rates, np.eye(2)[1 - new], 300)
    return np.log(flow(rates, settled + 1e-9 * np.eye(2)[new], 1)[new] / 1e-9)


def jacobian_by_hand(rates, at):
    assert np.allclose(field(rates)(at), 0)
    return jacobian(field(rates), at)


def eigenvalues_by_hand(J):
    return np.linalg.eigvals(J)


def lasting_direction(J):
    u, v = expm(25 * J) @ [0.31, 0.77]
    return v / u


def mistake_in_eigenvalues(J, text):
    roots = np.linalg.eigvals(J)
    trace, determinant = (int(re.search(rf"{x} is \$(-?\d+)", text)[1]) for x in ("trace", "nant"))
    if not np.isclose(trace, roots.sum()):
        return "1"
    if not np.isclose(determinant, roots.prod()):
        return "2"
    if (r"\lambda^2 -" in text) != (trace > 0):
        return "3"
    assert ("is stable" in text) != (roots.real.max() < 0)
    return "5"


def cull_the_resident(r2, K1, K2, alpha):
    def room(m):
        return K1 - alpha * flow(lambda y: r2 * y * (1 - y / K2) - m * y, K2, 2000)

    return root(room, 0, 0.99 * r2)


def classify(rates):
    found = fsolve(lambda logs: field(rates)(np.exp(logs)) / np.exp(logs), [0.9, 0.9])
    roots = np.linalg.eigvals(jacobian(field(rates), np.exp(found)))
    if roots.real.min() < 0 < roots.real.max():
        return "saddle"
    return f"{'un' * int(roots.real.max() > 0)}stable {'spiral' if roots.imag.any() else 'node'}"
