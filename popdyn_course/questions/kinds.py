"""The kinds of question.

Each is marked in two steps. `read` reduces an answer to plain data, and `fault` says what is wrong
with that data, or None. So `grade` can read in a student's process and judge in its own.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from .._solvers.symbols import canonical
from ..equations.parse import parse
from .spelling import UNITS, as_text, formula, items, number, tidy

Key = str | float


@dataclass(frozen=True, kw_only=True)
class Question:
    """`hint` follows a wrong answer that has no hint of its own; `praise` follows a right one."""

    hint: str = "Go through your steps again."
    praise: str = ""
    seconds: float = 1.5

    def read(self, answer: Any) -> Any:
        return as_text(answer)

    def fault(self, given: Any) -> str | None:
        raise NotImplementedError


def _is_near(value: float, target: float, tolerance: float, absolute: float) -> bool:
    """Nothing is relatively near 0, so there we allow for rounding noise."""
    return abs(value - target) <= max(absolute, tolerance * abs(target) if target else 1e-9)


def _is_rounding(given: float, exact: float, digits: int) -> bool:
    """Whether `given` is `exact` rounded to `digits` significant digits or more."""
    return any(math.isclose(given, float(f"{exact:.{n}g}")) for n in range(digits, 10))


@dataclass(frozen=True)
class Number(Question):
    """Right within the relative `tolerance`, or `absolute`, or if rounded to `digits` or more."""

    key: Key
    _: KW_ONLY
    mistakes: Mapping[Any, str] = field(default_factory=dict)
    tolerance: float = 0.005
    absolute: float = 0
    digits: int = 10
    units: str = UNITS

    def fault(self, given: str) -> str | None:
        values, key = self._readings(given), number(self.key)
        mistakes = [(number(mistake), hint) for mistake, hint in self.mistakes.items()]
        for target, hint in [(key, None), *mistakes]:
            if any(self._matches(value, target) for value in values):
                return hint
        for target, hint in [(key, "That is rounded too much. Give more digits."), *mistakes]:
            if _is_rounding(values[0], target, 1 if target == key else 2):
                return hint
        return self.hint

    def _readings(self, given: str) -> list[float]:
        """Both, where there are two: 1,500 is 1.5 in Paris and 1500 in London."""
        grouped = r"(?<![\d.,])[1-9]\d{0,2}(?:[, ]\d{3})+(?!\d)"
        joined = re.sub(grouped, lambda match: re.sub("[, ]", "", match[0]), tidy(given))
        values = [number(joined, self.units)]
        with suppress(ValueError):
            values.append(number(given, self.units))
        return values

    def _matches(self, value: float, target: float) -> bool:
        near = _is_near(value, target, self.tolerance, self.absolute)
        return near or _is_rounding(value, target, self.digits)


@dataclass(frozen=True)
class Numbers(Question):
    """Several numbers, in any order unless `ordered`. A key of `mistakes` is a tuple of numbers."""

    keys: Sequence[Key]
    _: KW_ONLY
    ordered: bool = False
    mistakes: Mapping[Any, str] = field(default_factory=dict)
    tolerance: float = 0.005
    absolute: float = 0

    def read(self, answer: Any) -> list[str]:
        members = items(answer)
        if members is not None:
            return self.read(members[0]) if len(members) == 1 else list(map(as_text, members))
        text = tidy(as_text(answer))
        if whole := re.fullmatch(r"[(\[{]((?:[^()]|\([^()]*\))*)[)\]}]", text):
            text = whole[1]
        # "0,5; 2", "0,5, 2", "0.5,2" and "0.5 2" are all two numbers.
        ways = [
            [part for part in re.split(rf"{gap}|;|、|\band\b|\bor\b", text) if part.strip(", ")]
            for gap in (r",\s", ",", r",?\s")
        ]
        return next((parts for parts in ways if len(parts) == len(self.keys)), ways[0])

    def fault(self, given: list[str]) -> str | None:
        values = [number(text) for text in given]
        for targets, hint in [(self.keys, None), *self.mistakes.items()]:
            if self._matches(values, targets, self.ordered):
                return hint
        if len(values) != len(self.keys):
            amount = "few" if len(values) < len(self.keys) else "many"
            return f"You gave too {amount} numbers. {self.hint}"
        if self._matches(values, self.keys, ordered=False):
            return "These are the right numbers in the wrong order."
        return self.hint

    def _matches(self, values: list[float], keys: Any, ordered: bool) -> bool:
        targets = [number(text) for text in self.read(keys)]
        if not ordered:
            values, targets = sorted(values), sorted(targets)
        return len(values) == len(targets) and all(
            _is_near(*pair, self.tolerance, self.absolute)
            for pair in zip(values, targets, strict=True)
        )


@dataclass(frozen=True)
class Formula(Question):
    """Right if it equals the key for positive values of the symbols.

    An equation is solved for `subject`. `leftover` is the hint for a symbol that the key lacks.
    """

    key: str
    _: KW_ONLY
    mistakes: Mapping[str, str] = field(default_factory=dict)
    subject: str = ""
    leftover: str = ""

    def fault(self, given: str) -> str | None:
        targets = [(parse(text), hint) for text, hint in [(self.key, None), *self.mistakes.items()]]
        wanted = sorted(map(str, targets[0][0].free_symbols))
        names = {str(s) for target, _ in targets for s in target.free_symbols} - {self.subject}
        answer = formula(given, sorted(names), self.subject)
        for target, hint in targets:
            if _agree(answer, target) or _agree(_unrounded(answer, target), target):
                return hint
        found = set(map(str, answer.free_symbols))
        if extra := sorted(found - set(wanted)):
            advice = f"Write it in terms of {', '.join(wanted)}. Yours has {extra[0][:40]!r}."
            return f"{advice} {self.leftover}".strip()
        if wanted and not found:
            return f"Give a formula in {', '.join(wanted)}, not a number."
        return self.hint


def _unrounded(answer: sp.Expr, key: sp.Expr) -> sp.Expr:
    """The same with 2.718 as e, 0.693 as log(2), and likewise for the key's own constants."""
    parts = [*sp.preorder_traversal(key), *sp.preorder_traversal(sp.factor_terms(key))]
    found = [part.as_independent(*key.free_symbols, as_Add=False)[0] for part in parts]
    constants = [sign * c for c in (*found, sp.E, sp.log(2), sp.pi) for sign in (1, -1)]
    return answer.xreplace(
        {x: c for x in answer.atoms(sp.Float) for c in constants if _is_rounding(x, float(c), 3)}
    )


def _agree(answer: sp.Expr, key: sp.Expr) -> bool:
    """Equal at 200 scattered points, wherever the key is real. Simplify can miss, or hang."""
    symbols = sorted(answer.free_symbols | key.free_symbols, key=str)
    points = 10 ** np.random.default_rng(0).uniform(-1, 1, (len(symbols), 200))
    with np.errstate(all="ignore"):
        values = sp.lambdify(symbols, [answer, key], np, dummify=True)(*points)
        ours, theirs = np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in values[::-1]))
        real = np.isfinite(ours)
        if not real.any():
            return False
        floor = 1e-12 * (np.median(abs(ours[real])) or 1)
        return np.allclose(theirs[real], ours[real], rtol=1e-9, atol=floor)


@dataclass(frozen=True)
class Choice(Question):
    """One of `options`, whatever the case, spaces and hyphens. True is yes, and False is no."""

    key: str
    _: KW_ONLY
    options: Sequence[str]
    mistakes: Mapping[str, str] = field(default_factory=dict)

    def read(self, answer: Any) -> str:
        return str(answer) if isinstance(answer, bool | np.bool_ | BooleanAtom) else as_text(answer)

    def fault(self, given: str) -> str | None:
        case_matters = len({str(option).lower() for option in self.options}) < len(self.options)

        def bare(text: str) -> str:
            word = re.sub(r"[\s_'\"“”‘’()]|(?<=[a-z]{2})-|[.。!]$", "", canonical(str(text)))
            word = word if case_matters else word.lower()
            return {"true": "yes", "false": "no"}.get(word, word)

        for option, hint in [(self.key, None), *self.mistakes.items()]:
            if bare(given) == bare(option):
                return hint
        if bare(given) in map(bare, self.options):
            return self.hint
        return f"Answer with one of: {', '.join(map(repr, self.options))}."


@dataclass(frozen=True)
class Satisfies(Question):
    """Right if `judge(answer)` is None. Otherwise it returns a hint, or raises a ValueError.

    With a `reader`, the judge gets `reader(answer)`, which must be data that JSON can hold.
    """

    judge: Callable[[Any], str | None]
    _: KW_ONLY
    reader: Callable[[Any], Any] | None = None
    seconds: float = 10  # a judge may have to simulate

    def read(self, answer: Any) -> Any:
        return self.reader(answer) if self.reader else answer

    def fault(self, given: Any) -> str | None:
        return self.judge(given)
