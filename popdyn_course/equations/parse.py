"""Read mathematics as students type it. The text is never run as Python.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom ["^" signed]
atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
"""

import re
import unicodedata
from collections.abc import Callable, Collection
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from .._solvers.symbols import GREEK, TIME, canonical, symbol

MAX_LENGTH, MAX_DEPTH, MAX_DIGITS, MAX_EXPONENT = 20_000, 40, 1000, 1000

FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    **{
        name: getattr(sp, name)
        for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan")
        + ("cot", "sec", "csc", "sinh", "cosh", "tanh", "Min", "Max", "Abs")
    },
    **{"ln": sp.log, "log10": lambda x: sp.log(x, 10), "log2": lambda x: sp.log(x, 2)},
    **{"min": sp.Min, "max": sp.Max, "abs": sp.Abs},
    **{"arcsin": sp.asin, "arccos": sp.acos, "arctan": sp.atan},
}
_SPELLINGS = str.maketrans(
    dict.fromkeys("−–—‐", "-") | dict.fromkeys("×·⋅・∗", "*") | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("[{", "(") | dict.fromkeys("]}", ")") | {"√": " sqrt ", "、": ",", "\u200b": ""}
)  # fmt: skip
_GREEK_LETTERS = "".join(GREEK)
_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    rf"|[{_GREEK_LETTERS}][0-9]*(?:_\w+)?"  # one Greek letter is one name: βSI is β times SI
    rf"|[^\W\d_](?:_\w|[^\W{_GREEK_LETTERS}])*"
    r"|\S"
)


def parse(text: str, states: Collection[str] = ()) -> sp.Expr:
    """The expression that `text` spells, in real symbols.

    A name in `states` may be followed by a time: `n(t)` is `n`, and `n(t - T)` stays a function.

    >>> parse("2n(1 − n²/K) + e^(k t)")
    2*n*(1 - n**2/K) + exp(k*t)
    >>> parse("n(t) n(t - T)", states=["n"])
    n*n(-T + t)
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"The formula is too long: the limit is {MAX_LENGTH} characters.")
    reader = _Reader(text, states)
    expression = reader.sum()
    if reader.next:
        raise reader.unexpected()
    if expression.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise reader.error("it divides by zero or takes the logarithm of zero")
    if expression.has(sp.I):
        raise reader.error("it takes a root or a logarithm of a negative number")
    return expression


def as_expression(formula: Any, states: Collection[str] = ()) -> sp.Expr:
    """Text, a number or sympy, in the package's real symbols. Symbols match by name."""
    if isinstance(formula, str):
        return parse(formula, states)
    try:
        expression = sp.sympify(formula, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise ValueError(f"A formula must be text or a sympy expression, not {formula!r}.")
    if expression.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
        raise ValueError(f"The formula {expression} is not a finite real number.")
    expression = expression.xreplace({s: symbol(s.name) for s in expression.free_symbols})

    def state_at(call: AppliedUndef) -> sp.Expr:
        name = canonical(call.name)
        if name not in states or len(call.args) != 1:
            raise ValueError(f"{call} is neither a known function nor a state at some time.")
        return symbol(name) if call.args[0] == TIME else sp.Function(name, real=True)(*call.args)

    return expression.replace(lambda part: isinstance(part, AppliedUndef), state_at)


def _tokens(text: str) -> list[str]:
    # Superscripts first: NFKC alone would turn n² into the name n2.
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^(\g<0>)", text)
    text = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", text)
    text = re.sub(r"_\{(\w+)\}", r"_\1", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?<![ァ-ヶぁ-ん])ー", "-", text)  # what the minus key types in Japanese mode
    return _TOKEN.findall(text.translate(_SPELLINGS).replace("**", "^"))


def _is_number(token: str) -> bool:
    return bool(re.match(r"\.?[0-9]", token))


class _Reader:
    """Recursive descent, with one method for each rule of the grammar above."""

    def __init__(self, text: str, states: Collection[str]) -> None:
        self.text, self.states, self.depth = text, states, 0
        self.tokens = _tokens(text)[::-1]
        self.last = ""

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, *choices: str) -> bool:
        if self.next not in choices:
            return False
        self.last = self.tokens.pop()
        return True

    def error(self, cause: str) -> ValueError:
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        return ValueError(f"Cannot read {shown!r}: {cause}.")

    def unexpected(self) -> ValueError:
        causes = {
            "": "it ends where a number or a name should follow",
            ")": "a ')' has no '(' or nothing before it",
            "=": "write only the right-hand side, without '='",
            ",": "a ',' stands outside a function. Write decimals with a point",
            ".": "a '.' stands outside a number. Write exp(x), not np.exp(x)",
        }
        return self.error(causes.get(self.next, f"{self.next!r} is not expected there"))

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.take("+", "-"):
            terms.append(-self.product() if self.last == "-" else self.product())
        return sp.Add(*terms)

    def product(self) -> sp.Expr:
        value = self.signed()
        while True:
            if self.take("/"):
                value *= sp.Pow(self.signed(), -1)
            elif self.take("*") or self.next == "(" or self.next[:1].isalpha():
                value *= self.signed()
            elif _is_number(self.next):
                if self.last != ")":
                    raise self.error(f"an operator is missing before {self.next}")
                value *= self.signed()
            else:
                return value

    def signed(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error("it is nested too deeply")
        if self.take("+", "-"):
            value = -self.signed() if self.last == "-" else self.signed()
        else:
            is_euler = self.next == "e" and "e" not in self.states
            value = self.atom()
            if self.take("^"):
                value = self.power(sp.E if is_euler else value, self.signed())
        self.depth -= 1
        return value

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        # Sympy works 9^9^9 out digit by digit, so sizes are checked before it sees them.
        largest = max((abs(x) for x in exponent.atoms(sp.Number) if x.is_finite), default=1)
        if exponent.is_number and exponent.is_finite:
            largest = abs(exponent.evalf())
        digits = max((len(str(x)) for x in base.atoms(sp.Rational)), default=0)
        too_large = largest > MAX_EXPONENT or largest * digits > 2 * MAX_DIGITS
        if too_large and (exponent.is_number or exponent.has(sp.log)):
            raise self.error("a power in it is too large")
        return base**exponent

    def atom(self) -> sp.Expr:
        token = self.next
        if self.take("("):
            return self.closed(self.sum())
        if not (_is_number(token) or token[:1].isalpha()):
            raise self.unexpected()
        self.take(token)
        if _is_number(token):
            if len(token) > 400 or len(token.lower().partition("e")[2].lstrip("+-0")) > 3:
                raise self.error("a number in it is too large or too small")
            return sp.Integer(token) if token.isdigit() else sp.Float(token, 15)
        name = canonical(token)
        if name in self.states:
            return self.state(name)
        if name in FUNCTIONS:
            return self.call(name)
        return sp.pi if name == "pi" else symbol(name)

    def closed(self, value: sp.Expr) -> sp.Expr:
        if not self.take(")"):
            raise self.unexpected() if self.next else self.error("a '(' is never closed")
        return value

    def call(self, name: str) -> sp.Expr:
        if self.take("("):
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
            self.closed(arguments[0])
        elif name == "sqrt" or _is_number(self.next) or self.next[:1].isalpha():
            arguments = [self.signed()]
            if name != "sqrt" and self.next[:1].isalpha():  # sin 2t: sin(2) t or sin(2t)?
                raise self.error(f"put brackets round what {name} applies to")
        else:
            raise self.error(f"{name} is a function: write {name}(...)")
        if len(arguments) > 1 and name.lower() not in ("min", "max", "log"):
            raise self.error(f"{name} takes one argument. Write decimals with a point")
        if name in ("exp", "sinh", "cosh"):
            self.power(sp.E, arguments[0])
        try:
            return FUNCTIONS[name](*arguments)
        except (TypeError, ValueError) as error:
            raise self.error(f"{name} cannot take these arguments") from error

    def state(self, name: str) -> sp.Expr:
        """`n(t - T)` is the state at a time; in `n(1 - n/K)` the bracket is left as a factor."""
        if self.next != "(" or not self.time_follows():
            return symbol(name)
        time = self.atom()
        return symbol(name) if time == TIME else sp.Function(name, real=True)(time)

    def time_follows(self) -> bool:
        """Whether a term of the coming bracket is t, or a number times t."""
        outer, depth = "", 0
        for token in reversed(self.tokens):
            depth += (token == "(") - (token == ")")
            if depth == 0:
                break
            if depth == 1:
                outer += "1" if _is_number(token) else token
        return bool(re.search(r"(^\(|[-+])(1\*?)?t([*/]1)?($|[-+])", outer))
