"""How well the data determine each fitted value."""

import math
from itertools import pairwise

import numpy as np

from .._solvers.system import Array
from .misfit import Misfit

FINEST = 1e-5  # no measurement is taken to be more exact than this fraction of the largest


def uncertainty(misfit: Misfit, values: Array) -> tuple[list[float], list[int], list[int]]:
    """The standard errors, s sqrt(diag (J'J)^-1), and which values the data do not determine.

    The last list has those among them whose standard error gives no sign of it.
    """
    model, rss, slopes = misfit.model, misfit.rss(values), misfit.slopes(values, precise=True)
    scatter = math.sqrt(rss / (len(slopes) - len(misfit.free)))
    noise, errors, vague, open_ended = max(scatter, FINEST), [], [], []
    lengths = np.linalg.norm(slopes, axis=0)
    shapes = slopes / np.where(lengths > 0, lengths, 1)
    curves = {**misfit.run(values).states, **misfit.counts.y}
    for column, i in enumerate(misfit.free):
        # A value is known only through the part of its effect that the others cannot imitate.
        shape, others = shapes[:, column], np.delete(shapes, column, axis=1)
        own = np.linalg.norm(shape - others @ np.linalg.lstsq(others, shape, rcond=1e-5)[0])
        leverage = 1 / (own * lengths[column]) if own > 1e-5 else np.inf
        errors.append(float(scatter * leverage) if own > 1e-5 else math.inf)
        error, size = noise * leverage, abs(values[i])
        if i >= len(model.parameters):  # a start near 0 is no surprise: compare it with the peak
            limit = np.nanmax(np.abs(curves[model.states[i - len(model.parameters)]]))
        elif scatter < FINEST:  # the curve meets every point, and the value may still be loose
            limit = max(size / 100, misfit.sizes[i] / 1000)
        else:
            limit = size
            if size / 1000 < error <= size and _can_triple(misfit, values, i, rss + 4 * noise**2):
                open_ended.append(i)
        if error > limit or i in open_ended:
            vague.append(i)
    return errors, vague, open_ended


def _can_triple(misfit: Misfit, values: Array, i: int, limit: float) -> bool:
    """Whether the rss stays below `limit` as value i triples and the others make up for it.

    A standard error sees only the bottom of the valley, which may be flat on one side.
    """
    rest, pace, factors = misfit.holding(i), np.ones(len(values)), (1, 1.02, 1.2, 1.7, 2.3, 3)
    for before, after in pairwise(factors):
        ahead = values * np.nan_to_num(pace ** (after - before), nan=1)
        ahead[i] = values[i] * after / before
        if (misfit.positive & (ahead < 1e-300) & (values > 1e-300)).any():
            break  # as far as a start can follow
        ahead = rest.descend(ahead, precise=False)
        if not misfit.rss(ahead) < limit:
            return False
        values, pace = ahead, (ahead / values) ** (1 / (after - before))
    return True
