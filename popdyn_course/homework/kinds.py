"""The kinds of question, at their released address."""

from ..questions.kinds import (
    Choice,
    Condition,
    Equation,
    Formula,
    Number,
    Numbers,
    Question,
    Satisfies,
)

__all__ = [
    "Choice",
    "Condition",
    "Equation",
    "Formula",
    "Number",
    "Numbers",
    "Question",
    "Satisfies",
]
