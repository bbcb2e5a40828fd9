"""The keys. Every module here defines QUESTIONS, a dict from id to question."""

import pkgutil
from functools import cache
from importlib import import_module

from ..kinds import Question


@cache
def all_questions() -> dict[str, Question]:
    """Every question of the course, in the order of their ids."""
    found: dict[str, Question] = {}
    for module in pkgutil.iter_modules(__path__):
        questions = import_module(f"{__name__}.{module.name}").QUESTIONS
        if twice := found.keys() & questions.keys():
            raise ValueError(f"{module.name} repeats the question ids {sorted(twice)}.")
        found |= questions
    return dict(sorted(found.items()))
