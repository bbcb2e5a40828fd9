"""Time `popdyn-course grade` and nbgrader on one class, and print the manual's table.

python tests/benchmarks/grading.py [COUNT]

Everyone hands in homework 2, answered. Each marker runs as a lecturer would run it, from a cold
start to the marks and the feedback pages. nbgrader needs the extra test-nbgrader.
"""

import csv
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

import nbformat

from popdyn_course.data.originals import course_folder

GRADE = ["-c", "import sys, popdyn_course.cli as cli; sys.exit(cli.main())", "grade"]
ANSWERS = [
    "length = L_max * (1 - sp.exp(-k * t))",
    "days = np.linspace(0, 50, 101)\nax = figures.panels()\n"
    "ax.plot(days, sp.lambdify(t, length.subs({k: 0.1, L_max: 30}))(days))\n"
    "ax.set(xlabel='age (days)', ylabel='length (cm)');",
    "half_time = float(sp.solve(length - L_max / 2, t)[0].subs(k, 0.1))",
]


def timed(folder, *commands, **environment):
    """Elapsed and CPU seconds. Windows does not report the CPU time of child processes."""
    environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    started, before = time.perf_counter(), sum(os.times()[2:4])
    for words in commands:
        done = subprocess.run(
            [sys.executable, *words], cwd=folder, env=os.environ | environment, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode(errors="replace")
    return time.perf_counter() - started, sum(os.times()[2:4]) - before


def nbgrader(*words):
    return ["-m", "nbgrader", *words]


def make_class(folder, count):
    """nbgrader's release of the homework, with the manual's settings, answered by each student."""
    manual = (Path(__file__).parents[2] / "docs/homework.md").read_text(encoding="utf-8")
    [settings] = re.findall(r"```py\n(.*?)```", manual, re.DOTALL)
    (folder / "nbgrader_config.py").write_text(settings, encoding="utf-8")
    (folder / "source/fish").mkdir(parents=True)
    shutil.copy(course_folder() / "solutions/homework_2.ipynb", folder / "source/fish")
    timed(folder, nbgrader("generate_assignment", "fish"))
    notebook = nbformat.read(folder / "release/fish/homework_2.ipynb", as_version=4)
    blanks = [cell for cell in notebook.cells if "YOUR CODE HERE" in cell.source]
    for student in range(count):
        for cell, answer in zip(blanks, ANSWERS, strict=True):
            cell.source = f"# student {student}\n{answer}"
        (own := folder / f"submitted/s{student:04}/fish").mkdir(parents=True)
        nbformat.write(notebook, own / "homework_2.ipynb")


def marks(path, column):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [float(row[column]) for row in csv.DictReader(file)]


def main(count):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        make_class(folder, count)
        ours = [*GRADE, "submitted", "--homework", "2", "-j", "2", "-o"]
        theirs = [nbgrader(step, "fish") for step in ("autograde", "generate_feedback")]
        times = {
            "`grade`, forking": timed(folder, [*ours, "a.csv"]),
            "`grade`, without forking": timed(folder, [*ours, "b.csv"], POPDYN_NO_FORK="1"),
            "nbgrader": timed(folder, *theirs),
        }
        timed(folder, nbgrader("export"))
        assert marks(folder / "a.csv", "total") == marks(folder / "b.csv", "total") == [3] * count
        assert marks(folder / "grades.csv", "score") == [3] * count
    print(f"| {count} notebooks | elapsed | CPU time | times as fast as nbgrader, by each |")
    print("|---|---|---|---|")
    slow, costly = times["nbgrader"]
    for name, (elapsed, cpu) in times.items():
        ratios = f"{slow / elapsed:.1f}, {costly / cpu if cpu else float('nan'):.1f}"
        print(f"| {name} | {elapsed:.1f} s | {cpu:.1f} s | {ratios} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20)
