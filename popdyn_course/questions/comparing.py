"""Whether two numbers, or two formulas, are the same."""

import cmath
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

_OPERATIONS = {
    "Add": np.add,
    "Mul": np.multiply,
    "Pow": np.power,
    "Min": np.minimum,
    "Max": np.maximum,
}
_FUNCTIONS = {"exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos, "Abs": np.abs}


def is_near(value: complex, target: complex, tolerance: float, absolute: float = 0) -> bool:
    """Nothing is relatively near 0, so there we allow for rounding noise."""
    return abs(value - target) <= max(absolute, tolerance * abs(target) if target else 1e-9)


def rounded(value: complex, digits: int) -> complex:
    return complex(float(f"{value.real:.{digits}g}"), float(f"{value.imag:.{digits}g}"))


def is_rounding(given: complex, exact: complex, digits: int) -> bool:
    """Whether `given` is `exact` rounded to `digits` significant digits or more."""
    return any(cmath.isclose(given, rounded(exact, n)) for n in range(digits, 10))


def values_at(
    formula: sp.Expr, symbols: Sequence[sp.Symbol], points: NDArray[np.float64]
) -> NDArray[np.float64]:
    """One value for each column of `points`, and NaN where the formula is not real."""
    columns = dict(zip(symbols, points, strict=True))

    def value(part: sp.Expr) -> Any:
        if part.is_Atom:
            number = columns[part] if part.is_Symbol else complex(part)
            return np.where(np.imag(number) == 0, np.real(number), np.nan)
        arguments = [value(argument) for argument in part.args]
        if (name := type(part).__name__) in _OPERATIONS:
            return reduce(_OPERATIONS[name], arguments)
        if name in _FUNCTIONS:
            return _FUNCTIONS[name](arguments[0])
        return sp.lambdify(symbols, part, [np], dummify=True)(*points)  # a hundred times slower

    with np.errstate(all="ignore"):
        return np.broadcast_to(value(formula), points.shape[1])


def agree(answer: sp.Expr, key: sp.Expr, tolerance: float = 1e-9) -> bool:
    """Equal at 200 scattered positive points, where both are real. Simplify can miss, or hang."""
    symbols = sorted(answer.free_symbols | key.free_symbols, key=str)
    points = 10 ** np.random.default_rng(0).uniform(-1, 1, (len(symbols), 200))
    if not np.isfinite(ours := values_at(key, symbols, points)).any():  # as in log(K - 50)
        ours = values_at(key, symbols, points := points**4)
    theirs = values_at(answer, symbols, points)
    real = np.isfinite(ours) & ~np.isnan(theirs)
    if 4 * real.sum() <= np.isfinite(ours).sum():
        return False
    with np.errstate(all="ignore"):
        floor = 1e-12 * (np.median(abs(ours[real])) or 1)
        return np.allclose(theirs[real], ours[real], rtol=tolerance, atol=floor)


def same_formula(answer: sp.Expr, key: sp.Expr) -> bool:
    """As `agree`, but 2.718 may stand for e, 0.693 for log(2), and so for the key's constants."""
    if agree(answer, key):
        return True
    if not (decimals := answer.atoms(sp.Float)):
        return False
    parts = [*sp.preorder_traversal(key), *sp.preorder_traversal(sp.factor_terms(key))]
    found = [part.as_independent(*key.free_symbols, as_Add=False)[0] for part in parts]
    constants = dict.fromkeys(s * c for c in (*found, sp.E, sp.log(2), sp.pi) for s in (1, -1))
    exact = {x: c for x in decimals for c in constants if is_rounding(complex(x), complex(c), 3)}
    return bool(exact) and agree(answer.xreplace(exact), key)
