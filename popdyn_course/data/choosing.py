"""Choose the columns and the rows of a table, or ask which are meant."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import cells
from .cells import Cell
from .columns import Column
from .layout import ROW_NAMES
from .names import other_than_a_count, sounds_like_time
from .sheets import option
from .table import Array

Columns = dict[int, Column]


def named(columns: Columns, headings: list[list[Cell]], wanted: str | int, notes: list[str]) -> int:
    """The position of the column with this name, in any row of headings, or with this number."""
    key = cells.label(wanted)
    known: list[dict[int, Cell]] = [{i: c.name for i, c in columns.items()}]
    known += [dict(enumerate(heading)) for heading in headings]
    for names in known if isinstance(wanted, str) else []:
        for spelt in (str, str.casefold):
            found = [i for i in columns if spelt(cells.label(names.get(i, ""))) == spelt(key)]
            if len(found) == 1:
                return found[0]
    if key.isdecimal() and int(key) - 1 in columns:
        return int(key) - 1
    choices = ", ".join(f"{i + 1} {column.name!r}" for i, column in columns.items())
    raise ValueError(
        " ".join([f"There is no column {wanted!r}. There is: {choices:.500}.", *notes])
    )


def rows_where(
    columns: Columns, headings: list[list[Cell]], where: Mapping[Any, Any], notes: list[str]
) -> Columns:
    """The columns with only those rows that hold each value in `where`."""
    for name, value in where.items():
        column, key = columns[named(columns, headings, name, [])], cells.label(value)
        spelt = str if key in column.labels else str.casefold
        keep = [k for k, label in enumerate(column.labels) if spelt(label) == spelt(key)]
        if not keep:
            there = ", ".join(map(repr, dict.fromkeys(column.labels)))
            problem = f"No row has {column.name!r} = {key!r}. There is: {there:.500}."
            raise ValueError(" ".join([problem, *notes]))
        notes.append(f"Only the rows with {column.name!r} = {column.labels[keep[0]]!r} were read.")
        columns = {i: c.only(keep) for i, c in columns.items()}
    return columns


def time_column(columns: Columns, headings: list[list[Cell]], notes: list[str]) -> int:
    """The first column, unless it may hold row numbers, or only another is named like a time."""
    first = min(columns)
    name, top = columns[first].name, [cells.label(cell) for cell in columns[first].cells[:3]]
    timely = [i for i in columns if sounds_like_time(columns[i].name)]
    unnamed = first == 0 and len(columns) > 1 and headings and headings[0][0] in ("", ROW_NAMES)
    if unnamed and (timely or (name == ROW_NAMES and not all(map(cells.is_year, top)))):
        notes.append("The first column has no name and was taken for row numbers.")
        return (timely or sorted(columns)[1:])[0]  # as R and pandas write them
    if unnamed and len(headings[0]) > 2 and top in (["0", "1", "2"], ["1", "2", "3"]):
        raise ValueError(
            "The first column has no name, and may be the time or only row numbers. "
            f"Say which column is the time, as in {option('time', 1)}."
        )
    if timely and not sounds_like_time(name, anywhere=True):
        other = columns[timely[0]].name
        raise ValueError(
            f"The first column is {name!r}, but {other!r} looks like the time. "
            f"Say which it is, as in {option('time', other)}."
        )
    return first


def count_column(columns: Columns, t: Array, alerts: list[str]) -> int:
    """The first of `columns`, unless it is plainly no count. Then the only other that may be."""
    usual = next(iter(columns))
    if len(columns) == 1 or not (what := _other_than_counts(columns[usual], t)):
        return usual
    numeric = [i for i, c in columns.items() if c.is_numeric and c.name != ROW_NAMES]
    likely = [i for i in numeric if not _other_than_counts(columns[i], t)] or numeric or [usual]
    problem, other = f"Column {columns[usual].name!r} looks like {what}", columns[likely[0]].name
    if len(likely) > 1:
        choices = ", ".join(repr(columns[i].name) for i in likely)
        raise ValueError(
            f"{problem}. Say which of {choices:.300} holds the counts, "
            f"as in {option('column', other)}."
        )
    if likely != [usual]:
        alerts.append(f"{problem}, so {other!r} was read. Choose another with {option('column')}.")
    return likely[0]


def _other_than_counts(column: Column, t: Array) -> str:
    if what := other_than_a_count(column.name):
        return what
    if not column.is_numeric:  # but "<5" and "12 cm" are counts to be corrected
        return "text" if any(str(cell)[0].isalpha() for cell in column.readings) else ""
    if len(t) < 5:
        return ""
    if len(set(column.labels)) == 1:
        return "a constant"
    steps = np.diff(
        [min(column.readings.get(c, {}).values(), default=np.nan) for c in column.cells]
    )
    if (steps == 1).all() or np.mean((steps == np.diff(t)) & (steps != 0)) > 0.7:
        return "a running number, or the year of an era"
    return "the number of a group" if _is_crossed(column, t) else ""


def _is_crossed(column: Column, t: Array) -> bool:
    """Whether each value comes at nearly all the times, as groups do and counts do not."""
    times, pairs = set(t.tolist()), set(zip(column.labels, t.tolist(), strict=True))
    return len(times) > 2 and len(pairs) > 0.7 * len(times) * len(set(column.labels))


def splits(column: Column, t: Array) -> bool:
    """Whether the column sorts the rows into several series, which overlap in time."""
    labels, steps = column.labels, np.diff(t)
    if not 1 < len(set(labels)) <= len(t) / 2:
        return False
    same = np.array(labels[1:]) == np.array(labels[:-1])
    if (steps[~same] < 0).all() and (steps[same] > 0).any():  # each begins again
        return True
    if column.is_numeric:
        return _is_crossed(column, t)
    return len(set(zip(labels, t.tolist(), strict=True))) > len(set(t.tolist()))


def several_series(column: Column) -> str:
    """The groups in a column, and how to choose one."""
    groups = [label for label in dict.fromkeys(column.labels) if not other_than_a_count(label)]
    listed = ", ".join(map(repr, groups[:6])) + ", ..." * (len(groups) > 6)
    choice = option("where", {column.name: (groups or column.labels)[0]})
    return f"Column {column.name!r} splits the rows into {listed}. Choose one, as in {choice}."
