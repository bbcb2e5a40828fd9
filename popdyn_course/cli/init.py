"""`popdyn-course init`: a working copy of the course."""

import argparse
from pathlib import Path
from typing import Any

from . import workspace


def add_to(commands: Any) -> None:
    init = commands.add_parser("init", help="copy the course into a folder; nothing is overwritten")
    init.add_argument("dir", type=Path)
    init.add_argument("--solutions", action="store_true", help="add the worked homework")
    init.add_argument(
        "--practice", type=Path, metavar="FILE.py", help="add a sheet of your own problems"
    )
    init.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    copied, kept = workspace.copy_course(arguments.dir.expanduser(), arguments.solutions)
    print(f"Copied {len(copied)} notebooks into {arguments.dir}.", flush=True)
    if kept:
        print(f"Kept {len(kept)} that were already there (rename one to get a fresh copy):")
        print("".join(f"  {path}\n" for path in kept), end="", flush=True)
    if arguments.practice:
        from ..classroom.sheet_notebook import hand_out

        files = hand_out(arguments.practice.expanduser(), arguments.dir.expanduser() / "exercises")
        print(f"Give your students {files[0]} and {files[1]}, to keep in one folder.")
