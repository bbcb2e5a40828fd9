"""Whether a few animals that travel between patches can increase: the matrix B and its Perron root.

`psi[i]` is their growth rate in patch i, `mu * beta[i]` the rate at which they leave it, and
`rho[j][i]` the chance that one which leaves j arrives safely in i. The diagonal of rho is unused.
"""

import math
import warnings
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..._solvers.system import Array
from ...equations.inputs import finite_number

__all__ = ["critical_dispersal", "invasion_matrix", "invasion_rate"]

ROUNDING = 1e-13  # chances such as 1/49 that add up to 1 within this mean safe travel
REACH = 1e14  # a dispersal rate this many times the growth rates counts as infinite


def invasion_matrix(psi: Any, beta: Any, rho: Any, mu: float) -> Array:
    """B in dy/dt = B y: psi_i - mu beta_i on the diagonal, and mu rho_ji beta_j off it.

    >>> invasion_matrix([0.3, -0.2], [1, 2], [[0, 0.8], [0.9, 0]], mu=0.5)
    array([[-0.2,  0.9],
           [ 0.4, -1.2]])
    """
    return matrix(*_checked(psi, beta, rho), dispersal_rate(mu, "mu"))


def invasion_rate(psi: Any, beta: Any, rho: Any, mu: float) -> float:
    """The Perron root of B: the rate at which a rare population grows in the end.

    >>> round(invasion_rate([0.3, -0.2], [1, 2], [[0, 0.8], [0.9, 0]], mu=0.5), 4)
    0.081
    """
    return perron_root(matrix(*_checked(psi, beta, rho), dispersal_rate(mu, "mu")))


def critical_dispersal(psi: Any, beta: Any, rho: Any) -> float:
    """mu*: the invasion rate is positive just when mu < mu*. It is 0 if never, and inf if always.

    There is one threshold for any number of patches, as the rate never rises with mu.

    >>> round(critical_dispersal([0.3, -0.2], [1, 2], [[0, 0.8], [0.9, 0]]), 6)
    0.841595
    >>> critical_dispersal([0.3, -0.2], [1, 1], [[0, 1], [1, 0]])
    inf
    """
    return threshold(*_checked(psi, beta, rho))


def matrix(psi: Array, beta: Array, rho: Array, mu: float) -> Array:
    return np.diag(psi - mu * beta) + mu * rho.T * beta


def perron_root(square: Array) -> float:
    """With no negative entry off the diagonal, the rightmost eigenvalue is real."""
    return float(np.linalg.eigvals(square).real.max())


def threshold(psi: Array, beta: Array, rho: Array) -> float:
    """Bisection in log mu."""
    if psi.max() <= 0:
        return 0.0
    gain = psi / beta
    # The best patch could keep its animals up to `low` even if no traveller ever came back.
    low, high = math.log(gain.max()), math.log(REACH * np.abs(gain).max())
    if _grows(gain / math.exp(high), rho):
        return math.inf
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _grows(gain / math.exp(middle), rho) else (low, middle)
    return math.exp(high)


def _grows(gain: Array, rho: Array) -> bool:
    """Whether the Perron root is positive, given each patch's net births for each departure.

    This is Gaussian elimination: take out one patch at a time, and credit the routes through it to
    the others. Eigenvalues would lose a small gain in the rounding of a large flow. This does not.
    """
    lost = 1 - rho.sum(axis=1)
    deficit, routes = np.where(lost > ROUNDING, lost, 0) - gain, rho
    while len(deficit):
        outflow = deficit[0] + routes[0, 1:].sum()
        if outflow < 0 or (outflow == 0 and routes[0, 1:].any() and routes[1:, 0].any()):
            return True
        through = routes[1:, 0] / (outflow or 1)
        deficit = deficit[1:] + through * deficit[0]
        routes = routes[1:, 1:] + np.outer(through, routes[0, 1:])
    return False


def _checked(psi: Any, beta: Any, rho: Any) -> tuple[Array, Array, Array]:
    growth = _array(psi, "psi")
    if growth.ndim != 1 or not growth.size or not np.isfinite(growth).all():
        raise ValueError("psi must be a list with one finite growth rate for each patch.")
    return growth, readiness(beta, len(growth), "beta"), safe_travel(rho, len(growth), "rho")


def _array(values: Any, name: str) -> Array:
    try:
        if np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must hold only real numbers, in rows of one length.") from None


def dispersal_rate(value: Any, name: str) -> float:
    if (rate := finite_number(value, name)) < 0:
        raise ValueError(f"Assumption H3 needs {name} ≥ 0, but {name} = {rate:g}.")
    return rate


def readiness(values: Any, n: int, name: str) -> Array:
    """alpha or beta: one number for all patches, or one for each."""
    rates = _array(values, name)
    if rates.shape not in ((), (n,)):
        raise ValueError(f"There are {n} patches, so give {name} as one number or a list of {n}.")
    if not (np.isfinite(rates) & (rates > 0)).all():
        raise ValueError(f"Assumption H3 needs every {name} to be positive and finite.")
    return rates * np.ones(n)


def safe_travel(values: Any, n: int, name: str) -> Array:
    """pi or rho, with 0 on the diagonal."""
    chances = _array(values, name)
    if chances.shape != (n, n):
        raise ValueError(f"There are {n} patches, so give {name} as {n} rows of {n} chances.")
    np.fill_diagonal(chances, 0)
    if not (chances >= 0).all():
        raise ValueError(f"Assumption H4 needs {name} to hold chances: none negative or NaN.")
    if (totals := chances.sum(axis=1)).max() > 1 + ROUNDING:
        raise ValueError(
            f"Assumption H4 fails: more animals arrive than leave, as {name}[{totals.argmax()}] "
            f"adds up to {totals.max():.14g} without its diagonal. Each row may add up to 1 at "
            f"most: {name}[j][i] is the share of those leaving j that reach i."
        )
    if not is_connected(chances):
        warnings.warn(
            f"Assumption H4 fails: by {name}, some patch cannot be reached from another. "
            "Growth may then be confined to some of the patches.",
            stacklevel=4,
        )
    return chances


def is_connected(chances: Array) -> bool:
    """Whether some route, direct or not, leads from every patch to every other."""
    return bool(connected_components(chances > 0, connection="strong")[0] == 1)
