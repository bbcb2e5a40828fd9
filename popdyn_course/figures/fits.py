"""Fitted curves with their data, and what the curves leave unexplained."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..fitting.result import Fit
from .style import GREY, INK, labelled_axes, legend, plain


def fitted(
    result: Fit, ax: Axes | None = None, log: bool = False, *, label: str = "fitted model"
) -> Axes:
    """The data as dots and the fit as a curve, for each state that was counted.

    Draw rival fits on one `ax`, each with a `label`.
    """
    looks, model = _looks(result), result.model
    several, first = len(looks) > 1, next(iter(looks))
    ax = labelled_axes(ax, model.labels["t"], "population" if several else model.labels[first])
    start, end = result.start_time, result.t.max()
    times = np.arange(start, end + 1) if model.discrete else np.linspace(start, end, 800)
    curves = result.predict(times)
    rivals = sum(np.size(line.get_xydata()) == 0 for line in ax.lines)  # their keys in the legend
    dashes = ("-", "--", ":", "-.")[rivals % 4]
    for x, (t, y, _) in result.series().items():
        if not any(np.array_equal(line.get_xydata(), np.c_[t, y]) for line in ax.lines):
            ax.plot(t, y, **looks[x])
        look: dict[str, Any] = {"label": plain(label)}
        if several:  # colour tells the states apart, so dashes tell rival fits apart
            look = {"color": looks[x]["color"], "linestyle": dashes}
        ax.plot(times, curves[x] if len(model.states) > 1 else curves, **look)
    if several:
        ax.plot([], [], color=GREY, linestyle=dashes, label=plain(label))
    if log:
        ax.set_yscale("log", nonpositive="mask")
        low, high = ax.get_ylim()
        if 5 * low < high < 30 * low:  # so that the few ticks read 60, and not 6 × 10¹
            ax.yaxis.set_major_formatter("{x:g}")
            ax.yaxis.set_minor_formatter(lambda y, _: f"{y:g}" * (f"{y:e}"[0] in "25"))
    else:
        ax.update_datalim([(start, 0)])
    legend(ax)
    return ax


def residuals(result: Fit, ax: Axes | None = None) -> Axes:
    """Data minus curve against time. A good model leaves no pattern about the zero line."""
    looks = _looks(result)
    quantity = "log data − log model" if result.scale == "log" else "data − model"
    ax = labelled_axes(ax, result.model.labels["t"], quantity)
    ax.axhline(0, color=GREY, linewidth=1)
    for x, (t, _, gaps) in result.series().items():
        ax.vlines(t, 0, gaps, color=GREY, linewidth=1)
        ax.plot(t, gaps, **looks[x])
        ax.update_datalim(np.c_[t, -gaps])  # 0 in the middle
    ax.autoscale_view()
    if len(looks) > 1:
        legend(ax)
    return ax


def _looks(result: Fit) -> dict[str, dict[str, Any]]:
    """How the counts of each observed state are drawn."""
    if not isinstance(result, Fit):
        raise ValueError("Give the result of fit(model, t, y).")
    dots = {"linestyle": "none", "markersize": 5, "zorder": 3}
    states, labels = list(result.series()), result.model.labels
    if len(states) == 1:
        return {states[0]: dots | {"marker": "o", "color": INK, "label": "data"}}
    return {
        x: dots | {"marker": marker, "color": f"C{i}", "label": plain(labels[x])}
        for i, (x, marker) in enumerate(zip(states, cycle("os^Dv")))
    }
