"""A coarse summary of what a figure plots, so that a changed curve fails a test.

Pixels differ between platforms, fonts and versions of matplotlib. A sketch holds only each axis's
scale and limits, and for each curve the means of cos(iπu) cos(jπv) along it, where u and v run
from 0 to 1 across the axes. These depend neither on the layout nor on how the curve was sampled.
"""

import json

import numpy as np
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from matplotlib.quiver import Quiver

# A curve longer than this many widths of its axes may be chaotic, and then only its statistics
# are the same on every machine. Each pair is the tolerance for a plain and for a tangled curve.
TANGLED = 8
LIMITS, MOMENTS = (0.02, 0.15), (0.04, 0.3)


def sketch_displayed_figures(shell) -> None:
    """From now on, every figure or explorer that IPython shows has a sketch in its metadata."""
    original = shell.display_formatter.format

    def with_sketch(shown, *args, **options):
        data, metadata = original(shown, *args, **options)
        if "image/png" in data and isinstance(figure := getattr(shown, "figure", None), Figure):
            metadata["sketch"] = sketch(figure)
        return data, metadata

    shell.display_formatter.format = with_sketch


def sketch(figure: Figure) -> str:
    """One line of JSON, since a notebook would give each number of a list a line of its own."""
    axes = [each for ax in figure.axes for each in (ax, *ax.child_axes)]
    with np.errstate(all="ignore"):
        panels = [_panel(ax) for ax in axes if ax.get_label() != "<colorbar>"]
    return json.dumps(panels, separators=(",", ":"))


def _panel(ax) -> dict:
    limits = [
        axis.get_transform().transform(np.array(ends))
        for axis, ends in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim()))
    ]
    return {
        "scales": [ax.get_xscale(), ax.get_yscale()],
        "limits": [[float(f"{end:.7g}") for end in ends] for ends in limits],
        # Limits that keep a shape depend on the room that the fonts leave.
        "elastic": ax.get_aspect() != "auto" and ax.get_adjustable() == "datalim",
        # A diagram is laid out around its text, which each matplotlib measures differently.
        **({} if ax.axison else {"diagram": True}),
        "curves": [
            [kind, bool(tangled), _moments(points, weights)]
            for kind, points, weights, tangled in _ink(ax)
            if weights.sum() > 1e-9
        ],
    }


def _ink(ax):
    """For each thing drawn: its kind, points on it, their weights, and whether it is tangled."""

    def place(points, transform):
        points = np.ma.filled(np.ma.asarray(points, float), np.nan).reshape(-1, 2)
        return ax.transAxes.inverted().transform(transform.transform(points)).clip(0, 1)

    def outline(path, transform):
        points = place(path.vertices, transform)
        if path.codes is not None:
            points[path.codes == path.CLOSEPOLY] = np.nan
            points = np.insert(points, np.flatnonzero(path.codes == path.MOVETO), np.nan, axis=0)
        return points

    for line in ax.lines:
        points = place(line.get_xydata(), line.get_transform())
        if line.get_linestyle() != "None":
            yield f"line {line.get_linestyle()}", *_along([points])
        else:
            hollow = any(same_color(line.get_markerfacecolor(), c) for c in ("white", "none"))
            yield "dots " + ("open" if hollow else line.get_fillstyle()), *_dots(points)
    for each in ax.collections:
        if isinstance(each, QuadMesh):
            corners = each.get_coordinates()
            centres = place((corners[1:, 1:] + corners[:-1, :-1]) / 2, ax.transData)
            yield "shading", centres, _shades(each), False
        elif isinstance(each, PathCollection):
            yield "dots", *_dots(place(each.get_offsets(), each.get_offset_transform()))
        elif not isinstance(each, Quiver):  # the size of an arrow depends on the layout
            yield "outline", *_along([outline(p, each.get_transform()) for p in each.get_paths()])
    for image in ax.images:
        left, right, bottom, top = image.get_extent()
        rows, columns = image.get_array().shape[:2]
        y = np.linspace(*((top, bottom) if image.origin == "upper" else (bottom, top)), rows)
        grid = np.stack(np.meshgrid(np.linspace(left, right, columns), y), axis=-1)
        yield "shading", place(grid, ax.transData), _shades(image), False
    shapes = [patch for patch in ax.patches if isinstance(patch, Polygon | Rectangle)]
    yield "shapes", *_along([outline(each.get_path(), each.get_transform()) for each in shapes])


def _along(pieces):
    """Points evenly spaced along broken lines."""
    points = np.vstack([np.empty((0, 2)), *(np.vstack([p, [np.nan] * 2]) for p in pieces)])
    steps = np.nan_to_num(np.hypot(*np.diff(points, axis=0).T))
    if not (length := steps.sum()):
        return points, steps, False
    travelled, marks = np.append(0, steps.cumsum()), (np.arange(4001) + 0.5) / 4001 * length
    even = np.column_stack([np.interp(marks, travelled, x) for x in np.nan_to_num(points).T])
    return even, np.full(len(even), length), length > TANGLED


def _dots(points):
    points = points[np.isfinite(points).all(axis=1)]
    return points, np.ones(len(points)), _along([points])[2]


def _shades(picture):
    values = picture.get_array()
    values = values.mean(axis=2).ravel() if values.ndim == 3 else picture.norm(values.ravel())
    return np.nan_to_num(np.ma.filled(values, 0)).clip(0)


def _moments(points, weights) -> list[int]:
    """In hundredths, for i and j from 0 to 3."""
    u, v = np.cos(np.pi * np.arange(4)[:, None] * np.nan_to_num(points).T[:, None])
    return np.rint(100 * (u * weights) @ v.T / weights.sum()).astype(int).ravel()[1:].tolist()


def differences(saved: str, fresh: str) -> list[str]:
    """How the figure sketched in `fresh` differs from the one in `saved`, in words."""
    before, after = json.loads(saved), json.loads(fresh)
    if len(before) != len(after):
        return [f"there were {len(before)} axes, and now there are {len(after)}"]
    return [
        f"axes {number}: {change}"
        for number, panels in enumerate(zip(before, after, strict=True), 1)
        for change in _changes(*panels)
    ]


def _changes(old: dict, new: dict):
    kinds = [[kind for kind, _, _ in panel["curves"]] for panel in (old, new)]
    drift = np.max(np.abs(np.subtract(new["limits"], old["limits"]) / np.diff(old["limits"])))
    loose = old["elastic"] or any(tangled for _, tangled, _ in old["curves"])
    if old["scales"] != new["scales"]:
        yield f"the scales were {old['scales']}, and now are {new['scales']}"
    elif drift > LIMITS[loose]:
        yield f"the limits were {old['limits']}, and now are {new['limits']}"
    elif kinds[0] != kinds[1]:
        yield f"it showed {kinds[0]}, and now shows {kinds[1]}"
    else:
        for number, (was, now) in enumerate(zip(old["curves"], new["curves"], strict=True), 1):
            # Limits that drift move every curve with them, and cos(3πv) has slopes up to 3π.
            allowed = MOMENTS[was[1] or "diagram" in new] + 10 * drift
            if np.abs(np.subtract(was[2], now[2])).max() / 100 > allowed:
                yield f"curve {number} ({was[0]}) has changed"
