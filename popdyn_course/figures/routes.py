"""Where a diagram's arrows and labels go. All lengths are in points.

Each arrow has a list of possible routes, plainest first. In turn, each takes the route and the
place for its label that cost least, given where the others are now.
"""

import itertools
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .._solvers.system import Array

SIDES = {"left": (-1, 0), "right": (1, 0), "above": (0, 1), "below": (0, -1)}
COLLISION = 1000.0  # the cost of hiding something; a crossing costs about 50, and a detour less
Options = Iterable[tuple[float, Array]]  # an arrow's possible routes, each after its cost


@dataclass(frozen=True)
class Rectangle:
    centre: Array
    size: Array

    def covers(self, points: Array, margin: float) -> Any:
        return (np.abs(points - self.centre) < self.size / 2 + margin).all(axis=-1)

    def meets(self, other: "Rectangle") -> bool:
        return bool((np.abs(other.centre - self.centre) < (self.size + other.size) / 2 + 3).all())


@dataclass(frozen=True)
class Arrow:
    """An end is a box's name, a side, "" for any side or, for a head, another arrow's number."""

    tail: str
    head: str | int
    dashed: bool


@dataclass(frozen=True)
class Route:
    points: Array
    label: Rectangle
    cost: float


def route(arrows: list[Arrow], labels: list[Array], boxes: dict[str, Rectangle]) -> list[Route]:
    """A route for each arrow, given the size of its label."""

    def reach(i: int) -> float:
        ends = [boxes[end].centre for end in (arrows[i].tail, arrows[i].head) if end in boxes]
        return float(np.hypot(*(ends[0] - ends[-1]))) or np.inf

    chosen: dict[int, Route] = {}

    def choose(i: int, options: Options, ignoring: Collection[int] = ()) -> None:
        others = [other for j, other in chosen.items() if j != i and j not in ignoring]
        chosen[i] = _cheapest(options, labels[i], list(boxes.values()), others)

    def options(i: int) -> Options:
        return _options(i, labels[i], arrows, boxes, chosen)

    influenced = [arrow.head for arrow in arrows]
    order = sorted(range(len(arrows)), key=lambda i: (reach(i), i not in influenced))
    for i in [i for i in order if not arrows[i].dashed] * 2:
        choose(i, options(i))
    for i in [i for i in order if arrows[i].dashed] * 2:
        # An influence from a third box goes first: the flow's label and its return make way.
        j = arrows[i].head
        ends = {arrows[j].tail, arrows[j].head} if isinstance(j, int) else {arrows[i].tail}
        between = [k for k in order if {arrows[k].tail, arrows[k].head} == ends]
        yielding = [] if arrows[i].tail in ends else between
        choose(i, options(i), ignoring=yielding)
        for k in yielding:
            choose(k, [(0, chosen[k].points)] if k in influenced else options(k))
    return [chosen[i] for i in range(len(arrows))]


def _options(
    i: int,
    label: Array,
    arrows: list[Arrow],
    boxes: dict[str, Rectangle],
    chosen: dict[int, Route],
) -> Options:
    tail, head = arrows[i].tail, arrows[i].head
    if isinstance(head, int):
        flow = chosen[head].points
        yield from _between(boxes[tail], Rectangle(flow[len(flow) // 2], np.full(2, 3.0)), 0)
    elif tail not in boxes:
        for cost, points in _outwards(boxes[head], tail or "left above below right", label):
            yield cost, points[::-1]
    elif head not in boxes:
        yield from _outwards(boxes[tail], head or "right below above left", label)
    elif tail == head:
        yield from _loops(boxes[tail])
    else:
        # Two ways run side by side, unless an influence must reach one of them.
        pair = {j for j, other in enumerate(arrows) if {other.tail, other.head} == {head, tail}}
        parallel = len(pair) > 1 and not any(other.head in pair for other in arrows)
        yield from _between(boxes[tail], boxes[head], 8 * parallel)


def _outwards(box: Rectangle, sides: str, label: Array) -> Options:
    for (rank, side), shift in itertools.product(enumerate(sides.split()), (0, 0.3, -0.3)):
        out = np.array(SIDES[side])
        start = box.centre + box.size * (out / 2 + shift * out[::-1])
        end = start + out * max(44, np.abs(out) @ label + 26)
        yield 5 * rank + 100 * abs(shift), _curve([start, start, end, end], box)


def _loops(box: Rectangle) -> Options:
    for rank, side in enumerate(("below", "above", "right", "left")):
        out = np.array(SIDES[side])
        middle, across = box.centre + out * box.size / 2, out[::-1]
        corners = [(0, 9), (42, 34), (42, -34), (0, -9)]
        yield 20 * rank, _curve([middle + a * out + b * across for a, b in corners], box)


def _between(tail: Rectangle, head: Rectangle, aside: float) -> Options:
    """The straight line, and then ever higher arcs that leave and arrive at several places."""
    a, b = tail.centre, head.centre
    along = (b - a) / (length := np.hypot(*(b - a)) or 1.0)
    right = np.array([along[1], -along[0]])
    yield 0, _curve(np.array([a, a, b, b]) - aside * right, tail, head)
    upper = right if (right[1], right[0]) > (0, 0) else -right
    for height in range(40, 260, 18):
        for side, shift in itertools.product((upper, -upper), (0.3, 0, -0.3)):
            start = a + side * (np.abs(side) @ tail.size) / 4
            end = b + (side / 4 - shift * along) * head.size
            lean = along * (0.08 * length if length > 150 else 0)
            corners = [start, start + height * side + lean, end + height * side - lean, end]
            flat = max(0, 0.16 * length - height)
            cost = 20 + height / 5 + flat / 2 + length / 20 * (side is not upper) - 4 * shift
            yield cost, _curve(corners, tail, head)


def _curve(corners: Array | list[Array], *ends: Rectangle) -> Array:
    """Evenly spaced points of a cubic Bézier curve, without those inside the boxes at its ends."""
    t = np.linspace(0, 1, 60)[:, None]
    points = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ corners
    travelled = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    even = np.arange(0, travelled[-1], 1.0)
    points = np.column_stack([np.interp(even, travelled, x) for x in points.T])
    return points[~np.any([box.covers(points, 1.5) for box in ends], axis=0)]


def _cheapest(options: Options, size: Array, boxes: list[Rectangle], others: list[Route]) -> Route:
    solid = boxes + [other.label for other in others if other.label.size.any()]
    lines = np.vstack([np.empty((0, 2)), *(other.points[::2] for other in others)])
    nearest = KDTree(lines).query
    best = Route(np.empty((0, 2)), Rectangle(np.zeros(2), size), np.inf)
    for cost, points in options:
        if cost >= best.cost or len(points) < 12:
            continue
        cost += COLLISION * sum(thing.covers(points[8:-8], 3).any() for thing in solid)
        cost += COLLISION * sum(thing.covers(points, 1).any() for thing in solid)
        cost += 2.5 * np.isfinite(nearest(points, distance_upper_bound=8)[0]).sum()
        for extra, label in _label_places(points, size):
            if cost + extra < best.cost and size.any():
                extra += COLLISION * sum(label.meets(thing) for thing in solid)
                extra += COLLISION * (label.covers(lines, 3).any() or label.covers(points, 2).any())
                extra += 30 * label.covers(lines, 9).any()  # it might be read as another's label
            if cost + extra < best.cost:
                best = Route(points, label, cost + extra)
    return best


def _label_places(points: Array, size: Array) -> Iterator[tuple[float, Rectangle]]:
    """Beside the arrow: best at its middle, outside its bend, and above or to the right."""
    bulge = points[len(points) // 2] - (points[0] + points[-1]) / 2
    for share, sign in itertools.product((0.5, 0.35, 0.65, 0.2, 0.8), (1, -1)):
        i = int(share * len(points))
        dx, dy = points[i + 1] - points[i - 1]
        normal = np.array([-dy, dx]) / np.hypot(dx, dy)
        normal *= sign * (np.sign(normal @ (bulge + [0.5, 2])) or 1)
        centre = points[i] + normal * 5 + np.clip(3 * normal, -1, 1) * size / 2
        remote = np.hypot(*(centre - points[i])) - min(size) / 2
        yield 40 * abs(share - 0.5) + 3 * (sign < 0) + remote / 5, Rectangle(centre, size)
