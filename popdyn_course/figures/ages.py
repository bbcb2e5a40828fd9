"""A population by age and time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.image import PcolorImage
from matplotlib.ticker import MaxNLocator

from .._solvers.system import Array
from ..equations.run import Run
from ..models.barnacles import AgeRun
from .style import labelled_axes, plain


def age_by_time(
    run: Run,
    ax: Axes | None = None,
    *,
    log: bool = False,
    colorbar: bool = True,
    label: str | None = None,
) -> Axes:
    """Time across, age upwards, and darker for more animals. A cohort is a rising stripe.

    `run` is a barnacle run, or the run of a map whose states are the age classes in order.
    `log` shades four powers of ten, and `label` names the colour bar.
    """
    if isinstance(run, AgeRun):
        ages, table, words = run.ages, run.p, (run.labels["a"], run.labels["p"])
    elif isinstance(run, Run) and run.discrete:
        table = np.column_stack(list(run.states.values()))
        ages, words = np.arange(1.0, table.shape[1] + 1), ("age class", "animals")
    else:
        raise ValueError("Give a run with ages, from Semelparous.simulate or Barnacles.simulate.")
    ax = labelled_axes(ax, run.labels.get("t", "time t"), words[0])
    top = table.max() or 1.0
    scale = LogNorm(top / 1e4, top) if log else Normalize(0, top)
    times, first = np.unique(run.t, return_index=True)
    shades = np.maximum(table[first].T, scale.vmin or 0)
    x, y = _edges(times), _edges(ages)
    image = PcolorImage(ax, x, y, shades, cmap="Blues", norm=scale)  # quicker to draw than imshow's
    ax.add_image(image).origin = "lower"
    image.set(extent=(x[0], x[-1], y[0], y[-1]), clip_path=ax.patch)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    if run.discrete:
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    if colorbar:
        ax.figure.colorbar(image, ax=ax, label=plain(label or words[1]), pad=0.02)
    return ax


def _edges(centres: Array) -> Array:
    """The borders of cells around the centres, which need not be evenly spaced."""
    half = np.diff(centres) / 2 if len(centres) > 1 else np.array([0.5])
    return np.r_[centres[0] - half[0], centres[:-1] + half, centres[-1] + half[-1]]
