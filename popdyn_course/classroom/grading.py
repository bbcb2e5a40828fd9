"""Mark a folder of notebooks: a grade file, and a feedback page for each."""

import hashlib
import os
import tempfile
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from ..questions.checking import mark
from . import gradebook, pages, running, submissions
from .gradebook import Row


@dataclass(frozen=True)
class Report:
    """The rows written, where the pages are, and the files that were not notebooks."""

    rows: list[Row]
    feedback: Path
    skipped: list[str]


def grade(
    folder: Path,
    output: Path,
    *,
    seconds: float = 60,
    megabytes: int = 2048,
    jobs: int | None = None,
    overwrite: bool = False,
) -> Report:
    """Run every notebook under `folder`, and judge its answers here, outside its process."""
    jobs = _cores() if jobs is None else jobs
    if not (0 < seconds <= 86400 and megabytes >= 512 and jobs >= 1):
        raise ValueError("Give --timeout 1 to 86400, --memory 512 or more, and --jobs 1 or more.")
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder. Give the folder of the unzipped submissions.")
    notebooks, others = submissions.find(folder)
    if not notebooks:
        raise ValueError(f"There is no notebook (.ipynb) under {folder}. Unzip any zip files.")
    gradebook.check_writable(output, overwrite)
    feedback = output.with_name(f"{output.stem}_feedback")
    feedback.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory(prefix="popdyn-", ignore_cleanup_errors=True) as scratch:
        session = running.Session(Path(scratch), seconds, megabytes)
        with closing(_outcomes(notebooks, session, jobs)) as outcomes:
            rows = {
                path: _record(submissions.name_of(path, folder), outcome, feedback)
                for path, outcome in tqdm(outcomes, "Marking", len(notebooks), unit="notebook")
            }
    table = [rows[path] for path in notebooks]
    _write(feedback / "index.html", pages.index(table))
    gradebook.write(table, output, overwrite)
    ours = {output.resolve(), feedback.resolve()}
    skipped = [p for p in others if ours.isdisjoint([p.resolve(), *p.resolve().parents])]
    return Report(table, feedback, [submissions.name_of(path, folder) for path in skipped])


def _outcomes(
    notebooks: list[Path], session: running.Session, jobs: int
) -> Generator[tuple[Path, running.Outcome], None, None]:
    """Each as it finishes. Closing this, as Ctrl+C does, ends the runs still going."""
    pool = ThreadPoolExecutor(jobs)
    try:
        paths = {pool.submit(running.run, path, session): path for path in notebooks}
        for done in as_completed(paths):
            error = done.exception()
            failed = running.Outcome(notes=[f"could not be run: {type(error).__name__}"])
            yield paths.pop(done), failed if error else done.result()
    finally:
        session.stop.set()
        pool.shutdown(cancel_futures=True)


def _record(name: str, outcome: running.Outcome, feedback: Path) -> Row:
    verdicts = {id: mark(id, reading) for id, reading in outcome.readings.items()}
    marks = {id: int(verdict.correct) for id, verdict in verdicts.items()}
    doubts = [
        f"{id} could not be judged: mark it by hand"
        for id, verdict in verdicts.items()
        if verdict.verdict == "unjudged"
    ]
    row = Row(name, marks, "; ".join([*outcome.notes, *doubts]), f"{name}.html")
    page = pages.page(row, outcome, verdicts)
    try:
        _write(feedback / row.page, page)
    except (OSError, UnicodeError):  # the name has become too long for this file system
        row = Row(name, marks, row.note, f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.html")
        _write(feedback / row.page, page)
    return row


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", errors="replace")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
