"""Lesson 02: logistic growth."""

from ..kinds import Formula, Number, Numbers, Question

QUESTIONS: dict[str, Question] = {
    "02a": Number(
        "0.5*(1 - 150/200)*150",
        unit="individuals per day",
        quantity="f or dn",
        population=150,
        hint="Put the three numbers into f = r (1 - n/K) n.",
        mistakes={
            "0.125": "That is c, the rate for one individual. There are 150 of them.",
            "75": "That would be the rate with no crowding.",
        },
    ),
    "02b": Formula(
        "K/2",
        subject="n",
        hint="Find where the derivative of f by n is zero.",
        mistakes={
            "r*K/4": "That is the fastest rate itself. At what density does it happen?",
            "K": "At K the population is largest, but it has stopped growing.",
            "0": "There each individual does best, but there are no individuals.",
        },
    ),
    "02c": Formula(
        "log((K - n0)/n0)/r",
        subject="t",
        hint="Put n = K/2 into the solution, and solve for t.",
        mistakes={
            "log(K/(2*n0))/r": "Exponential growth would take that long. Crowding slows it down.",
            "-log((K - n0)/n0)/r": "Check the sign: for a small n0 your time is negative.",
        },
    ),
    "02d": Number(
        543.52,
        unit="cells or cells per sample or cells per 0.5 ml or paramecia",
        quantity="K",
        hint='Fit the column "aurelia_alone", and read K from `.parameters`.',
        mistakes={200.3: "That is Paramecium caudatum. Change the column."},
    ),
    "02e": Numbers(
        ["(1 + 7)/(5 - 1)", "(5 + 7)/(5 - 1)"],
        ordered=True,
        names=("A", "B"),
        hint="Multiply by the whole denominator. Then put in n = 1, and n = 5.",
        mistakes={
            (2, -3): "Check the sign of B: its denominator is 5 - n.",
            (8, 12): "Those are 4A and 4B. One more step gives A and B.",
        },
    ),
}
