"""A student who follows a hint in sympy, with the notebook's own symbols, reaches the answer."""

from pathlib import Path

import matplotlib as mpl
import nbformat
import pytest

ROOT = Path(__file__).parents[2]
ROUTES = {
    "equal growth": (1, "[answer] = sp.solve(sp.Eq(n0 * R**t, n0 * sp.exp(r * t)).subs(t, 1), R)"),
    "separate the variables": (
        2,
        """
integrated = sp.Eq(sp.integrate(1 / (L_max - L), L), sp.integrate(k, t) + C)
[constant] = sp.solve(integrated.subs({t: 0, L: 0}), C)
[answer] = sp.solve(integrated.subs(C, constant), L)
""",
    ),
}


@pytest.mark.parametrize(("number", "route"), ROUTES.values(), ids=ROUTES)
def test_the_route_of_a_hint_leads_to_the_answer(number, route):
    cells = nbformat.read(ROOT / f"exercises/homework_{number}.ipynb", 4).cells
    setup, names = next(cell.source for cell in cells if cell.cell_type == "code"), {}
    with mpl.rc_context():
        exec(f"{setup}\n{route}", names)
    assert names["check"](f"{number}.1", names["answer"]).correct
