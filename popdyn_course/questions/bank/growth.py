"""The exercises of lessons 00 to 04."""

from ..kinds import Choice, Formula, Number, Numbers, Question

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
        hint="Set both values with `.at`, simulate from 20 over [0, 6], and take the last entry.",
        mistakes={"500/(1 + 24*exp(-6))": "That is the old island. Give r and K their new values."},
    ),
    "00c": Numbers(["3", "7"], hint="Solve t (10 - t) = 21 for t."),
    "01a": Number(
        "(120 - 40)/400",
        hint="r is the net rate of change divided by the number of individuals.",
        mistakes={
            "80": "That is f, the rate for the whole pond. r is the rate for one individual.",
            "120/400": "That is the birth rate alone. Some water fleas also die.",
            "160/400": "Deaths count against births: subtract them.",
        },
    ),
    "01b": Number(
        "log(400/50)/6",
        tolerance=0.001,
        digits=3,
        hint="Find the slope of log n against t between the two counts.",
        mistakes={
            "350/6": "That is the slope of n. r is the slope of log n.",
            "log10(8)/6": "You used logarithms to base 10. Use the natural logarithm, `np.log`.",
            "log(8)/8": "The first count was on day 2, not on day 0.",
        },
    ),
    "01c": Formula(
        "log(10)/r",
        subject="T",
        hint="Set the ratio n(t + T)/n(t) equal to 10, and solve for T.",
        mistakes={
            "5*log(2)/r": "Five doublings multiply a population by 32, not by 10.",
            "10/r": "To bring T down from the exponent, take the logarithm of both sides.",
        },
    ),
    "01d": Number(
        "12*log(8000/500)/log(2)",
        hint="Count the halvings from 8,000 down to 500.",
        mistakes={
            "4": "That is the number of half-lives. How long does each one take?",
            "22.5": "The colony does not lose the same number each year. It loses the same share.",
        },
    ),
    "02a": Number(
        "0.5*(1 - 150/200)*150",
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
        hint='Fit the column "aurelia_alone", and read K from `.parameters`.',
        mistakes={200.3: "That is Paramecium caudatum. Change the column."},
    ),
    "03a": Number(
        "5",
        hint="Find the sign of dn/dt at 7, and follow the arrow to the next equilibrium.",
        mistakes={
            "8": "8 is the nearest equilibrium, but which way does the arrow at 7 point?",
            "0": "A population cannot pass through an equilibrium on its way.",
            "2": "A population cannot pass through an equilibrium on its way.",
        },
    ),
    "03b": Formula(
        "-r",
        subject="lambda",
        hint="Differentiate by n with the product rule. Then put in n = K.",
        mistakes={
            "0": "That is f(K). Differentiate first, and substitute afterwards.",
            "r": "Check the sign: log(K/n) falls as n rises.",
            "r*log(K/n) - r": "That is the slope at any n. Now put in the equilibrium.",
        },
    ),
    "03c": Number(
        "1 - 20/100",
        hint="How many dogs must be left for the arrows to point back to K?",
        mistakes={
            "0.2": "That is the fraction that must survive. The question asks how many may die.",
            "80": "That is a number of dogs. Give it as a fraction of the population.",
        },
    ),
    "03d": Choice(
        "stable",
        options=("stable", "unstable", "semistable"),
        hint="What is the sign of sin(n) - n just above 0? And just below?",
        mistakes={"semistable": "A zero slope alone does not settle it. Find the next term."},
    ),
    "04a": Number(
        "100 - sqrt(100^2 - 16*200/0.5)",
        hint="Solve regrowth = quota for n. One of the two solutions is the threshold.",
        mistakes={
            "160": "That equilibrium is stable: a stock a little below it recovers.",
            "100": "K/2 is the threshold only at the critical quota. This quota is smaller.",
            "25": "That is the critical quota, a catch per year. The question asks for a stock.",
        },
    ),
    "04b": Number(
        "3/4",
        hint="Find the yield H at a = r/4, and divide it by rK/4.",
        mistakes={
            "1/2": "Half the effort leaves more fish, so the catch falls by less than half.",
            "3/16": "That is the yield divided by rK. Divide it by the MSY.",
        },
    ),
    "04c": Formula(
        "-r/2",
        subject="lambda",
        hint="Differentiate the whole rate, catch included, by n. Then put in the best a and n.",
        mistakes={
            "0": "That is the slope of the regrowth alone. The catch a n also depends on n.",
            "-r": "That is the slope for an unfished stock, at K.",
            "r/2": "Check the sign: this equilibrium is stable.",
        },
    ),
    "04d": Number(
        16.58,
        absolute=0.1,
        hint="The stock holds steady when the catch equals its regrowth. Use the stock of 1989.",
        mistakes={19.45: "That is the MSY, the regrowth of a stock at K/2. This stock is smaller."},
    ),
}
