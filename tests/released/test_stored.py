"""What people made with release 1.0.0 still holds. That release wrote the files beside this one."""

import csv
import inspect
import json
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import popdyn_course
from popdyn_course import homework
from popdyn_course.homework import kinds

HERE = Path(__file__).parent


def command(*words):
    program = [sys.executable, "-c", "from popdyn_course.cli import main; raise SystemExit(main())"]
    return subprocess.run([*program, *words], capture_output=True, check=True).stdout


def marks(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def test_homework_that_was_handed_out_gets_the_same_marks(tmp_path):
    command("grade", HERE / "submissions", "-o", tmp_path / "now.csv", "--timeout", "600", "-j1")
    then, now = marks(HERE / "grades.csv"), marks(tmp_path / "now.csv")
    assert list(now) == list(then)
    for file, row in then.items():
        del row["note"]  # its wording is free to change
        assert {column: now[file][column] for column in row} == row


def test_fit_prints_the_same_json():
    then = json.loads((HERE / "fit.json").read_text(encoding="utf-8"))
    now = json.loads(command("fit", HERE / "culture.csv", "--fix", "K=500", "--json"))
    assert popdyn_course.ODE({"n": now["model"].split("=")[-1]}).equations == (
        popdyn_course.ODE({"n": then.pop("model").split("=")[-1]}).equations
    )
    for key, value in then.items():
        is_numeric = isinstance(value, dict | float)
        assert now[key] == (pytest.approx(value, rel=1e-4) if is_numeric else value), key


def test_functions_and_methods_take_the_released_arguments():
    """arguments.json has those that may be given by position, then "*", then those only by name."""
    lost = []
    for name, released in json.loads((HERE / "arguments.json").read_text("utf-8")).items():
        start = homework if name.startswith("kinds") else popdyn_course
        signature = inspect.signature(reduce(getattr, name.split("."), start))
        ordered, named = (part.split() for part in released.split("*"))
        in_place = list(signature.parameters)[: len(ordered)] == ordered
        try:
            signature.bind(*ordered, **dict.fromkeys(named))
        except TypeError:
            in_place = False
        if not in_place:
            lost.append(f"{name}({released}) is now {signature}")
    assert lost == []


def test_a_lecturers_own_questions_judge_as_they_did():
    def is_right(question, answer):
        return question.fault(question.read(answer)) is None

    for question, right, wrong in [
        (kinds.Number("sqrt(1600)", hint="Try again.", mistakes={"160": "Stable."}), "40", 160),
        (kinds.Numbers(["1", "2"], ordered=True), [1, 2], [2, 1]),
        (kinds.Formula("r*K/4"), "K r/4", "K r/2"),
        (kinds.Choice("stable", options=["stable", "unstable"]), "Stable", "unstable"),
        (kinds.Satisfies(lambda x: None if x > 3 else "Too small.", reader=float), 4, 2),
    ]:
        assert is_right(question, right) and not is_right(question, wrong), question
