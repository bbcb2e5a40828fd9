"""The curves that a student's figure shows."""

from typing import Any

import numpy as np

from .objects import items

MAX_CURVES, MAX_POINTS = 50, 1000


def curves_in(answer: Any) -> list[list[list[float]]]:
    """The (x, y) points of each line or scatter in a figure, axes, lines or a sympy plot."""
    curves = []
    for points in _points(answer)[:MAX_CURVES]:
        points = np.ma.filled(np.ma.asarray(points, dtype=float), np.nan)
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) > 1:
            kept = np.unique(np.linspace(0, len(points) - 1, MAX_POINTS).astype(int))
            curves.append(points[kept].tolist())
    return curves


def _points(answer: Any) -> list[Any]:
    from matplotlib.artist import Artist
    from matplotlib.collections import PathCollection
    from matplotlib.lines import Line2D
    from sympy.plotting.plot import Plot

    if isinstance(answer, Plot):
        return [np.column_stack(series.get_points()) for series in answer[:]]
    if getattr(answer, "__name__", "") == "matplotlib.pyplot":
        answer = answer.gcf()
    if not isinstance(answer, Artist) and hasattr(answer, "figure"):  # an explorer
        answer = answer.figure
    if isinstance(answer, Artist):
        axes = [answer] if hasattr(answer, "collections") else getattr(answer, "axes", None)
        drawn = [answer]
        if isinstance(axes, list):
            drawn = [part for ax in axes for part in (*ax.lines, *ax.collections)]
        return [
            part.get_xydata() if isinstance(part, Line2D) else part.get_offsets()
            for part in drawn
            if isinstance(part, Line2D | PathCollection) and part.get_visible()
        ]
    if members := items(answer):
        return [points for member in members for points in _points(member)]
    raise ValueError("Give the axes or the figure that you drew on.")
