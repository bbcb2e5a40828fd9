"""`popdyn-course init` and `popdyn-course lab`: a working copy of the course."""

import argparse
from pathlib import Path
from typing import Any

from . import workspace


def add_to(commands: Any) -> None:
    lab = commands.add_parser(
        "lab",
        help="copy the course into a folder and open it in JupyterLab",
        epilog="Other flags, such as --port 8890 or --no-browser, go to JupyterLab.",
    )
    lab.add_argument("dir", nargs="?", default="my-course", type=Path, help="default: my-course")
    lab.set_defaults(run=_lab)
    init = commands.add_parser("init", help="copy the course into a folder; nothing is overwritten")
    init.add_argument("dir", type=Path)
    init.set_defaults(run=_init)
    for command in (lab, init):
        command.add_argument("--solutions", action="store_true", help="add the worked homework")


def split_lab_flags(words: list[str]) -> tuple[list[str], list[str]]:
    """Our words and JupyterLab's. In `lab --port 8890`, 8890 is not the folder."""
    switches = ("--no-browser", "--allow-root", "--debug", "-y")
    ours: list[str] = []
    theirs: list[str] = []
    for before, word in zip(["", *words], words, strict=False):
        is_value = theirs[-1:] == [before] and before.startswith("-") and "=" not in before
        if word in ("--solutions", "-h", "--help"):
            ours.append(word)
        elif word.startswith("-") or (is_value and before not in switches):
            theirs.append(word)
        else:
            ours.append(word)
    return ours, theirs


def _init(arguments: argparse.Namespace) -> None:
    copied, kept = workspace.copy_course(arguments.dir.expanduser(), arguments.solutions)
    print(f"Copied {len(copied)} notebooks into {arguments.dir}.")
    if kept:
        print(f"Kept {len(kept)} that were already there (rename one to get a fresh copy):")
        print("".join(f"  {path}\n" for path in kept), end="", flush=True)


def _lab(arguments: argparse.Namespace) -> None:
    _init(arguments)
    workspace.open_lab(arguments.dir.expanduser(), arguments.passed_on)
