import subprocess
import sys

import pytest

from popdyn_course.cli import workspace
from popdyn_course.cli import main


@pytest.fixture
def opened(monkeypatch, tmp_path):
    """The folder and flags with which JupyterLab would have been started."""
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        workspace, "open_lab", lambda folder, flags: calls.append((folder.name, flags))
    )
    return calls


def test_init_copies_lessons_and_exercises_and_solutions_only_on_request(tmp_path):
    folder = tmp_path / "授業 1"
    assert main(["init", str(folder)]) == 0
    assert {p.name: len(list(p.iterdir())) for p in folder.iterdir()} == {
        "notebooks": 12,
        "exercises": 3,
    }
    main(["init", str(folder), "--solutions"])
    assert len(list((folder / "solutions").iterdir())) == 3


def test_nothing_is_overwritten_and_what_was_kept_is_said(tmp_path, capsys):
    main(["init", str(tmp_path)])
    mine, lost = tmp_path / workspace.FIRST_LESSON, tmp_path / "exercises/homework_1.ipynb"
    mine.write_text("my work", encoding="utf-8")
    lost.unlink()
    capsys.readouterr()
    main(["init", str(tmp_path)])
    said = capsys.readouterr().out
    assert mine.read_text(encoding="utf-8") == "my work" and lost.exists()
    assert "Copied 1 " in said and "Kept 14 " in said and mine.name in said


def test_a_file_in_the_way(tmp_path, capsys):
    (tmp_path / "taken").write_text("mine", encoding="utf-8")
    assert main(["init", str(tmp_path / "taken")]) == 1
    assert "a file is in the way" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ([], ("my-course", [])),
        (["--port", "8890"], ("my-course", ["--port", "8890"])),
        (["--no-browser", "here", "--port=1"], ("here", ["--no-browser", "--port=1"])),
        (["here", "--solutions", "--browser", "firefox"], ("here", ["--browser", "firefox"])),
        (["--port", "1", "--solutions", "here"], ("here", ["--port", "1"])),
    ],
)
def test_lab_passes_other_flags_on(opened, tmp_path, words, call):
    assert main(["lab", *words]) == 0
    assert opened == [call] and (tmp_path / call[0] / workspace.FIRST_LESSON).exists()


def test_a_users_flag_replaces_ours(tmp_path):
    assert "--ServerApp.ip=127.0.0.1" in workspace.lab_arguments(tmp_path)
    flags = workspace.lab_arguments(tmp_path, ["--ip=::1"])
    assert [flag for flag in flags if "ip=" in flag] == ["--ip=::1"]


def test_saving_keeps_stills_and_leaves_other_widgets_alone():
    outputs = [
        {"data": {workspace.WIDGET: {}, "image/png": "…"}},
        {"data": {workspace.WIDGET: {}}},
        {},
    ]
    workspace.keep_stills({"type": "notebook", "content": {"cells": [{"outputs": outputs}, {}]}})
    assert outputs == [{"data": {"image/png": "…"}}, {"data": {workspace.WIDGET: {}}}, {}]


def test_importing_the_package_and_its_command_is_light():
    code = (
        "import sys, popdyn_course.cli; print({'sympy', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
