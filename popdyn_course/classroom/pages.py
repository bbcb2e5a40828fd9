"""Feedback pages. Each is one file with no scripts, in which a student's text stays text."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from html import escape
from typing import Any
from urllib.parse import quote

from ..data.originals import course_folder
from ..questions.bank.homework import QUESTIONS
from ..questions.checking import Feedback
from . import submissions
from .gradebook import COLUMNS, Row
from .running import Outcome

_HEAD = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.4em } h1, td, pre { overflow-wrap: anywhere } img { max-width: 100% }
table { border-collapse: collapse; width: 100% } th { white-space: nowrap }
td, th { border-bottom: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }
pre { white-space: pre-wrap; margin: .4em 0; padding: .4em .8em; font-size: 14px }
summary, small { color: #595959 } details { margin-top: .8em } .code { background: #f3f3f3 }
.written { font: inherit; border-left: 5px solid #0072b2; background: #eef6fb }
.error { border-left: 5px solid #d55e00; background: #fdf1e8 }
</style>
"""
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")


def _document(title: str, parts: Iterable[str]) -> str:
    body = "\n".join(filter(None, parts))
    return f"{_HEAD}<title>{escape(title)}</title>\n<h1>{escape(title)}</h1>\n{body}\n</html>\n"


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """`rows` hold HTML."""
    lines = ["".join(f"<th>{name}</th>" for name in header)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return "<table>" + "\n".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _pre(text: Any, style: str = "output") -> str:
    return f'<pre class="{style}">{escape(str(text))}</pre>' if str(text).strip() else ""


def _output(data: Any) -> str:
    if not isinstance(data, dict):
        return ""
    for kind in _PICTURES:
        if re.fullmatch(r"[A-Za-z0-9+/=\s]+", picture := str(data.get(kind, ""))):
            return f'<img alt="A figure from the notebook" src="data:{kind};base64,{picture}">'
    return _pre(data.get("text/plain", ""))


@cache
def _handed_out() -> set[str]:
    notebooks = (course_folder() / "exercises").glob("*.ipynb")
    return {cell.source.strip() for path in notebooks for cell in submissions.read(path)[0]}


def _cell(index: int, cell: submissions.Cell, result: Mapping[str, Any]) -> str:
    """The course's own text is folded away, so that the student's stands out."""
    if not cell.is_code and cell.source.strip() in _handed_out():
        title = escape(cell.source.strip().partition("\n")[0].lstrip("# ")[:100])
        return f"<details><summary>{title}</summary>{_pre(cell.source)}</details>"
    outputs = result.get("outputs", cell.pictures)
    parts = [_pre(cell.source, "code" if cell.is_code else "written")]
    parts += map(_output, outputs if isinstance(outputs, list | tuple) else ())
    if error := result.get("error"):
        text = f"{error}: {result.get('detail')}"
        parts.append(
            _pre("Stopped: it took too long." if error == "KeyboardInterrupt" else text, "error")
        )
    return f"<div><small>cell {index + 1}</small>{''.join(parts)}</div>" if any(parts) else ""


def _answer(reading: Mapping[str, Any]) -> str:
    given = reading.get("given", "")
    if isinstance(given, dict):
        values = given.get("parameters", given)
        return str(values).strip("{}").replace("'", "").replace(":", " =")[:200]
    return "a figure" if isinstance(given, list) else str(given)[:200]


def page(row: Row, outcome: Outcome, verdicts: Mapping[str, Feedback]) -> str:
    """The marks, then the notebook as it ran. It lists the homeworks with at least one answer."""
    begun = {id.partition(".")[0] for id in verdicts}
    asked = [id for id in QUESTIONS if id.partition(".")[0] in begun]
    lines = [
        [id, row.marks[id], _answer(outcome.readings[id]), verdicts[id].message]
        if id in verdicts
        else [id, "", "", "Not answered."]
        for id in asked
    ]
    marks = _table(
        ["question", "mark", "answer", "feedback"],
        ([escape(str(cell)) for cell in line] for line in lines),
    )
    total = (
        f"<p><strong>{sum(row.marks.values())} of {len(asked)}</strong> checked answers right.</p>"
    )
    cells = [_cell(i, cell, outcome.results.get(i, {})) for i, cell in enumerate(outcome.cells)]
    summary = total + marks if asked else "<p>No question was answered.</p>"
    work = ["<h2>The notebook, run again from the top</h2>", *cells] if cells else []
    return _document(row.file, [summary, _pre(row.note, "error"), *work])


def index(rows: Iterable[Row]) -> str:
    """The whole class, with a link to each page."""
    lines = (
        [f'<a href="./{quote(row.page)}">{escape(row.file)}</a>']
        + [escape(str(cell)) for cell in row.cells[1:]]
        for row in rows
    )
    return _document("Marks for the class", [_table(COLUMNS, lines)])
