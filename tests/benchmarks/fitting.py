"""How long fits take, none of them with a guess. Run: python tests/benchmarks/fitting.py"""

import warnings
from functools import partial

import numpy as np
from reading import report

from popdyn_course import DDE, ODE, datasets, fit, models


def main():
    warnings.simplefilter("ignore")
    theta_logistic = ODE("dn/dt = r (1 - (n/K)^theta) n")
    report("logistic, yeast", fit, models.logistic, *datasets.yeast())
    report("theta-logistic, yeast", fit, theta_logistic, *datasets.yeast())
    report(
        "theta-logistic, Paramecium (not determined)", fit, theta_logistic, *datasets.paramecium()
    )

    t = np.linspace(0, 20, 100_000)
    y = 5e4 / (1 + 99 * np.exp(-0.5 * t)) * np.random.default_rng(0).lognormal(0, 0.05, len(t))
    report("logistic, 100,000 points", fit, models.logistic, t, y)

    days, in_bed = datasets.influenza()
    sir = ODE("dS/dt = -βSI/763; dI/dt = βSI/763 - γI")
    report("SIR, influenza", partial(fit, fixed={"S0": 760, "I0": 3}), sir, days, {"I": in_bed})

    pelts = datasets.lynx_hare()
    counts = {"H": pelts["hare_pelts_thousands"], "L": pelts["lynx_pelts_thousands"]}
    cycles = ODE("dH/dt = H(r - aL); dL/dt = L(bH - d)")
    report("Lotka-Volterra, lynx and hare", fit, cycles, pelts.t, counts, "log")

    days, flies = (column[:100] for column in datasets.blowflies())
    nicholson = DDE("dn/dt = P n(t - T) exp(-n(t - T)/M) - d n")
    report("a delay equation, 100 blowfly counts", fit, nicholson, days, flies)


if __name__ == "__main__":
    main()
