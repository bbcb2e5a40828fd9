"""Read a column of cells by one convention, or say which cell prevents it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from . import cells
from .cells import Cell
from .sheets import option
from .table import Array


@dataclass(frozen=True)
class Column:
    """The cells under one name, and the row of the file that each is in.

    If time runs across the file, they are a row's cells, and `rows` numbers the file's columns.
    """

    name: str
    rows: list[int]
    cells: list[Cell]
    along: tuple[str, str] = ("row", "column")

    def only(self, keep: Sequence[int]) -> "Column":
        return replace(self, rows=[self.rows[k] for k in keep], cells=[self.cells[k] for k in keep])

    @cached_property
    def labels(self) -> list[str]:
        """The cells as names of groups. A name written once, as in merged cells, holds below."""
        known = {cell: cells.label(cell) for cell in set(self.cells)}
        labels = [known[cell] for cell in self.cells]
        if labels[0] and sum(map(bool, labels)) == len(known) - 1 > 1 and not self.is_numeric:
            for k in range(1, len(labels)):
                labels[k] = labels[k] or labels[k - 1]
        return labels

    @property
    def is_numeric(self) -> bool:
        return any(self.readings.values())

    @cached_property
    def readings(self) -> dict[Cell, dict[str, float]]:
        """For each different cell that is not missing, its value by decimal mark."""
        read = ((cell, cells.numbers(cell)) for cell in dict.fromkeys(self.cells))
        return {cell: values for cell, values in read if values or not cells.is_missing(cell)}

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell leaves no doubt about."""
        return {mark for values in self.readings.values() if len(values) == 1 for mark in values}

    def error(self, cell: Cell, problem: str) -> ValueError:
        row = self.rows[self.cells.index(cell)]
        place = f"{self.along[0].title()} {row}, {self.along[1]} {self.name!r}"
        return ValueError(f"{place}: {cell!r:.60} {problem}")

    def _array(self, values: dict[Cell, float]) -> Array:
        return np.array([values.get(cell, math.nan) for cell in self.cells])

    def numbers(
        self, decimal: str | None, separator: str, beside: Iterable["Column"], notes: list[str]
    ) -> Array:
        """The values, NaN where missing. The columns `beside` may settle what 1,234 means."""
        values, mark = {}, decimal
        for cell, readings in self.readings.items():
            if len(set(readings.values())) > 1 and not mark:
                mark = self._decimal_mark(cell, separator, beside, notes)
            if not readings or (decimal and decimal not in readings):
                raise self.error(cell, self._mend(cell, decimal))
            values[cell] = readings[mark] if mark in readings else [*readings.values()][0]
            if math.isinf(values[cell]):
                raise self.error(cell, "is too large.")
        return self._array(values)

    def _mend(self, cell: Cell, decimal: str | None) -> str:
        if self.readings[cell]:
            return f"is not a number with the decimal mark {decimal!r}."
        if not self.is_numeric:
            return (
                f"is not a number. Choose the columns with {option('time')} and {option('column')}."
            )
        return (
            "is not a number. Correct it, or write NA to leave it out. "
            f"If the table starts further down, use {option('skip')}."
        )

    def _decimal_mark(
        self, cell: Cell, separator: str, beside: Iterable["Column"], notes: list[str]
    ) -> str:
        marks = self.marks or {mark for column in beside for mark in column.marks}
        if len(marks) == 1:
            return min(marks)
        # With no evidence, a point is a decimal point, except in a semicolon file or in a column
        # like 950, 1.200. A comma groups thousands only where commas also separate the cells.
        texts = [cells.plain(str(other)) for other in self.readings]
        grouped = any(map(str.isdigit, texts)) and any("." in x and x[-1] == "0" for x in texts)
        point, comma = self.readings[cell].values()
        if not marks and point < comma and separator not in (";", "") and not grouped:
            return "."
        if not marks and point > comma and separator == ",":
            notes.append(f"{cell} was read as {point:g}; if not, give {option('decimal', ',')}.")
            return "."
        raise self.error(
            cell,
            f"is ambiguous. Give {option('decimal', '.')} if it is {point:g}, "
            f"or {option('decimal', ',')} if it is {comma:g}.",
        )

    def times(self, order: str | None, notes: list[str]) -> Array | None:
        """Years, months, dates as days since the first, or clock times as hours. Else None."""
        if not self.readings:
            return None
        first = next(iter(self.readings))
        if cells.hours(first) is not None:
            return self._hours(notes)
        if (months := self._months(notes)) is not None:
            return months
        if any(
            not number and cells.year(cell) for cell, number in islice(self.readings.items(), 999)
        ):
            return self._years(notes)
        if re.fullmatch("年度?|和暦.?", self.name) and len(self.readings) == len(self.cells):
            for above, cell in pairwise(self.labels):
                if above in ("29", "30", "31") and cell in ("1", "2", "3", "元"):
                    problem = "may be in a new era. Write the years as 2019, or as R1."
                    raise self.error(self.cells[self.labels.index(cell)], problem)
        if self.readings[first]:  # 20240131 is a date only if every cell is one, in our era
            if all(str(c)[:2] in ("19", "20") and cells.dates(c) for c in self.readings):
                return self._days(order, notes)
            return self._serial_days(notes) if self.name.lower() in ("date", "日付") else None
        return self._days(order, notes) if cells.dates(first) else None

    def _years(self, notes: list[str]) -> Array:
        """Tables name an era only at its first row: 平成30年, 令和元年, 2, 3."""
        years, era = np.full(len(self.cells), np.nan), ""
        for k, (cell, text) in enumerate(
            zip(self.cells, map(cells.label, self.cells), strict=True)
        ):
            if cell in self.readings:
                era = re.split(r"[\d元]", text)[0] or era
                if not (year := cells.year(text) or cells.year(era + text)):
                    raise self.error(cell, "is not a year like the others. Write it as 2012.")
                years[k] = year
        notes.append(f"Time is in years, from {np.nanmin(years):g} to {np.nanmax(years):g}.")
        return years

    def _months(self, notes: list[str]) -> Array | None:
        """202007 and 2020M07 are July 2020. So is 2020.07, but only if the name speaks of months."""
        mark = "[m.]?" if re.search("month|mm|月", self.name, re.IGNORECASE) else "m?"
        values: dict[Cell, float] = {}
        for cell in self.readings:
            text = f"{cell:.2f}" if isinstance(cell, float) and cell % 1 else cells.label(cell)
            if not (match := re.fullmatch(rf"((?:1[89]|20)\d\d){mark}(0[1-9]|1[0-2])", text, re.I)):
                return None
            values[cell] = 12 * int(match[1]) + int(match[2]) - 1
        year, month = divmod(int(first := min(values.values())), 12)
        notes.append(f"Time is in months since {year}-{month + 1:02}.")
        return self._array(values) - first

    def _serial_days(self, notes: list[str]) -> Array | None:
        """A spreadsheet's date that lost its format: 45322 is 31 January 2024."""
        values = {cell: min(v.values(), default=0) for cell, v in self.readings.items()}
        if not all(10_000 < value < 80_000 for value in values.values()):
            return None
        notes.append(f"Time is in days since the spreadsheet date {min(values.values()):g}.")
        return self._array(values) - min(values.values())

    def _hours(self, notes: list[str]) -> Array:
        values = {}
        for cell in self.readings:
            if (value := cells.hours(cell)) is None:
                raise self.error(cell, "is not a time like those above it.")
            values[cell] = value
        hours = self._array(values)
        back = np.flatnonzero(hours < np.fmax.accumulate(hours))
        if back.size and np.nanmax(hours) < 24:
            problem = (
                "may be on the next day. Add the dates, count on past 24:00, or sort the rows."
            )
            raise self.error(self.cells[back[0]], problem)
        notes.append("Times such as 1:30 were read as hours and minutes; time is in hours.")
        return hours

    def _days(self, order: str | None, notes: list[str]) -> Array:
        if all(map(_may_be_season, self.readings)):
            problem = "may be a month or a season. Write a full date, or only the year."
            raise self.error(next(iter(self.readings)), problem)
        readings, orders = {}, {"ymd", "dmy", "mdy", "myd"}
        for cell in self.readings:
            readings[cell] = found = cells.dates(cell)
            orders &= {order} & found.keys() if order and set(found) != {"ymd"} else found.keys()
            if not orders:
                like = f"in the order {order}" if order else "written like those above it"
                raise self.error(cell, f"is not a date {like}. Correct it, or write 2024-01-31.")
        for cell, found in readings.items():
            if len({found[o] for o in orders}) > 1:
                choices = " or ".join(option("dates", o) for o in sorted(orders))
                raise self.error(cell, f"is ambiguous. Give the order of day and month: {choices}.")
        seconds = self._array({cell: found[min(orders)] for cell, found in readings.items()})
        notes.append(f"Time is in days since {self.cells[np.nanargmin(seconds)]}.")
        return (seconds - np.nanmin(seconds)) / 86400


def _may_be_season(cell: Cell) -> bool:
    """2009/10 may be the winter that ends in 2010."""
    match = re.fullmatch(r"(\d{4})[-/](\d\d)", cells.plain(str(cell)))
    return match is not None and (int(match[1]) + 1) % 100 == int(match[2])
