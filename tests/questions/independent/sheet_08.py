"""Answers to sheet 08, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import flow, jacobian, root


def accounts(psi, leave, rho):
    """The matrix, as the slopes of each patch's gains and losses."""

    def rates(y):
        leaving = np.multiply(leave, y)
        return np.multiply(psi, y) - leaving + (rho * leaving)[::-1]

    return jacobian(rates, [1, 1]).round(8)


def growth(B):
    return np.linalg.eigvals(B).real.max()


def words_to_matrix(psi, leave, rho):
    return accounts(psi, leave, rho)


def matrix_to_words(B, psi, start):
    i = int(start) - 1
    deaths = psi[i] - B[:, i].sum()
    return 1 - deaths / (deaths + B[1 - i, i])


def invasion_rate(B):
    early, late = (flow(lambda y: B @ y, [1, 1], time).sum() for time in (60, 61))
    return np.log(late / early)


def long_run_share(B, which):
    y = flow(lambda y: B @ y, [1, 1], 60)
    return y[int(which) - 1] / y.sum()


def critical_dispersal(psi, beta, rho):
    return root(lambda mu: growth(accounts(psi, mu * np.array(beta), rho)), 0, 50)


def fast_travel(psi, beta):
    return growth(np.diag(psi) + 1e6 * accounts([0, 0], beta, [1, 1]))


def kind_of_persistence(ax):
    curves = np.log10([line.get_ydata() for line in ax.lines])
    earlier, late = curves[:, 500:700], curves[:, 800:]
    if (late.max(axis=1) < earlier.max(axis=1) - 0.5).any():
        return "none"
    if (late.min(axis=1) < earlier.min(axis=1) - 0.5).any():
        return "weak"
    return "strong" if np.ptp(late.min(axis=1)) > 0.5 else "uniform"


def mistake_in_invasion(psi, leave, rho, text):
    B = accounts(psi, leave, rho)
    lines = re.findall(r"(?m)^\d\. (.*)", text)
    rights = [B.ravel(), [B.trace()], [np.linalg.det(B)], [growth(B)]]
    for step, (line, right) in enumerate(zip(lines, rights, strict=True), 1):
        if not np.allclose([float(x) for x in re.findall(r"-?\d+\.?\d*", line)], right, 0.006):
            return str(step)


def safe_enough(psi, leave):
    return root(lambda rho: growth(accounts(psi, leave, [rho, rho])), 0, 1)


def many_small_patches(count, psi, leave, shares):
    count, (arrive, back, across) = int(count), shares
    B = np.full((count + 1, count + 1), across * leave[1] / (count - 1))
    B[1:, 0], B[0, 1:] = arrive * leave[0] / count, back * leave[1]
    np.fill_diagonal(B, [psi[0] - leave[0]] + count * [psi[1] - leave[1]])
    return growth(B)
