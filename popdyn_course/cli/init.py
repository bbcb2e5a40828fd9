"""`popdyn-course init`: a working copy of the course."""

import argparse
from pathlib import Path
from typing import Any

from . import workspace


def add_to(commands: Any) -> None:
    init = commands.add_parser("init", help="copy the course into a folder; nothing is overwritten")
    init.add_argument("dir", type=Path)
    add_copy_options(init)
    init.add_argument(
        "--practice", type=Path, metavar="FILE.py", help="add a sheet of your own problems"
    )
    init.set_defaults(run=run)


def add_copy_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--solutions", action="store_true", help="add the worked homework")
    command.add_argument(
        "--update",
        action="store_true",
        help="bring in newer editions, after moving your copies into the folder earlier/",
    )


def run(arguments: argparse.Namespace) -> None:
    folder = prepare(arguments)
    if arguments.practice:
        from ..classroom.sheet_notebook import hand_out

        files = hand_out(arguments.practice.expanduser(), folder / "exercises")
        print(f"Give your students {files[0]} and {files[1]}, to keep in one folder.")


def prepare(arguments: argparse.Namespace) -> Path:
    """Fill the folder, and list its outdated notebooks or update them. Returns the folder."""
    folder: Path = arguments.dir.expanduser()
    copied, kept = workspace.copy_course(folder, arguments.solutions)
    print(f"Copied {len(copied)} notebooks into {arguments.dir}.")
    if kept:
        print(f"Kept {len(kept)} that were already there (rename one to get a fresh copy).")
    outdated = workspace.outdated(folder)
    if outdated and arguments.update:
        _update(outdated, folder)
    elif outdated:
        print("These have a newer edition:", *outdated, sep="\n  ")
        print(
            "To get them, close them and run this command again with --update.\n"
            f"It first moves your copies, whole, into {folder / 'earlier'}."
        )
    elif arguments.update:
        print("Every notebook is the newest edition.")
    return folder


def _update(outdated: list[Path], folder: Path) -> None:
    shelf = workspace.new_shelf(folder)
    print(f"Moving your copies, whole, into {shelf}:")
    for name in outdated:
        workspace.update(name, folder, shelf)
        print(f"  {name} is updated. Yours is now {shelf / name}")
    print("Your answers and notes are in the moved copies only. Copy across what you need.")
    if any(name.parent.name == "exercises" for name in outdated):
        print(
            "Before you hand in homework or a sheet, check that it is the copy with your answers."
        )
