import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from popdyn_course.cli import main, workspace
from popdyn_course.data.originals import course_folder

SHIPPED = {
    part: len(list((course_folder() / part).glob("*.ipynb"))) for part in ("notebooks", "exercises")
}


def test_init_copies_lessons_and_exercises_and_solutions_only_on_request(tmp_path):
    folder = tmp_path / "授業 1"
    assert main(["init", str(folder)]) == 0
    assert {p.name: len(list(p.iterdir())) for p in folder.iterdir()} == SHIPPED
    assert SHIPPED["notebooks"] >= 12 and SHIPPED["exercises"] >= 3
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
    assert (
        "Copied 1 " in said and f"Kept {sum(SHIPPED.values()) - 1} " in said and mine.name in said
    )


def test_a_file_in_the_way(tmp_path, capsys):
    (tmp_path / "taken").write_text("mine", encoding="utf-8")
    assert main(["init", str(tmp_path / "taken")]) == 1
    assert "a file is in the way" in capsys.readouterr().err


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"popdyn-course {project['project']['version']}\n"


def test_importing_the_package_and_its_command_is_light():
    code = (
        "import sys, popdyn_course.cli\n"
        "print({'sympy', 'matplotlib', 'scipy', 'jupyterlab'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
