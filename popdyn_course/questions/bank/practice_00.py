"""Practice for lesson 00: the algebra and calculus that the course takes for granted."""

from typing import Any

import sympy as sp

from ..authoring import Choice, Draw, Exercise, Formula, Number, Numbers, about, kind, tex

n, t = sp.symbols("n t", positive=True)
SECTION = "The mathematics that you need"


@kind("Undo an exponential", reread=SECTION, points=1)
def undo_exponential(draw: Draw) -> Exercise:
    a, k = draw.number(20, 200, 20), draw.one_of(1, -1) * draw.number(0.1, 0.9, 0.1)
    b = a * draw.one_of(2.5, 4, 5, 20) ** sp.sign(k)
    [time] = sp.solve(k * t - sp.log(b / a), t)
    return Exercise(
        rf"Solve ${a}\,e^{{{tex(k)}t}} = {tex(b)}$ for $t$. In this course $\log$ is the natural "
        "logarithm, the `ln` key of your calculator.",
        Number(
            time, quantity="t", hint=f"Divide both sides by {a} before you take the logarithm.",
            mistakes={
                sp.log(b) / (a * k): "The log of a product is a sum of logs, not a product.",
                b / a / k: "To bring t down from the exponent, take the logarithm.",
            },
        ),
        [
            rf"Divide by {a}: $e^{{{tex(k)}t}} = {tex(b / a)}$.",
            rf"Take the logarithm: ${tex(k)}\,t = \log {tex(b / a)} \approx {about(k * time, 4)}$.",
            rf"Divide by ${tex(k)}$: $t \approx {about(time)}$.",
        ],
        {"a": a, "k": k, "b": b},
    )  # fmt: skip


@kind("A quadratic equation", reread=SECTION, points=1)
def quadratic(draw: Draw) -> Exercise:
    low, high = sorted(draw.shuffled(range(1, 13))[:2])
    total, product = low + high, low * high
    roots = sp.solve(n * (total - n) - product, n)
    return Exercise(
        f"Find both solutions of $n\\,({total} - n) = {product}$.",
        Numbers(
            roots, hint="Multiply out, bring every term to one side, and use the formula.",
            mistakes={
                (0, total): "Those make the left side 0. The right side is not 0.",
                (-low, -high): "Check the sign of the first term in the quadratic formula.",
            },
        ),
        [
            f"Multiply out and collect the terms: $n^2 - {total}n + {product} = 0$.",
            rf"The quadratic formula gives $n = \dfrac{{{total} \pm \sqrt{{{total**2} - "
            rf"{4 * product}}}}}{{2}} = \dfrac{{{total} \pm {high - low}}}{{2}}$.",
            f"The two solutions are {low} and {high}.",
        ],
        {"total": total, "product": product},
    )  # fmt: skip


@kind("The product rule", reread=SECTION)
def product_rule(draw: Draw) -> Exercise:
    a, b = draw.number(2, 9), draw.number(2, 6)
    u, v = a * n ** draw.one_of(1, 2), draw.one_of(sp.exp(-b * n), sp.log(b * n), 1 / (b + n))
    du, dv = u.diff(n), v.diff(n)
    return Exercise(
        f"Differentiate $f(n) = {tex(u * v)}$ with respect to $n$. Give $f'(n)$ as a formula.",
        Formula(
            du * v + u * dv, hint="Write f as a product u v. Its derivative is u' v + u v'.",
            mistakes={
                du * dv: "The derivative of a product is not the product of the derivatives.",
                du * v: "The second factor also changes with n.",
            },
        ),
        [
            f"Write $f = uv$ with $u = {tex(u)}$ and $v = {tex(v)}$.",
            f"Then $u' = {tex(du)}$, and by the chain rule $v' = {tex(dv)}$.",
            f"So $f' = u'v + uv' = {tex(du * v + u * dv)}$.",
        ],
        {"f": u * v},
    )  # fmt: skip


@kind("An integral", reread=SECTION)
def definite_integral(draw: Draw) -> Exercise:
    a, k, low = draw.number(2, 9), draw.number(0.1, 0.5, 0.1), draw.number(1, 3)
    high, f = low + draw.number(2, 6), draw.one_of(a / t, a * sp.exp(-k * t), a / (t + low))
    antiderivative = sp.integrate(f, t)
    top, bottom = (antiderivative.subs(t, end) for end in (high, low))
    return Exercise(
        rf"Work out $\displaystyle\int_{{{low}}}^{{{high}}} {tex(f)}\,dt$, as a number.",
        Number(
            top - bottom, hint="Find a function whose derivative this is, and use both ends.",
            mistakes={
                top: "Subtract the value at the lower end.",
                f.subs(t, high) - f.subs(t, low): "Integrate first, and then put the ends in.",
            },
        ),
        [
            f"The derivative of ${tex(antiderivative)}$ is ${tex(f)}$. Check this yourself.",
            f"Its value at {high} minus its value at {low} is "
            rf"${about(top, 4)} - ({about(bottom, 4)}) \approx {about(top - bottom)}$.",
        ],
        {"f": f, "low": low, "high": high},
    )  # fmt: skip


@kind("Read a slope", reread=SECTION, points=1)
def read_slope(draw: Draw) -> Exercise:
    top, sign = draw.number(3, 7), draw.one_of(1, -1)
    curve, at = 30 - sign * ((t - top) ** 2 / 2 - 10), top + draw.one_of(-2, 0, 2)
    answer = {1: "positive", 0: "zero", -1: "negative"}[int(sp.sign(curve.diff(t).subs(t, at)))]
    does = {"positive": "rises", "zero": "is flat", "negative": "falls"}[answer]

    def picture(ax: Any) -> None:
        times = [i / 10 for i in range(101)]
        ax.plot(times, list(map(sp.lambdify(t, curve), times)))
        ax.set(xlabel="time t (days)", ylabel="population n", xticks=range(11), ylim=(0, 50))
        ax.grid()

    return Exercise(
        f"The graph shows a population $n(t)$. Is $dn/dt$ `positive`, `negative` or `zero` at "
        f"$t = {at}$?",
        Choice(
            answer,
            options=("positive", "negative", "zero"),
            hint="dn/dt is the slope of the curve, and not its height.",
        ),
        [f"$dn/dt$ is the slope of the graph. At $t = {at}$ the curve {does}."],
        {"at": at},
        picture=picture,
        alt="A smooth curve of population against time, with one turning point.",
    )


@kind("Find a maximum", reread=SECTION)
def maximum(draw: Draw) -> Exercise:
    a, b = draw.number(2, 9), draw.number(2, 12)
    f = draw.one_of(a * n * (b - n), a * n**2 * (3 * b - n), a * n * sp.exp(-n / b))
    slope = sp.factor(f.diff(n))
    [best] = sp.solve(slope, n)
    return Exercise(
        f"At which positive $n$ is $f(n) = {tex(f)}$ greatest?",
        Number(
            best, quantity="n", hint="At a maximum the derivative is zero.",
            mistakes={f.subs(n, best): "That is the greatest value of f. At which n is it?"},
        ),
        [
            f"Differentiate, and take out the common factors: $f'(n) = {tex(slope)}$.",
            f"For positive $n$ this is zero only at $n = {tex(best)}$. It is positive before that "
            "and negative after it, so this is the maximum.",
        ],
        {"f": f},
    )  # fmt: skip
