"""`popdyn-course grade`: mark a folder of homework notebooks."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "grade",
        help="run and mark a folder of homework notebooks",
        description="Run every notebook under DIR and mark its answers. This runs the students' "
        "code with your permissions and is no sandbox: use a spare account or a virtual machine.",
    )
    option = parser.add_argument
    option("dir", type=Path, metavar="DIR", help="the unzipped submissions; they are not changed")
    option(
        "-o", "--output", type=Path, default="grades.csv", metavar="FILE",
        help="the grade file, .csv or .xlsx (default: grades.csv, with pages in grades_feedback)",
    )  # fmt: skip
    option("--overwrite", action="store_true", help="replace the grade file if it exists")
    option(
        "--timeout", type=float, default=60, metavar="SECONDS",
        help="for each notebook; one cell may take half of it (default: 60)",
    )  # fmt: skip
    option("--memory", type=int, default=2048, metavar="MB", help="for each (default: 2048)")
    option("-j", "--jobs", type=int, metavar="N", help="notebooks at once (default: one per core)")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    from ..classroom.grading import grade

    report = grade(
        arguments.dir.expanduser(),
        arguments.output.expanduser(),
        seconds=arguments.timeout,
        megabytes=arguments.memory,
        jobs=arguments.jobs,
        overwrite=arguments.overwrite,
    )
    print(f"Notebooks marked: {len(report.rows)}. Grades: {arguments.output}")
    print(f"Feedback pages: {report.feedback / 'index.html'}")
    if noted := sum(bool(row.note) for row in report.rows):
        print(f"Rows with a note to read: {noted}.")
    if report.skipped:
        print(f"Not marked, because they are not notebooks ({len(report.skipped)}):")
        for name in report.skipped[:20]:
            print(f"  {name!r}")  # repr, so that a name cannot send codes to the terminal
