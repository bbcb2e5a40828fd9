"""Equilibria as formulas, with the conditions under which each exists and is stable."""

import random
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..equations.equilibrium import Equilibrium
from . import elimination
from .deadline import within
from .symbols import symbol
from .system import exact

if TYPE_CHECKING:
    from ..equations.model import Model

SECONDS = 6
UNKNOWN = sp.Symbol("unknown")  # the condition for stability where linearising cannot give one


def equilibria(model: "Model") -> list[Equilibrium]:
    """The equilibria for general values of the parameters that have none."""
    try:
        return within(SECONDS, lambda: _equilibria(model))
    except (elimination.Stuck, TimeoutError) as error:
        missing = ", ".join(f"{p!r}: ..." for p in model.parameters if p not in model.values)
        soon = f" within {SECONDS} s" if isinstance(error, TimeoutError) else ""
        raise ValueError(
            f"Found no closed form for these equilibria{soon}. Give every parameter a value with "
            f".at({{{missing}}}) and they will be found numerically."
        ) from None


def with_values(model: "Model", expression: Any) -> Any:
    """The expression with the model's values put in, as exact fractions."""
    return exact(expression).xreplace({symbol(p): exact(v) for p, v in model.values.items()})


def _equilibria(model: "Model") -> list[Equilibrium]:
    states = model._system.states
    changes = [with_values(model, change) for change in model._changes()]
    found: dict[tuple[sp.Expr, ...], Equilibrium] = {}
    for solution in elimination.solutions(changes, states, elimination.closed_form_roots):
        point = {x: _tidy(solution[x]) for x in states}
        if any(v.has(sp.nan, sp.zoo) for v in point.values()) or not _solves(changes, point):
            continue
        exists_if = _exists_if(point, model.nonnegative)
        if exists_if == sp.false:
            continue
        if any(value.has(*states) for value in point.values()):
            raise elimination.Continuum(elimination.describe_continuum(point, states))
        eigenvalues, stable_if = model._stable_if(point)
        own = model._in_users_symbols
        found[tuple(point.values())] = Equilibrium(
            state={x.name: own(value) for x, value in point.items()},
            eigenvalues=tuple(map(own, eigenvalues)),
            stability=_verdict(model, tuple(map(own, eigenvalues)), own(stable_if)),
            exists_if=own(exists_if),
            stable_if=own(stable_if),
        )
    return [found[point] for point in sorted(found, key=_order)]


def _verdict(model: "Model", eigenvalues: tuple[sp.Expr, ...], stable_if: Any) -> str:
    if stable_if == sp.true:
        return "stable"
    growth = [abs(z) - 1 if model.discrete else z for z in eigenvalues]
    return "unstable" if any(g.is_extended_positive for g in growth) else "undecided"


def _tidy(expression: sp.Expr) -> sp.Expr:
    """The shortest of a few equal forms."""
    if expression.has(sp.oo, -sp.oo, sp.nan):
        return expression
    expression = expression.replace(  # (R^(1/b))^b
        lambda p: p.is_Pow and p.base.is_Pow and not p.base.exp.is_number,
        lambda p: p.base.base ** sp.expand(p.base.exp * p.exp),
    )
    expression = expression.replace(sp.log, lambda x: x.exp if isinstance(x, sp.exp) else sp.log(x))
    forms = [sp.factor(expression), sp.together(expression), expression]
    if not expression.is_rational_function():
        forms.append(sp.factor(sp.expand(expression)))
    return min(forms, key=sp.count_ops)


def _samples(expression: sp.Basic, count: int) -> list[dict[sp.Symbol, sp.Expr]]:
    """Unremarkable positive values for the symbols, for questions that one example settles."""
    symbols, seeded = sorted(expression.free_symbols, key=str), random.Random(0)
    return [{s: sp.Float(9 ** seeded.uniform(-1, 1), 30) for s in symbols} for _ in range(count)]


def value_at(expression: sp.Expr, point: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The expression at a point; where that is undefined (n log n at 0), its limit from above."""
    value = expression.xreplace(dict(point))
    zeros = [x for x, coordinate in point.items() if coordinate == 0]
    undefined = value.has(sp.nan, sp.zoo) or any(p.base == 0 for p in value.atoms(sp.Pow))
    if not (zeros and undefined):
        return value
    small = sp.Dummy(positive=True)
    inner = [f.args[0] for f in expression.atoms(sp.log)]
    inner += [p.exp for p in expression.atoms(sp.Pow)]
    # Parameters in logarithms and exponents are taken to be positive, as they are in every model.
    assumed = {s: sp.Dummy(positive=True) for s in sp.Tuple(*inner).free_symbols - set(point)}
    limits = set()
    for skew in (1, 2):  # x/(x + y) has a different limit along each direction
        near = dict(point) | {x: skew**i * small for i, x in enumerate(zeros)}
        try:
            limits.add(sp.limit(expression.xreplace(near).xreplace(assumed), small, 0))
        except (NotImplementedError, ValueError) as error:
            raise elimination.Stuck from error
    return limits.pop().xreplace({v: k for k, v in assumed.items()}) if len(limits) == 1 else sp.nan


def _solves(changes: list[sp.Expr], point: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Clearing denominators and squaring can bring in roots that the equations do not have."""
    residuals = sp.Tuple(*(value_at(change, point) for change in changes))
    for sample in _samples(residuals, 12):
        sizes = [abs(residual.xreplace(sample).evalf(30)) for residual in residuals]
        if all(size.is_finite and size < 1e-18 for size in sizes):
            return True
    return False


def _order(point: tuple[sp.Expr, ...]) -> list[float]:
    """Formulas have no order, so sort by their size where every parameter is near 1."""
    near_one = {
        s: 1 + ord(s.name[0]) / 1000 + len(s.name) / 97 for s in sp.Tuple(*point).free_symbols
    }
    numbers = [complex(x.xreplace(near_one)) for x in point]
    return [abs(z.real) * (1 + 1e-9 * z.imag) for z in numbers]


def positive(expression: sp.Expr, strict: bool = True) -> Any:
    """The condition `expression > 0` (or >= 0), with factors that are surely positive dropped."""
    if expression.has(sp.oo, -sp.oo):
        expression = expression.xreplace({sp.oo: sp.S.One, -sp.oo: -sp.S.One})
        expression = expression.replace(sp.sign, lambda x: x)
    factors = [f for f in sp.Mul.make_args(_tidy(expression)) if not f.is_positive]
    number, rest = sp.Mul(*factors).as_coeff_Mul()
    if number < 0:
        return rest < 0 if strict else rest <= 0
    return number * rest > 0 if strict else number * rest >= 0


def _exists_if(point: Mapping[sp.Symbol, sp.Expr], nonnegative: bool) -> Any:
    values = sp.Tuple(*point.values())
    roots = [p.base for p in values.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q % 2 == 0]
    powers = [p.base for p in values.atoms(sp.Pow) if not p.exp.is_number]
    logarithms = [f.args[0] for f in values.atoms(sp.log)]
    try:
        return sp.And(
            *(positive(x, strict=False) for x in roots + powers),
            *(positive(x) for x in logarithms),
            *(positive(x, strict=False) for x in values if nonnegative),
        )
    except TypeError:  # sympy refuses to compare a number that is not real
        return sp.false


def linear_stability(
    model: "Model", point: Mapping[sp.Symbol, sp.Expr]
) -> tuple[tuple[sp.Expr, ...], Any]:
    """The Jacobian's eigenvalues where they are short, and the condition for stability.

    Blocks of the Jacobian that do not feed back on each other are taken one at a time.
    """
    general = sp.Matrix(with_values(model, model._system.jacobian))
    jacobian = general.applyfunc(lambda entry: _tidy(value_at(entry, point)))
    if jacobian.has(sp.nan, sp.zoo):
        return (), UNKNOWN
    eigenvalues: list[sp.Expr] = []
    conditions: list[Any] = []
    for indices in jacobian.strongly_connected_components():
        block = jacobian.extract(indices, indices)
        if len(indices) == 1:
            eigenvalues.append(block[0])
        elif len(indices) == 2:
            trace, determinant = _tidy(block.trace()), _tidy(block.det(method="berkowitz"))
            eigenvalues += [(trace + s * sp.sqrt(trace**2 - 4 * determinant)) / 2 for s in (1, -1)]
        conditions += map(positive, _positive_when_stable(block, model.discrete))
    return tuple(eigenvalues) if len(eigenvalues) == jacobian.rows else (), sp.And(*conditions)


def _positive_when_stable(block: sp.Matrix, discrete: bool) -> list[sp.Expr]:
    """The Routh-Hurwitz conditions; for a map, Jury's."""
    if block.rows == 1:
        return [1 - block[0], 1 + block[0]] if discrete else [-block[0]]
    if block.rows == 2:
        trace, det = block.trace(), block.det(method="berkowitz")
        return [1 - det, 1 - trace + det, 1 + trace + det] if discrete else [-trace, det]
    z, size = sp.Dummy(), block.rows
    coefficients = block.charpoly(z).all_coeffs()
    if discrete:  # (1 + z)/(1 - z) takes the left half-plane to the unit disc
        mapped = sum(c * (1 + z) ** (size - i) * (1 - z) ** i for i, c in enumerate(coefficients))
        coefficients = [sp.expand(mapped).coeff(z, size - i) for i in range(size + 1)]
    hurwitz = sp.Matrix(
        size, size, lambda i, j: coefficients[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= size else 0
    )
    minors = [hurwitz[:k, :k].det(method="berkowitz") for k in range(1, size)]
    return [coefficients[0], *minors, coefficients[-1]]
