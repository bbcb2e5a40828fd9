"""Lesson 05: the delay logistic."""

from ..kinds import Choice, Formula, Number, Question

QUESTIONS: dict[str, Question] = {
    "05a": Number(
        "20*exp(0.5*(1 - 20/100)*2)",
        tolerance=0.001,
        unit="individuals",
        quantity="n",
        hint="Until t = T the delayed density is the history, so the per-capita rate is constant.",
        mistakes={
            "100/(1 + 4*exp(-1))": "That is the logistic curve. Here the crowding stays at 20.",
            "20*exp(0.5*2)": "That has no crowding at all. The history already uses a fifth of K.",
            "20*exp(0.4)": "That is the density after one year. The question asks for two.",
            "20*(1 + 0.4*2)": "The per-capita rate is constant, so the growth is exponential.",
        },
    ),
    "05b": Number(
        "2*pi/0.5",
        unit="years",
        quantity="P or T or tau",
        hint="The imaginary part is the angle turned in one year. One full turn is 2 pi.",
        mistakes={
            "1/0.5": "That is the time to turn through one radian. A full turn is 2 pi radians.",
            "pi/0.5": "That is the time from a peak to the next trough.",
            "2*pi/0.1": "The real part sets how fast the swings shrink. Use the imaginary part.",
            "2*pi*0.5": "Check the units: 0.5 is per year, and the period is in years.",
        },
    ),
    "05c": Formula(
        "pi/(2*(r - a))",
        subject="T",
        bound="<>",
        hint="With a harvest the model is still a delay logistic. What is its intrinsic rate?",
        mistakes={
            "pi/(2*r)": "That is the unharvested population. The harvest changes its growth rate.",
            "pi/(2*(r + a))": "A harvest lowers the growth rate. Check the sign of a.",
            "pi*(r - a)/2": "Check the units: a delay is a time, and r - a is per unit time.",
            "1/(exp(1)*(r - a))": "That is where overshoot begins. Stability lasts longer.",
        },
        praise="A harvest lengthens the critical delay, so it can calm a cycling population.",
    ),
    "05d": Number(
        2.2014,
        unit="years",
        quantity="P or T or tau",
        hint="Find rT, and read the period from the table. It is in units of T.",
        mistakes={
            "2": "4T is the period only at rT = pi/2. A larger cycle takes longer.",
            "4.403": "That is the period in units of T. Give it in years.",
        },
    ),
    "05e": Choice(
        "no",
        options=("yes", "no"),
        hint="Divide the period by the delay. What is the least that the delay logistic gives?",
        praise="Its cycles last at least 4T, which is 80 days here.",
    ),
}
