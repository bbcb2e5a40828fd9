"""A student's working copy of the course, and JupyterLab opened on it."""

import os
import shutil
import sys
from collections.abc import Sequence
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


def lab_arguments(folder: Path, extra: Sequence[str] = ()) -> list[str]:
    """JupyterLab's flags. Its own defaults keep the token on; a flag in `extra` replaces ours."""
    ours = {
        "ServerApp.root_dir": str(folder.resolve()),
        "ServerApp.ip": "127.0.0.1",
        "LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
        "LabApp.news_url": "None",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        # No news pop-up, and no scrolling past the end, which lets a slide slip off the screen.
        "LabApp.app_settings_dir": str(Path(__file__).parent / "lab_settings"),
        "FileContentsManager.pre_save_hook": f"{__name__}.{keep_stills.__name__}",
    }
    aliases = {"ip": "ServerApp.ip", "notebook-dir": "ServerApp.root_dir"}
    given = {flag.lstrip("-").partition("=")[0] for flag in extra if flag.startswith("-")}
    given |= {aliases[flag] for flag in given & aliases.keys()}
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "allow-root" not in given:
        ours["ServerApp.allow_root"] = "True"
    return [f"--{name}={value}" for name, value in ours.items() if name not in given] + list(extra)


def open_lab(folder: Path, extra: Sequence[str] = ()) -> None:
    """Run JupyterLab on `folder` until it is stopped."""
    from jupyterlab.labapp import LabApp

    # A "python3" kernel that another installation left in the home folder lacks this package.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    sys.argv[1:] = arguments = lab_arguments(folder, extra)
    LabApp.launch_instance(arguments)
