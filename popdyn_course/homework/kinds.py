"""The kinds of question, at their released address."""

from ..questions.kinds import Choice, Formula, Number, Numbers, Question, Satisfies

__all__ = ["Choice", "Formula", "Number", "Numbers", "Question", "Satisfies"]
