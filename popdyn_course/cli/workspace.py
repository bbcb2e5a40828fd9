"""A student's working copy of the course."""

import datetime
import itertools
import os
from collections.abc import Iterator
from pathlib import Path

from ..data.originals import course_folder
from . import editions

FIRST_LESSON = "notebooks/00_start_here.ipynb"
PARTS = ("notebooks", "exercises", "solutions")


def originals(parts: tuple[str, ...] = PARTS) -> Iterator[Path]:
    """The course's notebooks, each as a path inside any copy of the course."""
    for part in parts:
        yield from (Path(part, p.name) for p in sorted((course_folder() / part).glob("*.ipynb")))


def copy_course(target: Path, solutions: bool = False) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks that `target` lacks. Returns the files copied and the files kept."""
    copied: list[Path] = []
    kept: list[Path] = []
    for name in originals(PARTS if solutions else PARTS[:2]):
        _make_folder((target / name).parent)
        (copied if _copy_new(name, target) else kept).append(target / name)
    return copied, kept


def outdated(target: Path) -> list[Path]:
    """The notebooks in `target` that have a newer edition. A link is its owner's affair."""
    return [
        name
        for name in originals()
        if (target / name).is_file()
        and not (target / name).is_symlink()
        and not editions.is_copy_of(course_folder() / name, target / name)
    ]


def new_shelf(target: Path) -> Path:
    """A new, empty folder for earlier copies, so that no update can disturb another's."""
    _make_folder(target / "earlier")
    today = datetime.date.today()
    for number in itertools.count(1):
        shelf = target / "earlier" / (f"{today}" if number == 1 else f"{today}_{number}")
        if not os.path.lexists(shelf):
            break
    shelf.mkdir()
    return shelf


def update(name: Path, target: Path, shelf: Path) -> None:
    """Move a notebook to `shelf`, and only then bring in its new edition."""
    try:
        _make_folder((shelf / name).parent)
        (target / name).rename(shelf / name)
        try:
            _copy_new(name, target)
        finally:
            if not os.path.lexists(target / name):
                (shelf / name).rename(target / name)
    except OSError as error:
        place = shelf if (shelf / name).exists() else target
        raise ValueError(
            f"Could not update {name}: {error.strerror}. Your copy is {place / name}. "
            "Close it if it is open, and run the same command again."
        ) from None


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise ValueError(
            f"Cannot make the folder {folder}: a file is in the way. "
            "Rename it, or choose another folder."
        ) from None


def _copy_new(name: Path, target: Path) -> bool:
    path = target / name
    if os.path.lexists(path):
        return False
    copy = path.open("xb")
    try:
        with copy:
            copy.write(editions.stamped(course_folder() / name))
    except BaseException:
        path.unlink()  # half a notebook is worse than none, which the next run replaces
        raise
    return True
