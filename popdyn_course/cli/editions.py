"""Which edition of a notebook a student's copy began as.

An edition is a digest of the cells' text, so a correction changes it and a run does not. It is
stamped in the notebook's metadata, where it outlives the student's own edits.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

STAMP = "popdyn_edition"


def edition(notebook: dict[str, Any]) -> str:
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def stamped(original: Path) -> bytes:
    """The file, stamped afresh if it has been edited since tools/refresh.py saved it."""
    notebook = json.loads(data := original.read_bytes())
    if notebook["metadata"].get(STAMP) == edition(notebook):
        return data
    notebook["metadata"][STAMP] = edition(notebook)
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()


def is_copy_of(original: Path, copy: Path) -> bool:
    """Whether `copy` began as this edition. Those of release 1.0.0 have no stamp, and did not."""
    newest = edition(json.loads(original.read_bytes()))
    try:
        notebook = json.loads(copy.read_bytes())
        return notebook["metadata"].get(STAMP) == newest or edition(notebook) == newest
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False  # damaged, and --update mends that too
