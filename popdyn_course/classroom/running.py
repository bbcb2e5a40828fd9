"""Run one submission in a process and a scratch folder of its own. This is no sandbox."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

import sympy

from ..questions.bank.homework import QUESTIONS
from . import submissions

START_SECONDS = 120  # for Python and IPython to load, which is not the student's time
ENVIRONMENT = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PIP_NO_INDEX": "1",  # a forgotten %pip install should not fetch anything
    "MALLOC_ARENA_MAX": "2",  # reserved address space counts towards the memory limit
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}
_CAUSES = {
    "KeyboardInterrupt": "timed out (an endless loop?)",
    "EOFError": "waited for input()",
    "MemoryError": "ran out of memory",
}


@dataclass(frozen=True)
class Outcome:
    """What a notebook did: each finished cell's result by index, and the last reading by id."""

    cells: list[submissions.Cell] = field(default_factory=list)
    results: dict[int, dict[str, Any]] = field(default_factory=dict)
    readings: dict[str, dict[str, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Session:
    """What all the runs of one class share. Setting `stop` ends them."""

    scratch: Path
    seconds: float
    megabytes: int
    stop: threading.Event = field(default_factory=threading.Event)


def run(path: Path, session: Session) -> Outcome:
    """Whatever goes wrong becomes a note, and the answers given until then are kept."""
    try:
        cells, notes = submissions.read(path)
    except (ValueError, OSError) as error:
        return Outcome(notes=[f"cannot be read: {getattr(error, 'strerror', error)}"])
    code = {i: cell.source for i, cell in enumerate(cells) if cell.is_code and cell.source.strip()}
    with tempfile.TemporaryDirectory(dir=session.scratch, ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        job = {"cells": [*code.items()], "seconds": session.seconds, "megabytes": session.megabytes}
        (folder / "job.json").write_text(json.dumps(job), encoding="utf-8")
        (folder / "work").mkdir()
        shutil.copyfile(path, folder / "work" / "submission.ipynb")
        timed_out = _supervise(folder, session)
        results = {i: found for i in code if (found := _load(folder / f"cell-{i}.json"))}
        readings = {id: found for id in QUESTIONS if (found := _load(folder / f"answer-{id}.json"))}
    notes += _notes(results)
    if unfinished := [i for i in code if i not in results]:
        cause = f"timed out after {session.seconds:g} s" if timed_out else "the kernel died"
        notes.append(f"{cause} in cell {unfinished[0] + 1}, so later cells did not run")
    if not readings and not notes:
        notes.append("no homework answer was given to check")
    return Outcome(cells, results, readings, notes)


def _environment(folder: Path, session: Session) -> dict[str, str]:
    own = dict.fromkeys(("IPYTHONDIR", "TMPDIR", "TEMP", "TMP"), str(folder))
    if not Path(cache_from_source(sympy.__file__)).exists():
        # Where Python cannot keep its bytecode, compiling the libraries takes most of each run.
        own |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(session.scratch / "pyc")}
    return {**os.environ, **ENVIRONMENT, **own}


def _supervise(folder: Path, session: Session) -> bool:
    """Run the worker, and end it and its children. Returns whether it ran out of time."""
    process = subprocess.Popen(
        [sys.executable, "-m", f"{__package__}.worker", folder],
        cwd=folder / "work",
        env=_environment(folder, session),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    deadline, ready = time.monotonic() + START_SECONDS, False
    try:
        while (
            process.poll() is None and time.monotonic() < deadline and not session.stop.wait(0.02)
        ):
            if not ready and (ready := (folder / "ready.json").exists()):
                deadline = time.monotonic() + session.seconds
        return process.poll() is None
    finally:
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        process.kill()
        process.wait()


def _load(path: Path) -> dict[str, Any]:
    """The student's code could reach this file, so anything but a JSON object counts as nothing."""
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and isinstance(found := json.loads(path.read_bytes()), dict):
            return found
    return {}


def _notes(results: dict[int, dict[str, Any]]) -> list[str]:
    """One note for each kind of error. Its message is the student's text, so it stays out."""
    places: dict[str, list[str]] = {}
    for index, result in results.items():
        if error := str(result.get("error", "")):
            name = error[:40] if error.isidentifier() else "an error"
            places.setdefault(_CAUSES.get(error, f"raised {name}"), []).append(str(index + 1))
    notes = []
    for cause, cells in places.items():
        listed = ", ".join(cells[:5]) + " and more" * (len(cells) > 5)
        notes.append(f"{'cells' if len(cells) > 1 else 'cell'} {listed} {cause}")
    if any(result.get("replaced") for result in results.values()):
        notes.append("check was redefined, and answers given to the new one do not count")
    return notes
