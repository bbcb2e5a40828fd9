"""Practice for lesson 01: exponential growth."""

from typing import Any

import sympy as sp

from ..authoring import (
    Choice,
    Draw,
    Equation,
    Exercise,
    Formula,
    Number,
    about,
    kind,
    tex,
    wrong_step,
)

n, t = sp.symbols("n t", positive=True)
ANIMALS = (("voles", "month"), ("water fleas", "day"), ("aphids", "day"), ("rabbits", "year"))


def _gain(rate: Any, start: Any, time: Any) -> Any:
    """The solution of dn/dt = rate(t) n, by separating the variables."""
    return start * sp.exp(sp.integrate(rate, t).subs(t, time))


@kind("From words to an equation", reread="Births minus deaths")
def births_and_deaths(draw: Draw) -> Exercise:
    animals, unit = draw.one_of(*ANIMALS)
    b, d, m = draw.number(0.2, 0.9, 0.05), draw.number(0.1, 0.6, 0.05), draw.number(5, 40, 5)
    share = draw.number(0.02, 0.08, 0.01)
    words, term, misread = draw.one_of(
        (f"{m} more arrive from outside per {unit}, however many there are", m, m * n),
        (f"a collector removes {m} of them per {unit}, however many there are", -m, -m * n),
        (f"each one moves away at a rate of {tex(share)} per {unit}", -share * n, -share),
    )
    draw.require(b != d)
    rate = b * n - d * n + term
    return Exercise(
        f"Let $n$ be the number of {animals} in a study area. Each one gives birth at a rate of "
        f"{tex(b)} per {unit}, and dies at a rate of {tex(d)} per {unit}. Also, {words}. "
        f"Write the differential equation for $n$, with time in {unit}s.",
        Equation(
            {"n": rate},
            hint="List every flow. Is it a rate for each individual, or for the whole population?",
            mistakes={
                f"dn/dt = {b * n - d * n + misread}": "Only a rate for each one is multiplied by n.",
                f"dn/dt = {b * n - d * n - term}": "Check the last flow. Does it go in, or out?",
                f"dn/dt = {b * n + d * n + term}": "Deaths lower n, so they need a minus sign.",
            },
        ),
        [
            f"Births and deaths are given for one individual, so multiply them by $n$: ${tex(b)}n$ "
            f"flow in and ${tex(d)}n$ flow out.",
            f"The third flow in the story changes $n$ by ${tex(term)}$ per {unit}. Add all three:",
            rf"$$\frac{{dn}}{{dt}} = {tex(b)}n - {tex(d)}n "
            f"{'+' if term == m else '-'} {tex(abs(term))} = {tex(rate)} .$$",
        ],
        {"b": b, "d": d, "words": words},
    )


@kind("A rate and its unit", reread="Births minus deaths", points=1)
def change_of_unit(draw: Draw) -> Exercise:
    who, short, long, times = draw.one_of(
        ("yeast cells", "hour", "day", 24), ("aphids", "day", "week", 7),
        ("voles", "month", "year", 12),
    )  # fmt: skip
    size = draw.number(200, 2000, 200)
    births, deaths = size * draw.number(0.06, 0.2, 0.01), size * draw.number(0.01, 0.05, 0.01)
    r = (births - deaths) / size
    return Exercise(
        f"A population of {size} {who} grows exponentially. At this moment there are {births} "
        f"births and {deaths} deaths per {short}. What is $r$, **per {long}**?",
        Number(
            r * times, unit=f"per {long}", quantity="r", population=size,
            hint=f"Find the net rate for one individual. How many {short}s make a {long}?",
            mistakes={
                r: f"That is r per {short}. The question asks for it per {long}.",
                r / times: f"A {long} is longer than one {short}, so more happens in it.",
                births / size * times: "That is the birth rate alone. Subtract the deaths.",
            },
        ),
        [
            f"The population gains ${births} - {deaths} = {births - deaths}$ per {short}.",
            f"For one individual that is ${births - deaths}/{size} = {tex(r)}$ per {short}.",
            rf"A {long} has {times} {short}s, so $r = {tex(r)} \times {times} = {tex(r * times)}$ "
            f"per {long}.",
        ],
        {"size": size, "births": births, "deaths": deaths, "long": long},
    )  # fmt: skip


@kind("Solve it by hand", reread="Solving the equation")
def solve_by_hand(draw: Draw) -> Exercise:
    r, n0 = draw.one_of(1, -1) * draw.number(0.1, 0.8, 0.05), draw.number(20, 500, 20)
    t0 = draw.one_of(0, 2, 4, 10)
    since = f"(t - {t0})" if t0 else "t"
    slips = {_gain(r, n0, t): f"That starts at t = 0. Here n = {n0} at t = {t0}."} if t0 else {}
    return Exercise(
        rf"Solve $\dfrac{{dn}}{{dt}} = {tex(r)}\,n$ with $n({t0}) = {n0}$, by separating the "
        "variables. Give $n$ as a formula in $t$.",
        Formula(
            f"{n0} exp({tex(r)} {since})",  # as text, since sympy would multiply it out
            subject="n",
            hint="Divide by n and integrate both sides. Keep the constant C until the end.",
            mistakes=slips | {n0 * (1 + r * (t - t0)): "That is a straight line. Is dn/dt fixed?"},
        ),
        [
            rf"Separate and integrate: $\int dn/n = \int {tex(r)}\,dt$, so "
            rf"$\log n = {tex(r)}\,t + C$.",
            rf"At $t = {t0}$ we have $n = {n0}$, so $C = \log {n0} - ({tex(r)} \times {t0})$.",
            rf"Put that back: $\log(n/{n0}) = {tex(r)}\,{since}$.",
            rf"Take the exponential of both sides: $n = {n0}\,e^{{{tex(r)}{since}}}$.",
        ],
        {"r": r, "n0": n0, "t0": t0},
    )


@kind("Two counts", reread="Doubling time and half-life")
def two_counts(draw: Draw) -> Exercise:
    animals, unit = draw.one_of(*ANIMALS)
    t1, gap, small = draw.number(1, 5), draw.number(4, 12), draw.number(20, 200, 20)
    counts = draw.shuffled([small, small * draw.one_of(1.5, 2.5, 3, 5, 6, 10)])
    r = sp.log(counts[1] / counts[0]) / gap
    name, ratio = ("doubling time", sp.S(2)) if r > 0 else ("half-life", sp.S.Half)
    wait = sp.log(ratio) / r
    return Exercise(
        f"A population of {animals} changes exponentially. It numbers {counts[0]} at $t = {t1}$ "
        f"and {counts[1]} at $t = {t1 + gap}$, where $t$ is in {unit}s. What is its {name}?",
        Number(
            wait, unit=f"{unit}s", quantity="T or T_d or T_h or t",
            hint="First find r, the slope of log n between the two counts.",
            mistakes={
                r: f"That is r. One more step gives the {name}.",
                wait * (t1 + gap) / gap: f"The first count was at t = {t1}, not at t = 0.",
                1 / abs(r): "That is the time to change by a factor e. Put in log 2.",
            },
        ),
        [
            rf"The slope of $\log n$ is $r = \dfrac{{\log {counts[1]} - \log {counts[0]}}}"
            rf"{{{t1 + gap} - {t1}}} \approx {about(r, 4)}$ per {unit}.",
            rf"The {name} $T$ obeys $e^{{rT}} = {tex(ratio)}$, so $T = \dfrac{{\log {tex(ratio)}}}"
            rf"{{{about(r, 4)}}} \approx {about(wait)}$ {unit}s.",
        ],
        {"t1": t1, "t2": t1 + gap, "n1": counts[0], "n2": counts[1]},
    )  # fmt: skip


@kind("Read a log scale", reread="The log scale")
def read_log_scale(draw: Draw) -> Exercise:
    animals, unit = draw.one_of(*ANIMALS)
    powers, span = draw.shuffled(range(1, 5))[:2], int(draw.one_of(8, 12, 16, 20, 24, 40))
    first, last = (10**power for power in powers)
    r = sp.log(last / first) / span

    def picture(ax: Any) -> None:
        ax.semilogy([0, span], [int(first), int(last)], "o-", clip_on=False)
        ax.set(xlabel=f"time t ({unit}s)", ylabel=f"{animals} n", xlim=(0, span), ylim=(5, 2e4))
        ax.set_xticks(range(0, span + 1, span // 4))
        ax.grid()

    return Exercise(
        f"The graph shows a population of {animals} on a log scale. What is its per-capita growth "
        f"rate $r$, per {unit}?",
        Number(
            r, unit=f"per {unit}", quantity="r",
            hint="Read n at both ends. r is the slope of the natural logarithm of n.",
            mistakes={(last - first) / span: "That is the slope of n. r is the slope of log n."},
        ),
        [
            f"The line is straight, so the change is exponential. It goes from {first} at $t = 0$ "
            f"to {last} at $t = {span}$.",
            rf"$r = \dfrac{{\log {last} - \log {first}}}{{{span}}} = "
            rf"\dfrac{{{about(r * span, 4)}}}{{{span}}} \approx {about(r)}$ per {unit}.",
        ],
        picture=picture,
        alt="A straight line of population against time, on a logarithmic axis with a grid.",
    )  # fmt: skip


@kind("Be the computer", reread="How a computer solves it")
def euler_steps(draw: Draw) -> Exercise:
    r, n0 = draw.one_of(1, -1) * draw.number(0.2, 0.8, 0.2), draw.number(100, 800, 100)
    dt, steps = draw.one_of((0.5, 2), (1, 2), (1, 3), (0.5, 3))
    path = [n0]
    for _ in range(steps):
        path.append(path[-1] + r * path[-1] * dt)
    exact = _gain(r, n0, steps * dt)
    return Exercise(
        rf"A population obeys $dn/dt = {tex(r)}\,n$ with $n(0) = {n0}$. Use Euler's method, with "
        rf"steps of $\Delta t = {tex(dt)}$, to estimate $n({tex(steps * dt)})$.",
        Number(
            path[-1], unit="individuals", quantity="n",
            hint="At each step, new n = n + (rate at n) × Δt. Work the rate out again each time.",
            mistakes={
                exact: "That is the exact solution. Euler's method gives a different number.",
                n0 + r * n0 * steps * dt: "You kept the first rate. Find it again at each step.",
            },
        ),
        [
            *(
                rf"$n({tex((i + 1) * dt)}) \approx {tex(old)} + ({tex(r)} \times {tex(old)}) "
                rf"\times {tex(dt)} = {tex(new)}$."
                for i, (old, new) in enumerate(zip(path, path[1:], strict=False))
            ),
            f"The exact solution gives about {about(exact)}. Shorter steps would come closer.",
        ],
        {"r": r, "n0": n0, "dt": dt, "end": steps * dt},
    )  # fmt: skip


@kind("Find the mistake", reread="Solving the equation")
def mistake_in_decay(draw: Draw) -> Exercise:
    d, n0, left = draw.number(0.1, 0.5, 0.05), draw.number(200, 900, 100), draw.one_of(20, 25, 50)

    def working(slip: str) -> list[str]:
        rate = d if slip == "sign" else -d
        start = sp.log(n0) if slip == "start" else n0
        wait = sp.log(left / start, 10 if slip == "base" else sp.E) / rate
        ratio = rf"\log({left}/{about(start)})"
        return [
            rf"Separate the variables: $dn/n = {tex(rate)}\,dt$.",
            rf"Integrate: $\log n = {tex(rate)}\,t + C$.",
            rf"Use the start to fix $C$: $n = {about(start)}\,e^{{{tex(rate)}t}}$.",
            rf"Set $n = {left}$ and take logarithms: ${tex(rate)}\,t = {ratio}$.",
            rf"Work it out: $t \approx {about(wait)}$.",
        ]

    slip, why = draw.one_of(
        ("sign", "The minus sign was lost: this population shrinks."),
        ("start", rf"$C = \log {n0}$, so the factor in front is $e^C = {n0}$, and not $C$."),
        ("base", "It used the logarithm to base 10. Only the natural logarithm undoes $e^x$."),
    )
    task = (
        rf"Seeds in the soil die, so that $dn/dt = -{tex(d)}\,n$ with $n(0) = {n0}$. A classmate "
        f"works out when {left} will be left."
    )
    return wrong_step(task, working(""), working(slip), why, {"d": d, "n0": n0, "left": left})


@kind("Advise a ranger", reread="Doubling time and half-life", points=3)
def least_cull(draw: Draw) -> Exercise:
    pests = draw.one_of("goats", "deer", "wild boar", "raccoons")
    doubling, years, n0 = draw.number(2, 8), draw.number(5, 20, 5), draw.number(400, 2000, 400)
    goal = n0 / draw.one_of(2, 4, 5, 10)
    r, needed = sp.log(2) / doubling, sp.log(goal / n0) / years
    return Exercise(
        f"An island has {n0} {pests}. Left alone, their number doubles every {doubling} years. "
        "Rangers can remove them at a per-capita rate $a$, so that $dn/dt = rn - an$. "
        f"What $a$, per year, leaves {goal} after {years} years?",
        Number(
            r - needed, unit="per year", quantity="a",
            hint="The net rate is r - a. Find r from the doubling time, and r - a from the goal.",
            mistakes={
                r: "That only stops the growth. The number must also fall.",
                -needed: f"That would do if the {pests} did not breed. Add their growth.",
                r + needed: "Check a sign: the net rate r - a must be negative.",
            },
        ),
        [
            rf"The doubling time gives $r = (\log 2)/{doubling} \approx {about(r, 4)}$ per year.",
            rf"With removal, $n = {n0}\,e^{{(r - a)t}}$. For the goal, $r - a = "
            rf"\log({goal}/{n0})/{years} \approx {about(needed, 4)}$.",
            rf"So $a = {about(r, 4)} + {about(-needed, 4)} \approx {about(r - needed)}$ per year.",
        ],
        {"doubling": doubling, "years": years, "n0": n0, "goal": goal},
    )  # fmt: skip


@kind("Which model fits?", reread="The census of the United States", points=1)
def is_it_exponential(draw: Draw) -> Exercise:
    n0, factor, gap = draw.number(16, 80, 16), draw.one_of(1.5, 2, 2.5, 3), draw.number(2, 5)
    bend = draw.one_of(0, 0.5, -0.5) * (factor - 1) / 2
    ratios = [factor + bend * i for i in range(3)]
    counts = [int(n0 * sp.prod(ratios[:i])) for i in range(4)]
    trend = {1: "rises", 0: "constant", -1: "falls"}[int(sp.sign(ratios[-1] - ratios[0]))]
    measured = [b / a for a, b in zip(counts, counts[1:], strict=False)]
    draw.require(all(n0 * sp.prod(ratios[:i]) == counts[i] for i in range(4)))
    return Exercise(
        f"A culture is counted every {gap} days. The counts are {', '.join(map(str, counts))}. "
        "How does its per-capita growth rate change from one interval to the next? Answer "
        "`rises`, `falls` or `constant`.",
        Choice(
            trend,
            options=("rises", "falls", "constant"),
            synonyms={"constant": ["stays constant", "stays the same", "the same"]},
            hint="The differences give the rate for the whole culture. Look at the ratios.",
        ),
        [
            r"Between two counts the per-capita rate is $\log(\text{ratio})/\text{time}$. "
            f"The ratios are {', '.join(about(x) for x in measured)}.",
            f"So the rates are {', '.join(about(sp.log(x) / gap) for x in measured)} per day. "
            "Only a constant rate is exponential growth.",
        ],
        {"counts": counts},
    )


@kind("A model that you have not seen", reread="Solving the equation", points=3)
def changing_rate(draw: Draw) -> Exercise:
    r0, n0, T = draw.number(0.2, 0.8, 0.2), draw.number(10, 90, 10), draw.one_of(2, 4, 5, 10)
    story, rate = draw.one_of(
        ("As autumn comes, the per-capita growth rate of some aphids falls", r0 - r0 * t / T),
        ("As spring comes, the per-capita growth rate of some algae rises", r0 * t / T),
        ("A drug builds up, and the per-capita growth rate of some bacteria falls", -r0 * t / T),
    )
    integral, solution = sp.integrate(rate, t), _gain(rate, n0, t)
    return Exercise(
        rf"{story} with time, so that $\dfrac{{dn}}{{dt}} = \left({tex(rate)}\right) n$. "
        f"Find $n$ as a formula in $t$, if $n(0) = {n0}$.",
        Formula(
            solution,
            subject="n",
            hint="The variables still separate. Now the side with t needs a real integral.",
            mistakes={n0 * sp.exp(rate * t): "exp(r t) needs a constant r. Integrate the rate."},
        ),
        [
            rf"Separate the variables: $\int dn/n = \int \left({tex(rate)}\right) dt$.",
            rf"Integrate: $\log n = {tex(integral)} + C$. At $t = 0$ this gives $C = \log {n0}$.",
            rf"Take the exponential: $n = {n0} \exp\left({tex(integral)}\right)$.",
        ],
        {"rate": rate, "n0": n0},
    )
