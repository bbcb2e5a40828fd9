"""Answers to sheet 05, found numerically. Each function has the name of its kind."""

import re

import numpy as np
from numerics import root, roots, slope
from scipy.integrate import cumulative_simpson
from scipy.signal import find_peaks
from scipy.special import lambertw


def rightmost(b, T):
    """The leading root of z = b exp(-z T)."""
    return lambertw(b * T) / T


def feedback(per_capita):
    """How strongly dn/dt depends on the past, at the positive equilibrium."""
    [level] = roots(per_capita, 1, 20_000)
    return slope(lambda past: per_capita(past) * level, level)


def delay_from_words(birth, death, crowding, late, T, text):
    assert f"{T:g} weeks" in text

    def rate(n, n_lag):
        parents, rivals = (n_lag, n) if late == "births" else (n, n_lag)
        return birth * parents - death * n - crowding * rivals * n

    return rate


def two_steps(T, start, f):
    stretch = np.full(101, start)
    for _ in range(2):
        stretch = stretch[-1] + cumulative_simpson(f(n=stretch), dx=T / 100, initial=0)
    return stretch[-1]


def read_delay(ax, K):
    t, n = ax.lines[0].get_data()
    t, n = t[t > 0], n[t > 0]
    top = find_peaks(n)[0][0]
    measured = t[top] - np.interp(K, n[:top], t[:top])
    assert n[0] < K and t[top] < ax.get_xlim()[1] < t[-1]
    ticks = np.r_[ax.get_xticks(), ax.get_xticks(minor=True)]
    nearest = ticks[abs(ticks - measured).argmin()]
    assert np.isclose(nearest, measured, rtol=0.02)
    return nearest


def characteristic(lags, sizes):
    def side(z):
        past = np.exp(z * (1 - np.array(lags, dtype=float)))
        return np.dot(sizes, past) / np.exp(z)

    return side


def complex_roots(p, q):
    return np.roots([1, p, q])


def root_to_wave(sigma, omega, first):
    t = np.linspace(0, 25, 250_001)
    u = np.exp((sigma + 1j * omega) * t).real
    one, two = find_peaks(u)[0][:2]
    return t[two] - t[one], first * u[two] / u[one]


def three_behaviours(r, months):
    z = rightmost(-r, months / 12)
    return "cycles" if z.real > 0 else "damped" if z.imag else "smooth"


def mistake_in_delay(r, text):
    T = root(lambda T: rightmost(-r, T).real, 0.01, 50)
    omega = rightmost(-r, T).imag
    turns = re.search(r"(\d*)\\pi/2", text)[1] or 1
    written = [float(turns) * np.pi / 2, *map(float, re.findall(r"(?m)([\d.]+)\$\.$", text)[-3:])]
    right = [omega * T, omega, T, 2 * np.pi / omega]
    return str(2 + np.flatnonzero(~np.isclose(written, right, rtol=0.01))[0])


def calming_effort(r, K, T):
    return root(lambda a: rightmost(feedback(lambda n: r * (1 - n / K) - a), T).real, 0, 0.9 * r)


def other_crowding(law):
    b = feedback(lambda n: law(n=n))
    return root(lambda T: rightmost(b, T).real, 0.01, 100)
