"""A student's working copy of the course."""

import os
import shutil
from pathlib import Path
from typing import Any

from ..data.originals import course_folder

FIRST_LESSON = "notebooks/00_start_here.ipynb"
WIDGET = "application/vnd.jupyter.widget-view+json"


def copy_course(target: Path, solutions: bool = False) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks that `target` lacks. Returns the files copied and the files kept."""
    copied: list[Path] = []
    kept: list[Path] = []
    for part in ("notebooks", "exercises", *(["solutions"] if solutions else [])):
        try:
            (target / part).mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise ValueError(
                f"Cannot make the folder {target / part}: a file is in the way. "
                "Choose another folder."
            ) from None
        for original in sorted((course_folder() / part).glob("*.ipynb")):
            path = target / part / original.name
            (copied if _copy_new(original, path) else kept).append(path)
    return copied, kept


def _copy_new(original: Path, path: Path) -> bool:
    try:
        copy = path.open("xb")  # fails if anything is there, even a broken link
    except OSError:
        if os.path.lexists(path):
            return False
        raise
    try:
        with copy, original.open("rb") as source:
            shutil.copyfileobj(source, copy)
    except BaseException:
        path.unlink()  # half a notebook would be kept for ever after
        raise
    return True


def keep_stills(model: dict[str, Any], **_: Any) -> None:
    """Before a notebook is saved, reduce each explorer to its still picture.

    Sliders live in a running kernel. Saved without it, they would reopen as a widget error.
    """
    if model.get("type") == "notebook":
        for cell in model["content"].get("cells", []):
            for output in cell.get("outputs", []):
                if "image/png" in output.get("data", {}):
                    output["data"].pop(WIDGET, None)
