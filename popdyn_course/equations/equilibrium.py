"""An equilibrium, and the table in which a notebook shows several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import sympy as sp


@dataclass(frozen=True, repr=False)
class Equilibrium:
    """A state that does not change, and what happens near it.

    `stability` is "stable", "unstable", "semistable" or "undecided". `eigenvalues` come dominant
    first when they are numbers. `exists_if` and `stable_if` are conditions on the parameters that
    have no value yet.
    """

    state: Mapping[str, Any]
    eigenvalues: tuple[Any, ...]
    stability: str
    exists_if: Any
    stable_if: Any

    @classmethod
    def numeric(cls, names: Sequence[str], point: Any, eigenvalues: Any, stability: str) -> Self:
        state = {name: float(x) + 0.0 for name, x in zip(names, point, strict=True)}
        roots = tuple(complex(z) if z.imag else float(z.real) + 0.0 for z in eigenvalues)
        return cls(state, roots, stability, sp.true, sp.sympify(stability == "stable"))

    @property
    def _is_symbolic(self) -> bool:
        return any(isinstance(x, sp.Basic) for x in self.state.values())

    def _columns(self) -> dict[str, str]:
        """Headings and entries, in LaTeX."""
        columns = {f"{{{sp.latex(sp.Symbol(x))}}}^*": _latex(v) for x, v in self.state.items()}
        if self._is_symbolic:
            conditions = {"exists": self.exists_if, "stable": self.stable_if}
            return columns | {rf"\text{{{k} if}}": _latex(c) for k, c in conditions.items()}
        leading = [_latex(z) for z in self.eigenvalues if z.imag >= 0][:3]
        return columns | {
            r"\text{stability}": rf"\text{{{self.stability}}}",
            r"\text{leading eigenvalues}": r",\; ".join(leading),
        }

    def _repr_latex_(self) -> str:
        return Equilibria([self])._repr_latex_()

    def __repr__(self) -> str:
        if self._is_symbolic:
            state = ", ".join(f"{x} = {value}" for x, value in self.state.items())
            return f"<{state}; exists if {self.exists_if}; stable if {self.stable_if}>"
        state = ", ".join(f"{x} = {value:.6g}" for x, value in self.state.items())
        return f"<{state}: {self.stability}>"


class Equilibria(list[Equilibrium]):
    """A list of equilibria that a notebook shows as a table."""

    def _repr_latex_(self) -> str:
        if not self:
            return r"$\text{no equilibria}$"
        rows = [equilibrium._columns() for equilibrium in self]
        body = r" \\[1ex] ".join(
            " & ".join(rf"\displaystyle {entry}" for entry in row.values()) for row in rows
        )
        head, align = " & ".join(rows[0]), "|".join("c" * len(rows[0]))
        return rf"$\begin{{array}}{{{align}}} {head} \\ \hline {body} \end{{array}}$"


def _latex(value: Any) -> str:
    if isinstance(value, complex):
        real = value.real if abs(value.real) > 1e-9 * abs(value) else 0.0
        return rf"{_latex(real)} \pm {_latex(value.imag)}\,i"
    if isinstance(value, float):
        digits, _, exponent = f"{value:.4g}".replace("inf", r"\infty").partition("e")
        return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits
    if value in (sp.true, sp.false):
        return r"\text{always}" if value else r"\text{never}"
    if isinstance(value, sp.And):
        conditions = r" \\ ".join(sp.latex(part) for part in sp.ordered(value.args))
        return rf"\begin{{gathered}} {conditions} \end{{gathered}}"
    return str(sp.latex(value))
