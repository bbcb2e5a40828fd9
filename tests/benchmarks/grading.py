"""Time `popdyn-course grade` on a class. The target is 100 submissions in 5 minutes on two cores.

python tests/benchmarks/grading.py [COUNT]

The class hands in the three worked solutions in turn. With their "going further" parts, these do
more than a student would.
"""

import csv
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from popdyn_course.cli import main as command
from popdyn_course.data.originals import course_folder

FULL_MARKS = {1: 2, 2: 3, 3: 2}


def main(count):
    numbers = [1 + student % 3 for student in range(count)]
    with tempfile.TemporaryDirectory() as scratch:
        folder, output = Path(scratch, "class"), Path(scratch, "grades.csv")
        for student, number in enumerate(numbers):
            (own := folder / f"学生 {student:04}").mkdir(parents=True)
            shutil.copy(course_folder() / f"solutions/homework_{number}.ipynb", own)
        started, before = time.perf_counter(), sum(os.times()[:4])
        assert command(["grade", str(folder), "-o", str(output), "--jobs", "2"]) == 0
        seconds, cpu = time.perf_counter() - started, sum(os.times()[:4]) - before
        with output.open(encoding="utf-8-sig", newline="") as file:
            rows = [(int(row["total"]), row["note"]) for row in csv.DictReader(file)]
    assert rows == [(FULL_MARKS[number], "") for number in numbers], rows
    print(f"{count} submissions, two at a time, all with full marks: {seconds:.0f} s")
    if sys.platform != "win32":  # Windows does not report the time of child processes
        print(f"CPU time: {cpu:.0f} s, or {cpu / count:.1f} s each")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
