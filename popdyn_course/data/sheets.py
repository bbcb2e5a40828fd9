"""Turn a text file or a workbook into numbered rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from .cells import Cell, is_missing, is_value
from .encoding import decoded

MAX_BYTES, MAX_UNPACKED, MAX_ROWS = 20_000_000, 100_000_000, 1_000_000
LOOK = 300  # the table must begin within this many rows
SPACES = {"  ": r"[ \u3000]{2,}|\u3000", " ": r"[ \t\u3000]+(?![(\[ ])"}
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, and notes on our guesses. A workbook has no `separator`."""

    rows: list[Row]
    separator: str
    notes: list[str]


def option(name: str, value: Any = "...") -> str:
    """An option as it is written in Python and on the command line."""
    return f"{name}={value!r} (--{name} {value})".replace("'...'", "...")


def is_data(cells: list[Cell]) -> bool:
    """Whether a row has a value, and beside it a second one or a mark like NA."""
    values, gaps = sum(map(is_value, cells)), any(cell and is_missing(cell) for cell in cells)
    return values + gaps >= 2 and not is_comment(cells)


def is_comment(cells: list[Cell]) -> bool:
    return str(cells[0]).startswith(("#", "```")) and not is_missing(cells[0])


def read_sheet(path: Path, encoding: str | None, sheet: str | None, skip: int) -> Sheet:
    """The file's cells. What kind of file it is comes from its contents, not from its name."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    _limit(len(raw), MAX_BYTES, "bytes")
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(raw, sheet, skip)
    text, notes = _text(raw, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    _limit(text.count("\n"), MAX_ROWS, "rows")
    lines = text.split("\n")[skip:]
    merits = {mark: _merit(lines[:LOOK], mark) for mark in [*"\t;|,，、", *SPACES]}
    separator = max(merits, key=merits.__getitem__)
    if separator == "," and merits[","] == merits[" "] and merits[","][0]:
        raise ValueError(
            "In rows like 0,5 123,4 either the commas or the spaces may separate the cells. "
            "Add a first row of names, separated in the same way."
        )
    return Sheet(list(_split(lines, separator, skip)), separator, notes)


def _limit(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(
            f"It is too large: the limit is {limit:,} {what}. Save only what you need."
        )


def _text(raw: bytes, encoding: str | None) -> tuple[str, list[str]]:
    try:
        text, guess = (raw.decode(encoding), "") if encoding else decoded(raw)
    except (UnicodeError, LookupError):
        text, guess = "\0", ""
    if "\0" in text:
        raise ValueError(
            f"It cannot be read as {encoding or 'plain'} text. Save it as CSV or xlsx, or name its "
            f"encoding with {option('encoding', 'cp932')}."
        )
    note = f"Read as {guess}; if the names look wrong, give {option('encoding')}."
    return text, [note] if guess else []


def _split(lines: Iterable[str], separator: str, skip: int = 0) -> Iterator[Row]:
    if separator in SPACES:
        gap = re.compile(SPACES[separator] + r'(?=[^"]*(?:"[^"]*"[^"]*)*$)')
        lines, separator = (gap.sub("\t", line.strip()) for line in lines), "\t"
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = skip + 1
    try:
        for row in reader:
            cells: list[Cell] = [cell.strip() for cell in row]
            # A quotation mark that is never closed would swallow the rows below it.
            if skip + reader.line_num > number and any(
                is_data(list(line.split(separator))) for line in "".join(row).split("\n")[1:]
            ):
                raise csv.Error
            if any(cells):
                yield number, cells
            number = skip + reader.line_num + 1
    except csv.Error:
        raise ValueError(f'Row {number} has a very long cell, or a " that is not closed.') from None


def _merit(lines: list[str], separator: str) -> tuple[int, int, bool]:
    """The right separator gives most rows of data, least rubbish, and a heading to match."""
    rows = [cells for line in lines for _, cells in _split([line[:2000]], separator)]
    data = [cells for cells in rows if is_data(cells)]
    rubbish = sum(not (is_value(cell) or is_missing(cell)) for cells in data for cell in cells)
    return len(data), -rubbish, any(len(rows[rows.index(c) - 1]) == len(c) for c in data[:1])


def _workbook(raw: bytes, wanted: str | None, skip: int) -> Sheet:
    import openpyxl

    def rows(name: str, last: int) -> list[Row]:
        book[name].reset_dimensions()  # some programs record them wrongly
        numbered = islice(enumerate(book[name].iter_rows(values_only=True), 1), skip, skip + last)
        return [(i, list(map(_cell, row))) for i, row in numbered if set(row) - {None, ""}]

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
            if size <= MAX_UNPACKED:
                book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
                names = [page.title for page in book.worksheets]
                tables = [n for n in names if sum(is_data(c) for _, c in rows(n, LOOK)) > 1]
                name = wanted or (tables or names)[0]
                found = rows(name, 2**20) if name in names else []
    except Exception as error:  # a damaged workbook fails in many ways
        raise ValueError(
            "It is not an xlsx workbook, or is damaged or locked. Save it as xlsx or CSV."
        ) from error
    _limit(size, MAX_UNPACKED, "bytes unpacked")
    if name not in names:
        raise ValueError(f"There is no sheet {name!r}. There is: {', '.join(names)}.")
    if len(tables) > 1 and not wanted:
        raise ValueError(
            f"Several sheets hold data: {', '.join(tables)}. Choose with {option('sheet', name)}."
        )
    return Sheet(found, "", [f"Sheet {name!r}."] * (len(names) > 1))


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else str(value).strip()
