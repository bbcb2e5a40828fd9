"""Lesson 08."""

from ..kinds import Choice, Formula, Number, Question

QUESTIONS: dict[str, Question] = {
    "08a": Choice(
        "none",
        options=["none", "weak", "strong", "uniform"],
        hint="Each definition speaks of every positive start. What happens to 19 dogs?",
        mistakes={"uniform": "Large packs all go to K. But does every positive start?"},
        praise="A stable positive equilibrium is not enough for persistence.",
    ),
    "08b": Number(
        "(sqrt(0.3204) - 0.5)/2",
        tolerance=0.015,
        unit="per year",
        quantity="lambda or tau or s or r",
        hint="Build B for mu = 0.2 with beta = (2, 1), and take its larger eigenvalue.",
        mistakes={
            "(-sqrt(0.3204) - 0.5)/2": "That eigenvalue fades away. Take the larger one.",
            "(sqrt(0.7204) - 0.5)/2": "That is for beta = (1, 2). Swap the two.",
            "0.3": "That is the growth rate in valley 1 if no wolf ever left it.",
        },
    ),
    "08c": Number(
        "sqrt(7.14/5.76)",
        unit="",
        quantity="eta",
        bound="<",
        hint="Multiply both entries off the diagonal by η. When does the determinant reach 0?",
        mistakes={
            "7.14/5.76": "Both entries off the diagonal gain a factor η, so this is η².",
            "1/sqrt(0.72)": "That is the limit for very large mu. Use mu = 2.",
        },
    ),
    "08d": Formula(
        "psi/(beta*(1 - rho))",
        subject="mu",
        bound="<>",
        hint="Put the same psi, beta and rho into both patches, and solve determinant = 0.",
        mistakes={
            "psi/(beta*(1 + rho))": "That is the smaller root. There the wolves still increase.",
            "psi/(beta*(1 - rho^2))": "Factor the determinant as a difference of two squares.",
            "psi/beta": "That would be right if every traveller died. A share rho arrives.",
        },
        praise="At this rate, deaths on the way just cancel the growth.",
    ),
}
