"""`check`: feedback on an answer, shown at once."""

import html
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._solvers.deadline import within
from .bank import all_questions
from .kinds import Question
from .spelling import items

# Each is called with (id, reading) for every answer. `grade` listens here.
listeners: list[Callable[[str, dict[str, Any]], None]] = []


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _cell_number() -> int | None:
    return getattr(_shell(), "execution_count", None)


@dataclass(frozen=True)
class Feedback:
    """The verdict on one answer. It counts as true when the answer is correct."""

    correct: bool
    message: str
    _answered: bool = field(default=True, repr=False)
    _cell: int | None = field(default_factory=_cell_number, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.correct

    def _html(self) -> str:
        """Only the bar is coloured, so that the words suit a light or a dark theme."""
        colour = "#009e73" if self.correct else "#e69f00" if self._answered else "#999999"
        # A dollar sign alone in its element cannot open a formula.
        text = re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(self.message))
        text = re.sub("`([^`]+)`", r"<code>\1</code>", text)
        text = re.sub(r"^.*?\.(?= |$)", r"<strong>\g<0></strong>", text)
        return f'<div style="border-left: 5px solid {colour}; padding: 4px 10px">{text}</div>'

    def _show(self) -> None:
        if _shell() is None:
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            print(self.message.encode(encoding, "backslashreplace").decode(encoding))
        else:
            from IPython.display import display

            display({"text/plain": self.message, "text/html": self._html()}, raw=True)

    def _ipython_display_(self) -> None:
        if self._cell != _cell_number():  # in its own cell, `check` has shown it already
            self._show()


def check(id: str, answer: Any = ...) -> Feedback:
    """Say whether `answer` is right for question `id`, with a hint if it is not.

    The answer may be a number, a sympy expression or text, in any equivalent form.

    >>> check("1.1", ...).correct
    Question 1.1 is not answered yet. Put your answer in place of the three dots.
    False
    """
    questions = all_questions()
    id = unicodedata.normalize("NFKC", str(id)).strip().lower()
    if id not in questions:
        raise ValueError(f"There is no question {id!r}. The ids are: {', '.join(questions)}.")
    reading = _attempt(questions[id], lambda: _read(questions[id], answer), 1)
    for listener in listeners:
        listener(id, reading)
    feedback = mark(id, reading)
    feedback._show()
    return feedback


def mark(id: str, reading: dict[str, Any], patience: float = 1) -> Feedback:
    """The verdict on a reading: {"given": data}, {"fault": why unreadable}, or {} if blank."""
    question = all_questions()[id]
    if "given" in reading:
        reading = _attempt(question, lambda: {"fault": question.fault(reading["given"])}, patience)
        if reading["fault"] is None:
            return Feedback(True, f"Question {id} is correct. {question.praise}".strip())
    if "fault" in reading:
        message = f"Question {id} is not right yet. {reading['fault']}"
        return Feedback(False, message.encode("utf-8", "replace").decode("utf-8"))
    advice = "Put your answer in place of the three dots."
    return Feedback(False, f"Question {id} is not answered yet. {advice}", _answered=False)


def _read(question: Question, answer: Any) -> dict[str, Any]:
    return {} if _is_blank(answer) else {"given": question.read(answer)}


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, str):
        return answer.strip() in ("", "...", "…")
    return answer is None or answer is ... or any(item is ... for item in items(answer) or ())


def _attempt(
    question: Question, step: Callable[[], dict[str, Any]], patience: float
) -> dict[str, Any]:
    """The result of `step`, or the fault that stopped it. No answer can raise or hang."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return within(question.seconds * patience, step)
    except TimeoutError:
        return {"fault": "This takes too long to work out. Give it in a simpler form."}
    except OverflowError:
        return {"fault": "A number in this is too large."}
    except ValueError as error:
        return {"fault": str(error)[:500]}
    except Exception:
        return {"fault": f"This is not the kind of answer that was asked for. {question.hint}"}
