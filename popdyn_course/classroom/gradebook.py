"""The grade file. Instructors' scripts read it, so its columns keep their names and meanings."""

import csv
import io
import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from ..questions.bank.homework import QUESTIONS
from .submissions import SUFFIXES

COLUMNS = ("file", *QUESTIONS, "total", "note")


@dataclass(frozen=True)
class Row:
    """`marks` holds 1 or 0 for each question answered. `page` is below the feedback folder."""

    file: str
    marks: dict[str, int]
    note: str
    page: str

    @property
    def cells(self) -> list[str | int]:
        marks: list[str | int] = [self.marks.get(id, "") for id in QUESTIONS]
        return [_as_text(self.file), *marks, sum(self.marks.values()), self.note]


def _as_text(file: str) -> str:
    """A path that no spreadsheet takes for a formula, and that still leads to the file.

    >>> _as_text("=1+1.ipynb"), _as_text("田中/hw.ipynb")
    ('./=1+1.ipynb', '田中/hw.ipynb')
    """
    risky = re.match(r"[-=+@'\"\s]", unicodedata.normalize("NFKC", file))
    return "./" * bool(risky) + re.sub(r"[\x00-\x1f]", "\ufffd", file)


def check_writable(path: Path, overwrite: bool) -> None:
    """Fail now, and not after the whole class has run."""
    if path.is_dir() or path.name.lower().endswith(SUFFIXES):
        raise ValueError(f"{path} cannot be the grade file. Give a name such as grades.csv.")
    if os.path.lexists(path):
        if not overwrite:
            raise ValueError(f"{path} already exists. Choose another name, or add --overwrite.")
        path.open("ab").close()  # on Windows this fails while Excel has the file open


def write(rows: list[Row], path: Path, overwrite: bool) -> None:
    """An Excel workbook if the name ends in .xlsx, and otherwise CSV."""
    data = _workbook(rows) if path.suffix.lower() == ".xlsx" else _csv(rows)
    check_writable(path, overwrite)
    partial = path.with_name(f".{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _csv(rows: list[Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(COLUMNS)
    # Quotes keep "a;=1+1" whole where Excel splits at semicolons.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(row.cells for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles Japanese names


def _workbook(rows: list[Row]) -> bytes:
    from openpyxl import Workbook

    book, data = Workbook(), io.BytesIO()
    sheet = book.active
    for cells in (COLUMNS, *(row.cells for row in rows)):
        sheet.append([None if cell == "" else cell for cell in cells])
    sheet.title, sheet.freeze_panes, sheet.column_dimensions["A"].width = "grades", "B2", 50
    book.save(data)
    return data.getvalue()
