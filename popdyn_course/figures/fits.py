"""A fitted curve with its data, and what the curve leaves unexplained."""

import numpy as np
from matplotlib.axes import Axes

from ..fitting.fit import Fit
from .style import GREY, INK, labelled_axes, legend, plain


def fitted(
    result: Fit, ax: Axes | None = None, log: bool = False, *, label: str = "fitted model"
) -> Axes:
    """The data as dots and the fit as a curve. Draw rival fits on one `ax`, each with a `label`."""
    ax = labelled_axes(ax, *_labels(result))
    points = np.column_stack([result.t, result.y])
    if not any(np.array_equal(line.get_xydata(), points) for line in ax.lines):
        ax.plot(result.t, result.y, "o", color=INK, markersize=5, zorder=3, label="data")
    times = np.linspace(result.t.min(), result.t.max(), 400)
    ax.plot(times, result.predict(times), label=plain(label))
    if log:
        ax.set_yscale("log", nonpositive="mask")
    else:
        ax.update_datalim([(times[0], 0)])
    legend(ax)
    return ax


def residuals(result: Fit, ax: Axes | None = None) -> Axes:
    """Data minus curve against time. A good model leaves no pattern about the zero line."""
    time, _ = _labels(result)
    quantity = "log data − log model" if result.scale == "log" else "data − model"
    ax = labelled_axes(ax, time, quantity)
    ax.axhline(0, color=GREY, linewidth=1)
    ax.vlines(result.t, 0, result.residuals, color=GREY, linewidth=1)
    ax.plot(result.t, result.residuals, "o", color=INK, markersize=5)
    ax.update_datalim(np.column_stack([result.t, -result.residuals]))  # 0 in the middle
    ax.autoscale_view()
    return ax


def _labels(result: Fit) -> tuple[str, str]:
    if not isinstance(result, Fit):
        raise ValueError("Give the result of fit(model, t, y).")
    return result.model.labels["t"], result.model.labels[result.model.states[0]]
