"""The exercises of lessons 05 and 06."""

from ..kinds import Choice, Formula, Number, Question

QUESTIONS: dict[str, Question] = {
    "05a": Number(
        "20*exp(0.5*(1 - 20/100)*2)",
        tolerance=0.001,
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
        hint="Simulate with r = 4 and T = 0.5 for 100 years, and give the run to `delay.cycle`.",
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
    "06a": Number(
        "acos(-0.1/0.2)/sqrt(0.2^2 - 0.1^2)",
        hint="Find the new slope b at c = 1, then the frequency, then the delay.",
        mistakes={
            "acos(-1/4)/sqrt(0.15)": "That is for m = 10. A gentler curve has a smaller slope b.",
            "pi/2/0.2": "That is the delay logistic's formula. It leaves out the loss term g c.",
            "acos(1/2)/sqrt(0.03)": "Check a sign: cos(omega T) = g/b is negative.",
            "sqrt(0.03)": "That is the frequency omega. One more step gives T.",
        },
    ),
    "06b": Number(
        4,
        hint="A root can reach the imaginary axis only if b^2 > g^2. Write b in terms of m.",
        mistakes={
            "2": "At m = 2 the slope b is 0. It must go further, and fall below -g.",
            "0": "That makes b = +g. We need the negative slope, b = -g.",
        },
        praise="Gentle feedback is stable however late it comes.",
    ),
    "06c": Number(
        "log(1000)/0.007",
        tolerance=0.07,  # the measured exponent, unrounded, is right too
        hint="The forecast gains the time in which an error grows 1,000 times.",
        mistakes={
            "3/0.007": "Use the natural logarithm, not the one to base 10.",
            "log(2)/0.007": "That is the time for an error to double. It must grow 1,000 times.",
            "1000/0.007": "The error grows exponentially, so you need a logarithm.",
        },
    ),
    "06d": Formula(
        "1/R",
        hint="Solve f(N) = N for the positive equilibrium, and put it into the derivative of f.",
        leftover="Put the positive equilibrium in for N.",
        mistakes={
            "R": "That is the slope at N = 0. Use the positive equilibrium.",
            "R - 1": "That is the equilibrium itself. Find the slope of f there.",
            "1/R - 1": "That is the slope of the change, f(N) - N. The multiplier is that of f.",
        },
        praise="It lies between 0 and 1, so this map never even overshoots.",
    ),
}
