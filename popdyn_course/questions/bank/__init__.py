"""The questions of the course.

`lesson_NN` and `homework` define QUESTIONS, a dict from id to question. `practice_NN` defines the
kinds of problem on that lesson's practice sheet, in order.
"""

import pkgutil
from functools import cache
from importlib import import_module

from ..kinds import Question


def _modules(*prefixes: str) -> list[str]:
    return [m.name for m in pkgutil.iter_modules(__path__) if m.name.startswith(prefixes)]


@cache
def all_questions() -> dict[str, Question]:
    """Every exercise of the lessons and homework, in the order of their ids."""
    found: dict[str, Question] = {}
    for name in _modules("lesson_", "homework"):
        questions = import_module(f"{__name__}.{name}").QUESTIONS
        if twice := found.keys() & questions.keys():
            raise ValueError(f"{name} repeats the question ids {sorted(twice)}.")
        found |= questions
    return dict(sorted(found.items()))


def lessons_with_practice() -> list[str]:
    """Such as 04 and A."""
    return sorted(name.removeprefix("practice_").upper() for name in _modules("practice_"))
