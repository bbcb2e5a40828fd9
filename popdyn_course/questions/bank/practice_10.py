"""Practice for lesson 10: barnacles."""

from typing import Any

import sympy as sp

from ..authoring import (
    Condition,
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

a, x, A, L, N = sp.symbols("a x A L N", positive=True)
ANIMALS = ("barnacles", "oysters", "tube worms", "sea squirts")


def _larvae(draw: Draw) -> tuple[Any, Any, str]:
    """v, c, and a sentence that says so."""
    v, c = draw.one_of(1, 2, 3, 4, 6), draw.one_of(0.5, 1, 2)
    words = (
        f"The larvae of some {draw.one_of(*ANIMALS)} each die at a rate of {v} per month. Each "
        f"settles at a rate of ${tex(c * sp.Symbol('F'))}$ per month, where $F$ is the free space "
        "in m²."
    )
    return v, c, words


def _integral(polynomial: Any, end: Any) -> Any:
    """From age 0 to `end`."""
    return sp.Poly(polynomial, a).integrate().as_expr().subs(a, end)


@kind("From words to an equation", reread="A shore without age")
def larval_equation(draw: Draw) -> Exercise:
    v, c, story = _larvae(draw)
    area, s, m = draw.number(4, 9), draw.one_of(0.1, 0.2, 0.5), draw.number(2, 8)
    k = draw.number(0.2, 0.8, 0.2)
    words, extra = draw.one_of(
        (f"The current also brings {tex(k)} million larvae per month from other shores.", k),
        (f"Adults also eat larvae: each larva is eaten at a rate of ${tex(k)}\\,N$ per month.", -k * N * L),
        (f"The tide also carries each larva away at a rate of {tex(k)} per month.", -k * L),
    )  # fmt: skip
    settling, rest = c * (area - s * N) * L, m * N - v * L + extra
    return Exercise(
        f"{story} The rock has {area} m², and a million adults cover {tex(s)} m². Each adult "
        f"releases {m} larvae per month. {words} Write the equation for $dL/dt$, using only the "
        "larvae $L$ and the adults $N$, both in millions.",
        Equation(
            {"L": sp.expand(rest - settling)},
            hint="List the flows into and out of L. The free space is what adults do not cover.",
            mistakes={
                f"dL/dt = {rest}": "A larva that settles is no longer a larva.",
                f"dL/dt = {rest - c * area * L}": "Larvae settle only on the rock that is free.",
                f"dL/dt = {rest + settling}": "Settling is a flow out of L.",
            },
        ),
        [
            f"The free space is $F = {area} - {tex(s)}\\,N$. Release adds ${m}\\,N$, death removes "
            f"${tex(v * L)}$, settling removes ${tex(c * L)}\\,F$, and the last flow adds "
            f"${tex(extra)}$.",
            rf"$$\frac{{dL}}{{dt}} = {tex(rest)} - {tex(c * L)}\,({area} - {tex(s)}\,N) .$$",
        ],
        {"v": v, "c": c, "area": area, "s": s, "m": m, "k": k, "words": words},
    )


@kind("How full does the rock get?", reread="A shore without age")
def living_shore(draw: Draw) -> Exercise:
    v, c, story = _larvae(draw)
    delta, M = draw.one_of(0.1, 0.2, 0.25, 0.5), draw.one_of(3, 5, 6, 9, 11)
    area, s = draw.number(2, 4), draw.one_of(0.5, 2, 4)
    free = v / (c * (M - 1))
    draw.require(free < area * 0.8, (20 * free).is_Integer, M * delta != 1)
    adults = (area - free) / s
    return Exercise(
        f"{story} An adult of any age releases {tex(M * delta)} larvae per month, and dies at a "
        f"rate of {tex(delta)} per month. The rock has {area} m², and a million adults cover "
        f"{tex(s)} m². How many million adults are there at the equilibrium?",
        Number(
            adults, unit="million adults", quantity="N",
            hint="Find F first: the chance of settling, times the lifetime output, must be 1.",
            mistakes={
                (area - v / (c * M)) / s: "The chance of settling is cF/(v + cF), not cF/v.",
                area - free: "That is the area that adults cover. How many are they?",
                area / s: "That many would cover the whole rock. Some of it stays free.",
            },
        ),
        [
            f"An adult lives $1/{tex(delta)}$ months, so its lifetime output is $M = {M}$.",
            rf"With $v = {v}$ and $c = {tex(c)}$, each larva leaves one when $cFM = v + cF$. "
            rf"So $F^* = {v}/({tex(c)} \times {M - 1}) "
            f"= {tex(free)}$ m².",
            f"Adults cover the rest: $N^* = ({area} - {tex(free)})/{tex(s)} = {tex(adults)}$ million.",
        ],
        {"v": v, "c": c, "m": M * delta, "delta": delta, "area": area, "s": s},
    )  # fmt: skip


@kind("Survivorship by hand", reread="Survivorship")
def survivorship(draw: Draw) -> Exercise:
    base, k, age = draw.number(0.1, 0.4, 0.1), draw.number(2, 4), draw.number(6, 12, 2)
    story, varying, integral = draw.one_of(
        ("rises steadily with age", k * a / 50, k * a**2 / 100),
        (f"rises without limit towards age {age}", k / (age - a), -k * sp.log(1 - a / age)),
        ("is highest in the young", k / (age + a), k * sp.log(1 + a / age)),
    )
    alive = sp.exp(-base * a) * sp.exp(-integral)
    return Exercise(
        f"The mortality of some {draw.one_of(*ANIMALS)} {story}. It is $d(a) = {tex(base)} + "
        f"{tex(varying)}$ per month, at age $a$. Find the survivorship $l(a)$.",
        Formula(
            alive, subject="l",
            hint="Integrate the mortality from 0 to a, change the sign, and take exp.",
            mistakes={
                sp.exp(-(base + varying) * a): "The mortality changes with age, so integrate it.",
                sp.exp(-integral): f"The constant {tex(base)} kills too.",
            },
        ),
        [
            rf"Integrate from age 0, using both limits: $$\int_0^a \left({tex(base)} + "
            rf"{tex(varying.subs(a, x))}\right) dx = {tex(base * a + integral)} .$$",
            f"Change the sign and take the exponential: $l(a) = {tex(alive)}$. It is 1 at age 0, "
            "as it must be.",
        ],
        {"mortality": base + varying},
    )  # fmt: skip


@kind("Follow a cohort in a picture", reread="All ages at once")
def read_cohort(draw: Draw) -> Exercise:
    settlers = [draw.number(100, 600, 100) for _ in range(7)]
    now, age = draw.number(8, 12, 2), draw.number(2, 6, 2)
    delta, then = draw.number(0.1, 0.3, 0.05), now - age
    alive = sp.exp(-delta * age)

    def picture(ax: Any) -> None:
        ax.plot(range(0, 13, 2), [int(b) for b in settlers], "o-")
        ax.set(xlabel="time t (months)", ylabel="settlers b(t) (per month)", ylim=(0, 650))
        ax.set(xticks=range(0, 13, 2), yticks=range(0, 601, 100))
        ax.grid()

    return Exercise(
        f"The picture shows how many {draw.one_of(*ANIMALS)} settled on a rock. Adults of every age "
        f"die at a rate of {tex(delta)} per month. Find the age density $p(a, t)$ at age "
        f"$a = {age}$ and time $t = {now}$, in adults per month.",
        Number(
            settlers[then // 2] * alive, unit="adults per month", quantity="p", tolerance=0.01,
            hint="When did these adults settle? What share of them is still alive?",
            mistakes={
                settlers[now // 2] * alive: f"These adults settled {age} months earlier.",
                settlers[then // 2]: "That many settled. Some have died since.",
                settlers[then // 2] * sp.exp(-delta * now): "Survivorship depends on the age.",
            },
        ),
        [
            f"They settled at time ${now} - {age} = {then}$, when $b = {settlers[then // 2]}$.",
            rf"The share still alive is $l({age}) = e^{{-{tex(delta)} \times {age}}} = "
            rf"{about(alive, 4)}$. So $p = b\,l \approx {about(settlers[then // 2] * alive)}$.",
        ],
        {"now": now, "age": age, "delta": delta},
        picture=picture,
        alt="The number of settlers per month, at every second month from 0 to 12.",
    )  # fmt: skip


@kind("Find the mistake", reread="The steady state")
def mistake_in_free_space(draw: Draw) -> Exercise:
    v, c, story = _larvae(draw)
    omega, m0 = draw.one_of((6, 0.5), (6, 1), (6, 1.5), (12, 0.25), (12, 0.5))
    draw.require(v > 1)
    F = sp.Symbol("F")

    def working(slip: str) -> list[str]:
        output = sp.expand(m0 * a * (a / omega if slip == "dead" else 1 - a / omega))
        M = omega * output.subs(a, omega / 2) if slip == "middle" else _integral(output, omega)
        leaving = v if slip == "chance" else v + c * F
        [free] = sp.solve(c * F * M - (v if slip == "solve" else leaving), F)
        return [
            rf"At age $a$, one settler releases on average ${tex(output)}$ larvae per month.",
            f"Integrate from 0 to {omega}: its lifetime output is $M = {tex(M)}$.",
            rf"A larva settles with chance $\dfrac{{{tex(c * F)}}}{{{tex(leaving)}}}$.",
            f"That chance times $M$ must be 1, so $F^* = {about(free)}$ m².",
        ]

    slip, why = draw.one_of(
        ("dead", f"It multiplied $m(a)$ by $a/{omega}$, the share that has died."),
        ("middle", "It took the value at the middle age for all ages, instead of integrating."),
        ("chance", "The chance of one way out is its rate over the total rate."),
        ("solve", "It lost the term in $F$ of the denominator."),
    )
    task = (
        f"{story} An adult has the fecundity $m(a) = {tex(m0 * a)}$ and the survivorship $l(a) = 1 "
        f"- a/{omega}$, up to age {omega}. A classmate looks for the steady free space on a large "
        "rock."
    )
    return wrong_step(task, working(""), working(slip), why, {"v": v, "omega": omega, "m0": m0})


@kind("Advise a reef builder", reread="$R_0$ with age", points=3)
def smallest_reef(draw: Draw) -> Exercise:
    v, c, story = _larvae(draw)
    omega, m = draw.one_of(6, 12), draw.one_of(0.5, 1.5, 2)
    fecundity, alive = draw.one_of(
        (m, 1 - a / omega), (m, (1 - a / omega) ** 2), (m * a, 1 - a / omega), (m, 1 - a**2 / omega**2)
    )  # fmt: skip
    output = sp.expand(fecundity * alive)
    M = _integral(output, omega)
    draw.require(1.5 < M < 13)
    least = v / (c * (M - 1))
    return Exercise(
        f"{story} An adult of age $a$ releases $m(a) = {tex(fecundity)}$ larvae per month. Its "
        f"survivorship is $l(a) = {tex(alive)}$, up to age {omega}. You will build a bare reef, far "
        "from any other. For which areas $A$, in m², can a few larvae start a population? Give a "
        "condition on $A$.",
        Condition(
            sp.Gt(A, least),
            unit="m²",
            hint="Integrate m l to find M. Then R0 = M cA/(v + cA) must exceed 1.",
            mistakes={
                v / (c * M) < A: "The chance of settling is cA/(v + cA), not cA/v.",
                v / (c * (_integral(fecundity, omega) - 1)) < A: "Not all adults live to old age.",
            },
        ),
        [
            rf"The lifetime output is $M = \int_0^{{{omega}}} \left({tex(output)}\right) da = "
            rf"\left[{tex(_integral(output, a))}\right]_0^{{{omega}}} = {tex(M)}$.",
            rf"We need $R_0 = \dfrac{{{tex(c * A)}}}{{{tex(v + c * A)}}} \times {tex(M)} > 1$, "
            f"which is ${tex(c * M * A)} > {tex(v + c * A)}$.",
            f"So $A > {about(least)}$ m². On a smaller reef, too many larvae die before they settle.",
        ],
        {"v": v, "c": c, "omega": omega, "output": fecundity * alive},
    )


@kind("A characteristic root", reread="Small disturbances", points=3)
def rate_of_invasion(draw: Draw) -> Exercise:
    v, settling = draw.number(1, 3), draw.one_of(1, 2)
    delta, root = draw.number(0.2, 0.6, 0.1), draw.one_of(-0.1, 0.1, 0.2, 0.4, 0.5)
    leaving, lam = v + settling, sp.Symbol("lambda")
    m = (root + leaving) * (root + delta) / settling
    quadratic = sp.expand((lam + leaving) * (lam + delta) - settling * m)
    other = -leaving - delta - root
    return Exercise(
        r"On an empty shore the characteristic equation is $\lambda + v + cA\,(1 - \hat M) = 0$, "
        r"where $\hat M = \int_0^\infty m\,l(a)\,e^{-\lambda a}\,da$. "
        f"Here $v = {v}$ and $cA = {settling}$ per month. Adults of every age release $m = {tex(m)}$ "
        f"larvae per month, and die at a rate of {tex(delta)} per month. At what rate $\\lambda$, "
        "per month, does a small population grow in the long run? It may be negative.",
        Number(
            root, unit="per month", quantity="lambda",
            hint="Find l(a), and do the integral. Clear the fraction, to get a quadratic.",
            mistakes={
                other: "The rightmost root decides the long run.",
                settling * m / delta - leaving: "The integral depends on λ too.",
                m - delta: "Not every larva settles, and settling takes time.",
            },
        ),
        [
            rf"The survivorship is $e^{{-{tex(delta)}a}}$, so $\hat M = {tex(m)}/(\lambda + "
            f"{tex(delta)})$.",
            rf"Multiply the equation by $\lambda + {tex(delta)}$: $(\lambda + {leaving})(\lambda + "
            f"{tex(delta)}) - {tex(settling * m)} = 0$, or ${tex(quadratic)} = 0$.",
            f"The quadratic formula gives ${tex(root)}$ and ${tex(other)}$. The larger is the "
            f"answer: the population {'grows' if root > 0 else 'dies out'}.",
        ],
        {"v": v, "settling": settling, "m": m, "delta": delta},
    )  # fmt: skip


@kind("A model that you have not seen", reread="The steady state", points=3)
def open_shore(draw: Draw) -> Exercise:
    omega, area, k = draw.one_of(6, 12), draw.number(10, 60, 10), draw.number(0.1, 0.5, 0.1)
    size = draw.one_of(0.5, 1, 2) * draw.one_of(1, a / 2, a**2 / 12)
    held = sp.expand(size * (1 - a / omega))
    S = _integral(held, omega)
    free = area / (1 + k * S)
    draw.require(0.15 < free / area < 0.8)
    return Exercise(
        f"On an open coast the larvae come from far away, so their supply is constant. Each month "
        f"${tex(k)}\\,F$ million settle, where $F$ is the free part of a rock of {area} m². A million "
        f"adults of age $a$ cover $s(a) = {tex(size)}$ m². The survivorship is $l(a) = 1 - "
        f"a/{omega}$, up to age {omega}. Find the free space in the steady state, in m².",
        Number(
            free, unit="m²", quantity="F",
            hint="Write the steady age density. Integrate s p, and set it equal to A - F.",
            mistakes={
                area - free: "That is the area that is covered.",
                area / (1 + k * _integral(size, omega)): "Only a share l(a) reaches age a.",
                area * (1 - k * S): "Larvae settle only on the free part, F.",
            },
        ),
        [
            rf"The steady age density is $p(a) = {tex(k)}\,F\,l(a)$. So adults cover ${tex(k)}\,F\,S$, "
            rf"where $$S = \int_0^{{{omega}}} \left({tex(held)}\right) da = "
            rf"\left[{tex(_integral(held, a))}\right]_0^{{{omega}}} = {tex(S)} .$$",
            rf"The rest is free: $F = {area} - {tex(k * S)}\,F$. So $F^* = {area}/{tex(1 + k * S)} "
            rf"\approx {about(free)}$ m².",
        ],
        {"omega": omega, "area": area, "k": k, "held": size * (1 - a / omega)},
    )  # fmt: skip
