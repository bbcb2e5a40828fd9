"""Barnacles of every age competing for rock, with larvae in the sea (Kamioka's model).

p_t + p_a = -d(a, F) p,    p(0, t) = c F L,
F = A - ∫ s p da,          dL/dt = -(v + c F) L + ∫ m p da.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ..._solvers.symbols import symbol
from ..._solvers.system import Array, derivative
from ...equations.inputs import finite_number, known_name, output_times
from ...equations.parse import as_expression
from ...equations.run import Run
from .assumptions import doubts, require_signs
from .cohorts import BANDS, Problem, solve
from .life import AGE, FREE, TOLERANCE, LifeTable, life_table, values
from .roots import Linearisation

_CONSTANTS = ("A", "v", "c", "omega")
_LABELS = {"t": "time t", "a": "age a", "F": "free space F", "L": "larvae L", "p": "adults p"}
_MAX_TIMES = 500_000


@lru_cache(maxsize=64)  # sympy is slow to build Min and Max, and sliders build many shores
def _with_constants(formula: str | sp.Expr, *numbers: float) -> sp.Expr:
    pairs = zip(_CONSTANTS, numbers, strict=True)
    return as_expression(formula).xreplace({symbol(name): sp.Float(x, 17) for name, x in pairs})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AgeRun(Run):
    """A run of F and L. `p[k, j]` is the density of adults at time `t[k]` around age `ages[j]`."""

    ages: Array
    p: Array


@dataclass(frozen=True)
class SteadyState:
    """A shore that does not change: its free space, its larvae, and what happens near it."""

    F: float
    L: float
    _shore: "Barnacles" = field(repr=False)

    def p(self, a: Any) -> Any:
        """The density of adults of age a: c F L l(a; F)."""
        return self._shore.c * self.F * self.L * self._shore.survivorship(a, self.F)

    @cached_property
    def eigenvalues(self) -> tuple[complex, ...]:
        """The rightmost characteristic roots, dominant first."""
        shore = self._shore
        d_F = derivative(shore._formulas[2], FREE) if self.L else sp.S.Zero
        life = shore._life(self.F).refined(lambda a: values(d_F * (shore.omega - AGE), a, self.F))
        deficit = 0 if self.L else (shore.v + shore.c * shore.A) * -shore._excess
        return tuple(Linearisation(life, d_F, shore.v, shore.c, self.L, deficit).roots())

    @property
    def stability(self) -> str:
        """One of "stable", "unstable" and "undecided"."""
        z = self.eigenvalues[0]
        if not self._shore._excess or abs(z.real) <= 1e-9 * abs(z):
            return "undecided"
        return "stable" if z.real < 0 else "unstable"


@dataclass(frozen=True, kw_only=True)
class Barnacles:
    """A shore of area A. Larvae die at rate v and settle at rate c F. No adult outlives omega.

    `size` and `fecundity` are formulas in the age a, and `mortality` in a and the free space F.

    >>> shore = Barnacles(A=1, v=1, c=1, omega=2, size=1, fecundity=3, mortality="1/(2 - a)")
    >>> state = shore.steady_state()
    >>> round(shore.R0, 6), round(state.F, 6), state.stability
    (1.5, 0.5, 'stable')
    >>> shore.simulate({"L": 1}, [0, 50])["F"].round(3).tolist()
    [1.0, 0.5]
    """

    A: float
    v: float
    c: float
    omega: float
    size: Any
    fecundity: Any
    mortality: Any
    _roomy: bool = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in _CONSTANTS:
            if (value := finite_number(getattr(self, name), name)) <= 0:
                raise ValueError(f"Assumption 1 needs {name} to be positive, not {value:g}.")
            object.__setattr__(self, name, value)
        require_signs(self._formulas, self.A, self.omega)
        object.__setattr__(self, "_roomy", "space" not in doubts(self._empty, self.omega))

    @property
    def R0(self) -> float:
        """The larvae that one larva leaves on an empty shore: ψ(A)."""
        return self.psi(self.A)

    def psi(self, F: Any) -> Any:
        """ψ(F) = c F M(F) / (v + c F): the chance of settling, times a settler's output."""
        if np.ndim(F):
            return np.array([self.psi(x) for x in F])
        life = self._life(F)
        return float(self.c * life.F * life.totals[1] / (self.v + self.c * life.F))

    def survivorship(self, a: Any, F: float | None = None) -> Any:
        """l(a; F) = exp(-∫ d), the chance of reaching age a while F (or else A) stays free."""
        if not ((ages := np.asarray(a, dtype=float)) >= 0).all():
            raise ValueError("An age must be a number, and not negative.")
        life = self._life(self.A if F is None else F).cut_at(ages)
        hazard = np.interp(ages, life.edges, np.append(0, life.hazard[:, -1]))
        return np.exp(-hazard) * (ages < self.omega)

    def empty_shore(self) -> SteadyState:
        """The steady state with no barnacles, whatever R0 is."""
        return SteadyState(self.A, 0.0, self)

    def steady_state(self) -> SteadyState:
        """The state with ψ(F) = 1 and L = (A - F) / (c F S(F)), or the empty shore if R0 ≤ 1."""
        if self._excess <= 0:
            return self.empty_shore()
        # In log(F/A), since F may be tiny or very near A. It is above A v / ((v + cA) R0).
        least = math.log(self.v / (self.v + self.c * self.A) / self.R0 / 2)
        x = brentq(lambda x: self.psi(self.A * math.exp(x)) - 1, least, 0, xtol=1e-17, maxiter=500)
        if abs(self.psi(F := self.A * math.exp(x)) - 1) > 1e-6:
            raise ValueError(
                f"There is no steady state: ψ jumps over 1 at F = {F:.3g}. "
                "Assumption 1 needs a mortality without jumps in F."
            )
        area = float(self._life(F).totals[0])
        return SteadyState(F, -self.A * math.expm1(x) / (self.c * F * area), self)

    def simulate(self, start: Mapping[Any, Any], times: Any, *, step: Any = None) -> AgeRun:
        """F, L and p at each of `times`, from {"L": larvae} or {"L": larvae, "p": adults by age}.

        The adults are a formula in a, or a function of age. The step is chosen to keep
        F within about A/1000. A `step` of your own is quicker, and unchecked.
        """
        if len(t := output_times(times)) > _MAX_TIMES:
            raise ValueError(f"{len(t):,} times are too many: the limit is {_MAX_TIMES:,}.")
        if step is not None and (step := finite_number(step, "The step")) <= 0:
            raise ValueError(f"The step must be positive, not {step:g}.")
        rows = solve(self._problem(start), t - t[0], step)
        ages = (np.arange(BANDS) + 0.5) * self.omega / BANDS
        states = {"F": rows[:, 0], "L": rows[:, 1]}
        return AgeRun(t, states, labels=dict(_LABELS), ages=ages, p=rows[:, 2:])

    def _problem(self, start: Mapping[Any, Any]) -> Problem:
        if not isinstance(start, Mapping) or not start or "F" in start:
            raise ValueError('Start from {"L": 1} or {"L": 1, "p": "exp(-a)"}. F follows from p.')
        given = {known_name(key, ("L", "p"), "start"): value for key, value in start.items()}
        if (L := finite_number(given.get("L", 0), "The start of L")) < 0:
            raise ValueError(f"The start of L is negative ({L:g}), and a population cannot be.")
        p0 = self._adults(given.get("p", 0))
        life = self._empty.refined(p0)
        if (area := (p0(life.ages) * life.rates[0] * life.weights).sum()) > self.A * (1 + 1e-9):
            raise ValueError(
                f"The first adults cover an area of {area:.4g}, but the model needs F(0) ≥ 0 and "
                f"the shore has only A = {self.A:g}. Start with fewer."
            )
        return Problem(life, self.omega, self.v, self.c, self._roomy, L, p0)

    def _adults(self, given: Any) -> Callable[[Array], Array]:
        is_function = callable(given) and not isinstance(given, sp.Expr)
        formula = None if is_function else self._formula(given, "The start of p", AGE)

        def p0(a: Array) -> Array:
            try:
                p = (given(a) if formula is None else values(formula, a)) + 0 * a
            except (TypeError, ValueError):  # a function with an `if` takes one age at a time
                p = np.vectorize(given, otypes=[float])(a)
            if not (np.isfinite(p) & (p >= 0)).all():
                raise ValueError("The start of p must be finite and not negative at every age.")
            return p

        return p0

    def _formula(self, given: Any, name: str, *variables: sp.Symbol) -> sp.Expr:
        given = given if isinstance(given, str | sp.Expr) else as_expression(given)
        formula = _with_constants(given, self.A, self.v, self.c, self.omega)
        if unknown := sorted(map(str, formula.free_symbols - set(variables))):
            allowed = ", ".join([*map(str, variables), *_CONSTANTS])
            raise ValueError(f"{name} may use only {allowed}. Put a number for {unknown[0]}.")
        return formula

    @cached_property
    def _formulas(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        return (
            self._formula(self.size, "The size", AGE),
            self._formula(self.fecundity, "The fecundity", AGE),
            self._formula(self.mortality, "The mortality", AGE, FREE),
        )

    @cached_property
    def _empty(self) -> LifeTable:
        return life_table(self._formulas, self.A, self.omega)

    def _life(self, F: Any) -> LifeTable:
        if not 0 <= (F := finite_number(F, "The free space F")) <= self.A:
            raise ValueError(f"The free space must lie between 0 and A = {self.A:g}, not {F:g}.")
        if F == self.A:
            return self._empty
        return LifeTable(self._formulas, F, self._empty.edges).refined()

    @cached_property
    def _excess(self) -> float:
        """R0 - 1, or 0 if the integrals cannot tell R0 from 1."""
        return self.R0 - 1 if abs(self.R0 - 1) > TOLERANCE / 2 else 0.0
