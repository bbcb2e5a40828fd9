"""Lesson 00: start here."""

from ..kinds import Formula, Number, Numbers, Question

QUESTIONS: dict[str, Question] = {
    "00a": Formula(
        "3*t^2 - w",
        hint="Differentiate each term by t, and treat w as a constant.",
        mistakes={
            "3*t^2": "The term w t also changes with t.",
            "-t": "You differentiated by w. The question asks for the derivative by t.",
            "t^4/4 - w*t^2/2": "That is the integral. The question asks for the derivative.",
        },
    ),
    "00b": Number(
        "300/(1 + 14*exp(-3))",
        unit="rabbits",
        quantity="n",
        hint="Set both values with `.at`, simulate from 20 over [0, 6], and take the last entry.",
        mistakes={"500/(1 + 24*exp(-6))": "That is the old island. Give r and K their new values."},
    ),
    "00c": Numbers(["3", "7"], unit="weeks", hint="Solve t (10 - t) = 21 for t."),
}
