"""Find the notebooks in a download, and read their cells."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..data.encoding import decoded

SUFFIXES = (".ipynb", ".ipynb.json", ".ipynb.txt")  # browsers add the last two
MAX_BYTES = 200 * 2**20


@dataclass(frozen=True)
class Cell:
    """`pictures` are those pasted into a text cell, each as {media type: base64}."""

    is_code: bool
    source: str
    pictures: tuple[dict[str, str], ...] = ()


def find(folder: Path) -> tuple[list[Path], list[Path]]:
    """The notebooks under `folder` and the other files, without what Jupyter and macOS leave."""

    def refuse(error: OSError) -> None:
        raise error  # a folder that we cannot open must not look like a student who sent nothing

    notebooks: list[Path] = []
    others: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = set(folders) - {".ipynb_checkpoints", "__MACOSX", ".git", ".venv"}
        others += [Path(parent, name) for name in folders if Path(parent, name).is_symlink()]
        for name in names:
            if not name.startswith(("._", ".DS_Store")):
                (notebooks if name.lower().endswith(SUFFIXES) else others).append(
                    Path(parent, name)
                )
    return sorted(notebooks), sorted(others)


def name_of(path: Path, folder: Path) -> str:
    """The path below `folder`. A zip from Japanese Windows leaves names in Shift JIS."""
    return "/".join(decoded(os.fsencode(part))[0] for part in path.relative_to(folder).parts)


def _text(lines: Any) -> str:
    return "".join(lines or "").replace("\r\n", "\n").encode("utf-8", "replace").decode("utf-8")


def read(path: Path) -> tuple[list[Cell], list[str]]:
    """The cells, and notes for the instructor. Saved outputs and metadata are never looked at."""
    if not path.is_file() or not 0 < path.stat().st_size <= MAX_BYTES:
        raise ValueError("the file is empty, missing or over 200 MB")
    text, guess = decoded(path.read_bytes())
    try:
        notebook = json.loads(text, strict=False)
        cells = [
            Cell(
                cell["cell_type"] == "code",
                _text(cell.get("source")),
                tuple(
                    {kind: _text(data) for kind, data in picture.items()}
                    for picture in (cell.get("attachments") or {}).values()
                ),
            )
            for cell in notebook["cells"]
        ]
    except json.JSONDecodeError as error:
        raise ValueError(f"corrupt or not a notebook (bad JSON at line {error.lineno})") from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("corrupt or not a notebook (no cells in notebook format 4)") from None
    return cells, [f"not valid Unicode, so read as {guess}"] if guess else []
