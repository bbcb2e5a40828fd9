"""From an answer as a student gives it to the mathematics it means. Text is never run."""

import math
import numbers
import re
import unicodedata
from collections.abc import Collection, Mapping
from itertools import groupby
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.str import StrPrinter

from .._solvers.symbols import GREEK, canonical, symbol
from ..equations.parse import FUNCTIONS, MAX_LENGTH, parse

UNITS = (
    r"(?:second|minute|hour|day|week|month|year|yr|generation|step|cycle|time|tonne|ton|cell"
    r"|individual|animal|radian|unit)s?|fish|people|[dh]|[cmk]m|kg|日間?|年間?|週間?|時間|匹|個体"
)
_NAME = r"(?<![^\W\d])(?!(?<=[\d.])[eE][-+]?\d)[^\W\d_]\w*"  # not the e of 1e-3
_LABEL = re.compile(r"([^\W\d]\w*)(?:/2|\{[\w/]+\})?(?:\^?\*)?(?:\(\s*[\w.]+\s*\))?")
_REWRITES = {
    r"\$|\\left|\\right|\\[,;! ]|\b(?:np|numpy|sp|sympy|math)\.": "",
    r"\\(?:mathrm|text|rm|operatorname)\s*(?:\{(\w+)\})?": r"\1",
    r"\\cdot|\\times": "*",
    r"\\d?frac(\{(?:[^{}]|\{[^{}]*\})*\})(\{(?:[^{}]|\{[^{}]*\})*\})": r"(\1/\2)",
    r"(?<![_{])\\": " ",
    r"\\": "",
    r"_\{(\w+)\}": r"_\1",
    r"\b(ln|log)(\d+)(?![\d(])": r"\1 \2",
    r"\\approx|\bapprox\b\.?|[≈≒~]|==": "=",
    r"^\s*(?:=|about|約)|[.。;]\s*$": "",
}


class _Printer(StrPrinter):
    """Prints without evaluating, so that an unevaluated 9**9**9 stays harmless."""

    def _print_Relational(self, equation: sp.Rel) -> str:
        return f"{self._print(equation.lhs)} {equation.rel_op} {self._print(equation.rhs)}"

    def _print_Dummy(self, dummy: sp.Dummy) -> str:
        return dummy.name

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        raise ValueError("The answer should be real, but yours has an imaginary part.")


def items(answer: Any) -> list[Any] | None:
    """The members of any kind of collection, or None if `answer` is a single thing."""
    if isinstance(answer, np.ndarray):
        return list(answer.flat[:1000])
    if isinstance(answer, Mapping):
        return list(answer.values())
    several = isinstance(answer, Collection | sp.MatrixBase | sp.FiniteSet)
    if several and not isinstance(answer, str | bytes):
        return [item for item, _ in zip(answer, range(1000), strict=False)]
    return None


def as_text(answer: Any) -> str:
    """One number or formula as text, whatever it came in.

    >>> as_text([{"x": np.float64(0.5)}]), as_text(sp.Eq(sp.Symbol("R"), sp.E))
    ('0.5', 'R == exp(1)')
    """
    if (members := items(answer)) is not None:
        if len(members) != 1:
            raise ValueError(f"Give one answer, not a collection of {len(members)}.")
        return as_text(members[0])
    if isinstance(answer, str):
        return answer[: MAX_LENGTH + 1]
    if isinstance(answer, sp.Expr | sp.Rel):
        pending = answer.atoms(sp.Integral, sp.Derivative, sp.Limit, sp.Sum)
        answer = answer.xreplace({part: part.doit() for part in pending})
        return _Printer({"order": "none"}).doprint(answer)
    if not isinstance(answer, numbers.Number) or isinstance(answer, bool):
        raise ValueError(f"Give a number or a formula, not this {type(answer).__name__}.")
    value = complex(answer)  # type: ignore[call-overload]
    if not np.isfinite(value) or abs(value.imag) > 1e-12 * abs(value):
        raise ValueError(f"The answer should be a finite real number, but yours is {answer}.")
    return repr(value.real).removesuffix(".0")


def tidy(text: str) -> str:
    """Without full-width letters, superscripts, LaTeX or `np.`.

    >>> tidy(r"$\\frac{Ｋ}{2}$ e⁻ᵏᵗ")
    '({K}/{2}) e^(−kt)'
    """
    if len(text) > MAX_LENGTH:
        raise ValueError("The answer is too long to read.")
    runs = groupby(text, lambda c: unicodedata.decomposition(c).partition(" ")[0])
    forms = {"<super>": "^({})", "<fraction>": "({})"}
    text = "".join(forms.get(kind, "{}").format("".join(run)) for kind, run in runs)
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _pieces(word: str, known: Mapping[str, str]) -> list[str] | None:
    """`word` as a run of known names, the longest first. Case matters in one-letter names."""
    if not word:
        return []
    for size in range(len(word), 0, -1):
        head = word[:size]
        name = known.get(head) or (known.get(head.lower()) if size > 2 else None)
        if name and (rest := _pieces(word[size:], known)) is not None:
            return [name, *rest]
    return None


def _split(word: str, names: Collection[str]) -> list[str]:
    """The names that `word` runs together, or none. Lmax, L_max and LMAX are one name."""
    known = {name: name for name in (*FUNCTIONS, "pi")} | {"e": "e", "E": "e"}
    for name in names:
        bare = name.replace("_", "")
        known |= {bare: name, bare.lower() if len(bare) > 2 else bare: name}
    word = canonical(word).replace("_", "")
    is_whole = len(word) > 20 or (word in GREEK.values() and word not in known)
    return [] if is_whole else _pieces(word, known) or []


def _expression(text: str, names: Collection[str]) -> sp.Expr:
    def respelt(match: re.Match[str]) -> str:
        if not (pieces := _split(match[0], names)):
            return match[0]
        # e^kt is e^(k t), but in rK^2 and Kexp(x) the last name belongs to what follows it.
        is_open = pieces[-1] in FUNCTIONS or re.match(r"\s*(\^|\*\*)", text[match.end() :])
        joined = " ".join(pieces)
        return joined if is_open or len(pieces) == 1 else f"({joined})"

    spelt = re.sub(_NAME, respelt, text)
    try:
        expression = parse(spelt)
    except ValueError:
        expression = parse(re.sub(r"(?<=\d)[,、](?=\d)", ".", spelt))  # decimal commas
    return expression if "e" in names else expression.xreplace({symbol("e"): sp.E})


def formula(text: str, names: Collection[str] = (), subject: str = "") -> sp.Expr:
    """The expression meant, given the names to expect. An equation is solved for `subject`.

    >>> formula("L(t) = Lmax(1 - e^-kt)", ["k", "t", "L_max"])
    L_max*(1 - exp(-k*t))
    >>> formula("r = ln R", ["r"], subject="R")
    exp(r)
    """

    def is_label(side: str) -> bool:
        match = _LABEL.fullmatch(side)
        return bool(match and _split(match[1], [*names, subject]) in ([], [subject], ["e"]))

    sides = [side.strip() for side in tidy(text).split("=")]
    if len(sides) == 1 or is_label(sides[0]):
        return _expression(sides[-1], names)
    if is_label(sides[-1]):
        return _expression(sides[-2], names)
    if not names:  # working shown: log(2)/0.1 = 6.93
        return _expression(sides[-1], names)
    if subject and len(sides) == 2:
        sides = [re.sub(rf"\b{subject}\(t\)", f"({subject})", side) for side in sides]
        left, right = (_expression(side, [*names, subject]) for side in sides)
        equation = left - right
        # Sympy would turn R^(10^9 r) into a list of 10^9 coefficients, which no deadline can stop.
        plain = all(x.is_Rational and abs(x.p * x.q) <= 100 for x in equation.atoms(sp.Number))
        if plain and len(solutions := sp.solve(equation, symbol(subject), check=False)) == 1:
            return solutions[0]
    raise ValueError("Solve the equation for the quantity asked for, and give the right-hand side.")


def number(answer: Any, units: str = UNITS) -> float:
    """The number meant. A unit after it is dropped.

    >>> number("t = ６,５ days"), number("1/4 per year"), number(sp.sqrt(4))
    (6.5, 0.25, 2.0)
    """
    unit = rf"(?:(?<=[\d)])|\s|/|\bper\s)\s*\(?(?:{units})(?:\^?[({{]?[-−]1[)}}]?)?"
    text = tidy(as_text(answer))
    while match := re.search(rf"(?i)\s?\((?:{units})\)$|{unit}$", text[-40:]):
        text = text.removesuffix(match[0]).strip().removesuffix("per").rstrip(" /")
    expression = formula(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if left := sorted(map(str, expression.free_symbols)):
        raise ValueError(f"Give just a number, in the unit asked for. Yours has {left[0][:40]!r}.")
    value = complex(expression)
    if value.imag or not math.isfinite(value.real):
        raise ValueError("The answer should be a finite real number.")
    return value.real
