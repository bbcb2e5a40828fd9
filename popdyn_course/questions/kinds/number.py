"""Questions whose answer is one number, or several."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Integral
from typing import Any

import numpy as np
import sympy as sp

from .. import causes
from ..amounts import Amount, amount, value_of
from ..comparing import is_near, is_rounding, rounded
from ..objects import as_text, items
from ..spelling import plain, split_outside_brackets, unbracketed
from ..statements import check_name, threshold, wrong_way
from ..units import conversion, read_unit
from .question import Key, Question

_NONE_LEFT = re.compile(
    r"(?i)(?:it |the \w+ )?(?:(?:goes |becomes |is )?extinct|extinction|dies out|collapses?)|絶滅(?:する)?"
)


@dataclass(frozen=True, kw_only=True)
class _Measured(Question):
    """What one number and several have in common: a tolerance and a unit."""

    mistakes: Mapping[Any, str] = field(default_factory=dict)
    tolerance: float = 0.005
    absolute: float = 0
    digits: int = 10
    unit: str | None = None

    def _factor(self, given: Amount) -> float | None:
        """What turns the student's number into the question's unit, if anything does."""
        if self.unit is not None:
            return conversion(given.unit, self.unit)
        unit = read_unit(given.unit)
        if unit is None or unit.nouns - {"cell", "fish", "people"}:
            raise ValueError(f"Give just a number. Yours has {given.unit[:40]!r}.")
        return unit.multiple

    def _is(self, given: Amount, target: complex, factor: float | None = None) -> bool:
        factor = factor or self._factor(given) or 1
        return any(
            is_near(value * factor, target, self.tolerance, self.absolute)
            or is_rounding(value, target / factor, self.digits)
            for value in given.values
            if bool(value.imag) <= bool(target.imag)
        )

    @property
    def _unit_hint(self) -> str:
        if self._unit:
            return f"Check the unit. The question asks for {self._unit!r}."
        return "Check the unit. The question asks for a pure number."

    @property
    def _unit(self) -> str:
        return (self.unit or "").split(" or ")[0]

    def _written(self, key: Key) -> str:
        """To four digits, or as many more as are needed for the answer to count."""
        exact = value_of(key)
        is_whole = exact == round(exact.real) and abs(exact) < 1e15
        shortened = (rounded(exact, n) for n in range(15 if is_whole else 4, 18))
        value = next(x for x in shortened if self._is(Amount([x]), exact))
        if not value.imag:
            return f"{value.real + 0:.15g}"
        imaginary = f"{abs(value.imag):.15g}i" if abs(value.imag) != 1 else "i"
        if not value.real:
            return f"{'-' * (value.imag < 0)}{imaginary}"
        return f"{value.real:.15g} {'-' if value.imag < 0 else '+'} {imaginary}"


@dataclass(frozen=True)
class Number(_Measured):
    """Right within the relative `tolerance`, or `absolute`, or if rounded to `digits` or more.

    Another unit is converted to `unit`, which is "" for a pure number. `quantity` is the name that
    may stand before "=". Both may list others after "or". A threshold may be given as an
    inequality that points the way of `bound`: "<", ">", or "<>" for either. `population` is the
    number that turns a rate for one individual into a rate for all. `units` is a pattern for
    endings to ignore.
    """

    key: Key
    _: KW_ONLY
    quantity: str = ""
    bound: str = ""
    population: float | None = None
    units: str = ""

    @property
    def answer(self) -> str:
        return f"{self._written(self.key)} {self._unit}".strip().replace(" %", "%")

    def fault(self, given: str) -> str | None:
        text, sign = threshold(given)
        if "n" in self.quantity.split(" or ") and _NONE_LEFT.fullmatch(text):
            text = "0"
        ours = amount(re.sub(rf"(?i)\s*\(?(?:{self.units})\)?$", "", text) if self.units else text)
        if ours.name:
            check_name(ours.name, self.quantity)
        if self.units and self.unit is None and ours.unit not in ("", "%"):
            return "Give the number in the unit that the question asks for."
        if not self._factor(ours):
            return self._unit_hint
        if self._is(ours, value_of(self.key)):
            return wrong_way(sign, self.bound)
        return self._diagnosis(ours)

    def _diagnosis(self, given: Amount) -> str:
        key, factor = value_of(self.key), self._factor(given) or 1
        if self.unit is not None and self._is(given, key, factor=1):
            return self._unit_hint
        mistakes = [(value_of(mistake), hint) for mistake, hint in self.mistakes.items()]
        for target, hint in mistakes:
            if self._is(given, target):
                return hint
        value = given.values[0] * factor
        if is_rounding(value, key, 1):
            return "That is rounded too much. Give more digits."
        for target, hint in mistakes:
            if is_rounding(value, target, 2):
                return hint
        if value.imag and not key.imag:
            return f"The answer is a real number, but yours has an imaginary part. {self.hint}"
        cause = causes.of_number(
            lambda slip: is_near(value, slip, 0.005),
            key,
            is_share=self._unit.startswith(("%", "per")) or (not self._unit and abs(key) <= 1),
            population=self.population and float(self.population),
        )
        if cause == causes.BASE and _has_no_logarithm(self.key):
            cause = None
        if not cause and is_near(value, key, 0.02) and key != rounded(key, 3):
            cause = causes.CLOSE
        return f"{cause or ''} {self.hint}".strip()


def _has_no_logarithm(key: Key) -> bool:
    """Only a key that is exact shows how it was made."""
    return not re.search(r"log|ln|^[-\d.e]+$", str(key))


@dataclass(frozen=True)
class Numbers(_Measured):
    """Several numbers, real or complex, in any order unless `ordered`. A matrix is read by rows.

    With `names`, they may be given by name in any order. A key of `mistakes` is a tuple.
    """

    keys: Sequence[Key] | sp.MatrixBase
    _: KW_ONLY
    ordered: bool = False
    names: Sequence[str] = ()

    @property
    def answer(self) -> str:
        texts = [self._written(key) for key in _flat(self.keys)]
        if isinstance(self.keys, sp.MatrixBase) and min(self.keys.shape) > 1:
            rows = np.reshape(texts, self.keys.shape)
            texts = ["[" + ", ".join(f"[{', '.join(row)}]" for row in rows) + "]"]
        return f"{', '.join(texts)} {self._unit}".strip()

    def read(self, answer: Any) -> list[str]:
        texts = [as_text(member) for member in _flat(answer)]
        if len(texts) != 1:
            return texts
        text = re.sub("(?i)^(?:from|between) ", "", plain(texts[0]))
        if named := re.fullmatch(
            r"(?:[(\[][^=]*[)\]]|[^=,(]*(?:1,2)?) ?=([^=]*)", text
        ):  # (x, y) = (1, 2)
            text = named[1].strip()
        if with_unit := re.fullmatch(r"([(\[{].*[,;].*[)\]}]) ?([^\d()\[\]{}]+)", text):
            text = f"{unbracketed(with_unit[1])} {with_unit[2]}"
        # "0,5; 2", "0,5, 2", "0.5,2" and "0.5 2" are all two numbers.
        gaps = (r",\s", ",", r",|(?<=[\d.\]ij])\s+(?=[-+]?[\d.\[])")
        ways = [_entries(text, rf"{gap}|;|、|と|\b(?:and|or)\b| to (?=[-\d.])|&") for gap in gaps]
        if right := [parts for parts in ways if len(parts) == len(_flat(self.keys))]:
            return right[0]
        return ways[0] if len(ways[0]) > 1 else ways[-1]

    def fault(self, given: list[str]) -> str | None:
        ours = [self._amount(plain(text)) for text in given]
        is_mixed = ours and ours[-1].unit == "%" and self.unit == ""  # a factor, then a share
        if not (is_mixed and self._shared(ours[:-1], self.keys, self.ordered)):
            ours = [replace(one, unit=one.unit or ours[-1].unit) for one in ours]  # 3 and 7 weeks
        if self.names and sorted(one.name for one in ours) == sorted(self.names):
            ours.sort(key=lambda one: self.names.index(one.name))
        if not all(map(self._factor, ours)):
            return self._unit_hint
        ordered = self.ordered or isinstance(self.keys, sp.MatrixBase)
        for targets, hint in [(self.keys, None), *self.mistakes.items()]:
            if self._shared(ours, targets, ordered) == len(ours) == len(_flat(targets)):
                return hint
        keys = [value_of(key) for key in _flat(self.keys)]
        if len(ours) != len(keys):
            return f"You gave too {'few' if len(ours) < len(keys) else 'many'} numbers. {self.hint}"
        if self._shared([replace(one, unit="") for one in ours], keys, ordered) == len(keys):
            return self._unit_hint
        if self._shared(ours, keys, ordered=False) == len(keys):
            return "These are the right numbers in the wrong order."
        if self._shared(ours, [-key for key in keys], ordered) == len(keys):
            return f"Check your signs. {self.hint}"
        if right := self._shared(ours, keys, ordered):
            return f"You have {right} of the {len(keys)} right. {self.hint}"
        return self.hint

    def _amount(self, text: str) -> Amount:
        """One of `names` may stand without "=", as in "stable 300" and "300 (stable)"."""
        for name in self.names:
            word = re.escape(name)
            if found := re.fullmatch(
                rf"{word}(?: is |: ?| (?=\d)| ?= ?)(.+)|(.+?) ?\({word}\)", text
            ):
                return replace(amount(found[1] or found[2]), name=name)
        return amount(text)

    def _shared(self, given: list[Amount], keys: Any, ordered: bool) -> int:
        """How many of the keys have a partner among the numbers given."""
        targets, left = [value_of(key) for key in _flat(keys)], list(given)
        if ordered:
            return sum(map(self._is, given, targets))
        for target in targets:
            if partners := [one for one in left if self._is(one, target)]:
                left.remove(min(partners, key=lambda one: abs(one.values[0] - target)))
        return len(given) - len(left)


def _flat(answer: Any, depth: int = 3) -> list[Any]:
    """The entries of nested collections. In a dict from `eigenvals()`, they are the keys."""
    if isinstance(answer, Mapping) and all(
        isinstance(times, Integral) and 0 < int(times) < 10 and getattr(key, "is_number", False)
        for key, times in answer.items()
    ):
        return [key for key, times in answer.items() for _ in range(times)]
    if isinstance(answer, Mapping) and all(isinstance(key, str | sp.Symbol) for key in answer):
        return [f"{name} = {as_text(value)}" for name, value in answer.items()]
    if not depth or (members := items(answer)) is None:
        return [answer]
    return [entry for member in members[:100] for entry in _flat(member, depth - 1)][:100]


def _entries(text: str, separator: str) -> list[str]:
    """The numbers in text, however it is bracketed. One with ± is two."""
    text = unbracketed(text.removeprefix("Matrix").removeprefix("array"))
    if len(parts := split_outside_brackets(text, separator)) != 1:
        return [entry for part in parts for entry in _entries(part, separator)]
    if repeated := re.fullmatch(r"(.*?) ?(?:: ?([1-9])|\(?(?:twice|repeated|double)\)?)", text):
        return [repeated[1]] * int(repeated[2] or 2)
    text = parts[0].replace("+-", "±") if "i" in text or "j" in text else parts[0]
    return [text.replace("±", sign) for sign in "+-"] if "±" in text else [text]
