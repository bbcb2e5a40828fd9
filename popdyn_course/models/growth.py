"""Growth of one population, and what can be derived about it."""

import sympy as sp

from .._solvers.deadline import within
from .._solvers.symbolic import SECONDS, with_values
from .._solvers.symbols import TIME, symbol
from ..equations.ode import ODE

__all__ = ["doubling_time", "half_life", "solution"]

exponential = ODE({"n": "r*n"}, labels={"n": "population n", "r": "growth rate r"})
logistic = ODE(
    {"n": "r*(1 - n/K)*n"},
    labels={"n": "population n", "r": "growth rate r", "K": "carrying capacity K"},
)
von_bertalanffy = ODE(
    {"L": "k*(L_max - L)"},
    labels={"L": "length L", "k": "growth constant k", "L_max": "greatest length L_max"},
)
budworm = ODE(
    {"N": "r*(1 - N/K)*N - b*N^2/(a^2 + N^2)"},
    labels={
        "N": "population N",
        "r": "growth rate r",
        "K": "carrying capacity K",
        "a": "half-saturation a",
        "b": "greatest predation b",
    },
)


def rate_of(model: ODE) -> tuple[sp.Symbol, sp.Expr]:
    """The state n and the rate f(n) of dn/dt = f(n), with the model's values as fractions."""
    if not isinstance(model, ODE) or len(model.states) != 1 or model._system.is_forced:
        raise ValueError("This needs an ODE of the form dn/dt = f(n): one state, and no t in f.")
    return model._system.states[0], with_values(model, model._system.rates[0])


def _clock(rate: sp.Expr, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The integral of dn / f(n), as a constant times a function of n."""
    integral = sp.integrate(1 / sp.factor(rate), n)
    if integral.has(sp.Integral, sp.RootSum, sp.Piecewise):
        raise NotImplementedError
    return sp.factor_terms(sp.together(integral)).as_independent(n, as_Add=False)


def solution(model: ODE) -> sp.Expr:
    """n(t) in closed form, by separating variables. The start of the state `n` is called `n0`.

    >>> solution(exponential)
    n0*exp(r*t)
    >>> solution(logistic).subs("n0", 0)
    0
    """
    n, rate = rate_of(model)
    start = symbol(f"{n.name}0")
    if start.name in model.parameters:
        raise ValueError(f"The start is called {start}, so give that parameter another name.")

    def separate() -> list[sp.Expr]:
        positive = {s: sp.Dummy(s.name, positive=True) for s in (*rate.free_symbols, n, start)}
        x, x0, decay = positive[n], positive[start], sp.Dummy(positive=True)
        unit, clock = _clock(rate.xreplace(positive), x)
        # unit * (clock(n) - clock(n0)) = t. We write the answer with a decaying exponential
        # where the signs allow, since a growing one overflows at long times.
        sign = 1 if unit.is_negative else -1
        gained = sp.expand(sign * (clock - clock.subs(x, x0)))
        roots = sp.solve(sp.exp(gained) - decay, x, check=False)
        fitting = [root for root in roots if sp.simplify(root.subs(decay, 1) - x0) == 0]
        back = {dummy: s for s, dummy in positive.items()}
        return [
            sp.simplify(root).subs(decay, sp.exp(sign * TIME / unit)).xreplace(back)
            for root in fitting
        ]

    try:
        found = [start] if rate == 0 else within(SECONDS, separate)
    except (NotImplementedError, TimeoutError):
        found = []
    if not found:
        raise ValueError("Found no closed-form solution. Give values with .at(...) and simulate.")
    return model._in_users_symbols(found[0])


def doubling_time(model: ODE = exponential) -> sp.Expr:
    """The time in which n goes from n0 to 2 n0: the integral of dn / f(n).

    >>> doubling_time()
    log(2)/r
    """
    return _time_to_multiply(model, sp.Integer(2), "doubles")


def half_life(model: ODE = exponential) -> sp.Expr:
    """The time in which n goes from n0 to n0 / 2.

    >>> half_life(exponential.at(r=-0.2)).round(3)
    3.466
    """
    return _time_to_multiply(model, sp.Rational(1, 2), "halves")


def _time_to_multiply(model: ODE, factor: sp.Expr, verb: str) -> sp.Expr:
    n, rate = rate_of(model)
    never = ValueError(f"This population never {verb}. Check the sign of its growth rate.")
    if rate == 0:
        raise never
    start = sp.Symbol(f"{n.name}0", positive=True)
    try:
        unit, clock = within(SECONDS, lambda: _clock(rate, n))
    except (NotImplementedError, TimeoutError):
        raise ValueError("Found no closed form for this time. Simulate the model.") from None
    gained = sp.logcombine(clock.subs(n, factor * start) - clock.subs(n, start), force=True)
    time = unit * sp.simplify(gained)
    if time.is_negative:
        raise never
    return model._in_users_symbols(time)
