"""Answers to sheet B, found by following populations. Each function has the name of its kind."""

import re

import numpy as np
from numerics import root

STAGES = ["young", "juveniles", "adults"]


def after(M, start, years=200):
    return np.linalg.matrix_power(np.array(M, dtype=float), years) @ start


def growth_of(M):
    return np.abs(np.linalg.eigvals(M)).max()


def births_in_a_life(M):
    """Follow one newborn, and take her young away each year."""
    M = np.array(M, dtype=float)
    survival = np.vstack([0 * M[0], M[1:]])
    return sum(M[0] @ after(survival, np.eye(len(M))[0], year) for year in range(300))


def leslie(s, f):
    return np.vstack([np.ravel(f), np.diag(s, -1)[1:]])


def words_to_matrix(text, f):
    lost, survive, grow, adult = (int(x) / 100 for x in re.findall(r"(\d+)%", text))

    def year(young, juveniles, adults):
        new_adults = juveniles * survive * grow
        dead_adults = adults * (adult if "die each year" in text else 1 - adult)
        return [
            adults * f,
            young - young * lost + juveniles * survive - new_adults,
            adults - dead_adults + new_adults,
        ]

    return np.array(year(*np.eye(3)))


def deaths_in_a_matrix(M, count, text):
    assert M[1:].sum(axis=0).max() < 1
    now = count * np.array([f"{stage} now" in text for stage in STAGES])
    return now.sum() - (M @ now)[1:].sum()


def one_year_from_a_diagram(ax, arrows, now):
    assert sorted(label.get_text() for label in ax.texts) == sorted([*STAGES, *arrows.values()])
    now, following = dict(zip(STAGES, now.ravel(), strict=True)), dict.fromkeys(STAGES, 0)
    for arrow, number in arrows.items():
        start, end = arrow.split(" -> ")
        following[end] += float(number) * now[start]
    return list(following.values())


def growth_and_mixture(M):
    late = after(M, [1, 1])
    return (M @ late).sum() / late.sum(), late[0] / late.sum()


def lifetime_young(s, f):
    return births_in_a_life(leslie(s, f))


def fecundity_for_growth(s, f, growth):
    return root(lambda x: growth_of(leslie(s, f(x=x))) - growth, 0, 20)


def mistake_in_a_generation(M, text):
    R0, growth = births_in_a_life(M), growth_of(M)
    lines = {
        r"adult breeds ([\d.]+)": sum(M[1, 1] ** k for k in range(300)),
        r"R_0 = ([\d.]+)": R0,
        r"lambda - ([\d.]+) = 0": -np.linalg.det(M),
        r"one is \$\\lambda = ([\d.]+)": growth,
        r"time is ([\d.]+)": root(lambda T: growth**T - R0, 0, 50),
    }
    agree = [np.isclose(float(re.search(x, text)[1]), lines[x], rtol=0.006) for x in lines]
    return str(agree.index(False) + 1)


def equal_releases(M, adults):
    return after(M, [0, adults]).sum() / after(M, [1, 0]).sum()


def better_plan(M, rise):
    nests, chicks, adults = np.array(rise) / 100
    plans = {
        "nests": [[0, nests], [0, 0]],
        "chicks": [[0, 0], [chicks, 0]],
        "adults": [[0, 0], [0, adults]],
    }
    return max(plans, key=lambda plan: growth_of(M + M * plans[plan]))


def other_life_cycle(newborn, s, p):
    def R0(f, q):
        matrices = {
            "seed": [[0, 0, f], [(1 - s) * q, (1 - s) * q, 0], [s, s, 0]],  # new, old, plant
            "chick": [[0, f, 0], [s, 0, q], [0, p, 0]],
            "fawn": [[0, f], [s, p - p * q]],
        }
        return births_in_a_life(matrices[newborn]) if q < 1 else None

    return R0
