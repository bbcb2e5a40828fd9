"""Answers to sheet C, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, root
from scipy.linalg import expm


def totals(moves, infecting):
    """Follow one case from the first box until it has gone, and add up a rate in each box."""
    moves, start = np.array(moves, dtype=float), np.eye(len(moves) + 1)[0]
    whole = np.c_[np.r_[moves, [infecting]], 0 * start]
    return (expm(400 * whole) @ start)[-1]


def escaping(R0):
    return flow(lambda x: [-R0 * x[0] * x[1], (R0 * x[0] - 1) * x[1]], [1, 1e-8], 300)[0]


def outbreak_equations(N, beta, days, extra, words):
    def rates(S, I):  # noqa: E741
        caught, cured = beta * I * S / N, I / days + extra * I * ("Keepers" in words)
        return [
            cured * ("again" in words) - caught - extra * S * ("vaccine" in words),
            caught - cured,
        ]

    return rates


def length_of_a_case(beta, recovery, death):
    return [totals([[-recovery - death]], [rate]) for rate in (1, beta)]


def read_peak(ax, N):
    """log S falls by R0/N for each recovery, all along the drawn curves."""
    susceptible, infectious = (line.get_ydata() for line in ax.lines[:2])
    assert ax.lines[2].get_xdata()[0] == ax.lines[1].get_xdata()[infectious.argmax()]
    return -N * np.polyfit(N - susceptible - infectious, np.log(susceptible), 1)[0]


def final_size(N, infected, R0):
    return N * escaping(R0) if R0 else root(lambda x: N * (1 - escaping(x)) - infected, 1.2, 4)


def endemic_state(N, mu, beta, gamma):
    def rates(x):
        caught = beta * x[0] * x[1] / N
        return [mu * (N - x[0]) - caught, caught - (gamma + mu) * x[1]]

    return flow(rates, [N / 3, N / 20], 300)


def mistake_in_matrix(beta, sigma, leaving, gamma, text):
    def number(entry):
        top, bottom = (*re.findall(r"[\d.]+", entry), 1)[:2]
        return float(top) / float(bottom) * (-1 if "-" in entry else 1)

    F, V = np.array([[0, beta], [0, 0]]), np.array([[leaving, 0], [-sigma, gamma]])
    written = re.findall(r"begin\{pmatrix\}(.*?)\\end", text)
    right = [F, V, np.linalg.inv(V), F @ np.linalg.inv(V)]
    for step, (entries, matrix) in enumerate(zip(written, right, strict=True), 1):
        if not np.allclose([number(x) for x in re.split(r"&|\\\\", entries)], matrix.ravel()):
            return str(step)
    claimed = number(re.search(r"So \$R_0 = (.*?)\$", text)[1])
    assert not np.isclose(claimed, totals(-V, F[0]))
    return "5"


def stop_the_outbreak(beta, days, works, immune):
    def fades(susceptible, isolation):
        return flow(lambda x: (beta * susceptible - 1 / days - isolation) * x, 1, 1) < 1

    if works:
        return lambda p: fades(1 - works * p, 0) if p < 1 else None
    return lambda q: fades(1 - immune, q)


def two_groups(F, V):
    """Divide every infection by R0, and the disease neither grows nor fades."""
    return root(lambda R0: np.linalg.eigvals(F / R0 - V).real.max(), 0.1, 20)


def other_disease(story, times):
    def R0(a, b, g, k):
        if "severe" in story:
            return totals([[-a, 0], [a, -g - k]], [b, b * times])
        return totals([[-a - g, 0], [a, -k]], [b, b / times if "carrier" in story else b * times])

    return R0
