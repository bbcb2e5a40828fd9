"""The code of release 1.0.0's lessons, solutions and manual runs unchanged on this package.

Each file in calls/ lists the code of one notebook or page, with folded solutions pasted in, and
what `replay` saw when release 1.0.0 ran it. Never record these again from a later package.
Wording and the form of a formula may change. Numbers, values of formulas and verdicts may not.
"""

import ast
import contextlib
import io
import json
import re
import warnings
import zlib
from decimal import Decimal
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import sympy as sp
from matplotlib.figure import Figure

import popdyn_course

CALLS = sorted(Path(__file__).parent.glob("calls/*.json"))
NUMBER = re.compile(r"(?<![\w.^])(?<!\*\*)-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def execute(code, names):
    """Run a cell, and return the value of its last line as a notebook would."""
    tree = ast.parse(code)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "<cell>", "exec"), names)
    return eval(compile(ast.Expression(last.value), "<cell>", "eval"), names) if last else None


def values_of(result):
    """The formulas in a result, each at one arbitrary point that depends on its symbols' names."""
    if isinstance(result, dict):
        result = list(result.values())
    if isinstance(result, list | tuple | sp.MatrixBase):
        return [value for part in result for value in values_of(part)]
    if not isinstance(result, sp.Expr):
        return []
    point = {x: 0.5 + zlib.crc32(str(x).encode()) / 2**32 for x in result.free_symbols}
    try:
        value = complex(result.subs(point))
    except (TypeError, ValueError):  # it holds an unknown function
        return []
    return [f"{part:.6g}" for part in (value.real, value.imag) if 1e-9 < abs(part) < 1e300]


def replay(cells, patch):
    """For each cell in turn: the numbers that it shows, its verdicts and its warnings."""
    names, verdicts, check = {"__name__": "__main__"}, {}, popdyn_course.check

    def quiet_check(question, *answer):
        with contextlib.redirect_stdout(io.StringIO()):
            feedback = check(question, *answer)
        verdicts[question] = bool(feedback.correct)
        return feedback

    patch.setattr(popdyn_course, "check", quiet_check)
    patch.setattr(plt, "show", lambda: plt.close("all"))
    for method in ("draw", "draw_artist"):  # figures are built, but nobody is there to see pixels
        patch.setattr(Figure, method, lambda *_: None)
    for code in cells:
        verdicts.clear()
        with (
            contextlib.redirect_stdout(io.StringIO()) as printed,
            warnings.catch_warnings(record=True, action="always") as caught,
        ):
            result = execute(code, names)
        plt.close("all")
        assert getattr(result, "error", None) is None, code
        shown = "" if verdicts else repr(result)
        decimals = [x for x in NUMBER.findall(shown) if "." in x]
        yield {
            "numbers": NUMBER.findall(printed.getvalue()) + decimals + values_of(result),
            "verdicts": dict(verdicts),
            "warnings": [str(w.message) for w in caught if a_student_sees(w)],
        }


def a_student_sees(warning):
    hidden = DeprecationWarning | PendingDeprecationWarning | ResourceWarning
    return warning.filename == "<cell>" or not issubclass(warning.category, hidden)


def missing(released, now):
    """The released numbers that no number now matches to the last digit shown, or to 1e-6."""

    def matches(old, new):
        digit = 10.0 ** Decimal(old).as_tuple().exponent
        return float(new) == pytest.approx(float(old), rel=1e-6, abs=0.51 * digit)

    return [old for old in released if not any(matches(old, new) for new in now)]


@pytest.mark.parametrize("path", CALLS, ids=lambda path: path.stem)
def test_released_code_gives_the_released_results(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads(path.read_text(encoding="utf-8"))
    with plt.rc_context():
        for then, now in zip(cells, replay([c["code"] for c in cells], monkeypatch), strict=True):
            assert not missing(then.get("numbers", []), now["numbers"]), (then["code"], now)
            assert now["verdicts"] == then.get("verdicts", {}), then["code"]
            assert len(now["warnings"]) <= len(then.get("warnings", [])), (then["code"], now)


def test_a_changed_number_is_noticed_and_a_changed_form_is_not():
    assert missing(["0.547", "198", "-2.5"], ["0.54712", "199", "2.5"]) == ["198", "-2.5"]
    K, a, r = sp.symbols("K a r")
    assert values_of(K * (r - a) / r) == values_of(K * (1 - a / r)) != values_of(K * (1 + a / r))
