"""What every kind of question does, and the kind that is judged by a function of your own."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import sympy as sp

from ..objects import as_text

Key = str | complex | sp.Basic


@dataclass(frozen=True, kw_only=True)
class Question:
    """`hint` follows a wrong answer that has no hint of its own; `praise` follows a right one.

    Marking has two steps, so that `grade` can read in a student's process and judge in its own.
    Either raises a ValueError for an answer that it cannot read. Each may do the work that an
    ordinary laptop does in `seconds`, counted in function calls and not by the clock.
    """

    hint: str = "Go through your steps again."
    praise: str = ""
    seconds: float = 1.5

    @property
    def answer(self) -> str:
        """The right answer as a student might type it."""
        raise NotImplementedError

    def read(self, answer: Any) -> Any:
        """The answer as data that JSON can hold."""
        return as_text(answer)

    def fault(self, given: Any) -> str | None:
        """None if that data is right, or else a hint, which may hold $mathematics$."""
        raise NotImplementedError


@dataclass(frozen=True)
class Satisfies(Question):
    """Right if `judge(answer)` is None. Otherwise it returns a hint, or raises a ValueError.

    With a `reader`, the judge gets `reader(answer)`, which must be data that JSON can hold.
    `example` is one right answer, if text can give one. `remark` may add a sentence to the praise.
    """

    judge: Callable[[Any], str | None]
    _: KW_ONLY
    reader: Callable[[Any], Any] | None = None
    remark: Callable[[Any], str] | None = None
    example: str = ""
    seconds: float = 10  # a judge may have to simulate

    @property
    def answer(self) -> str:
        return self.example

    def read(self, answer: Any) -> Any:
        return self.reader(answer) if self.reader else answer

    def fault(self, given: Any) -> str | None:
        return self.judge(given)
