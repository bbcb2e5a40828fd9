"""`practice`: a sheet of problems, drawn afresh for each seed."""

import io
import re
import runpy
import secrets
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from . import checking
from .authoring import Exercise, Kind
from .bank import lessons_with_practice


class Text(str):
    """Markdown, which a notebook renders."""

    def _repr_markdown_(self) -> str:
        return str(self)


@dataclass(eq=False, repr=False)
class Problem:
    """One problem of a sheet. It shows itself, and remembers the verdict on its last answer."""

    id: str
    source: Kind
    exercise: Exercise
    seed: str = ""
    verdict: str = "blank"

    @property
    def kind(self) -> str:
        return self.source.name

    @property
    def text(self) -> Text:
        return Text(self.exercise.text)

    @property
    def hint(self) -> Text:
        return Text(self.exercise.question.hint)

    @property
    def answer(self) -> str:
        return self.exercise.answer

    @property
    def solution(self) -> Text:
        return Text(
            "\n\n".join(
                [*self.exercise.steps, f"**Answer**, as you could type it: `{self.answer}`"]
            )
        )

    def check(self, answer: Any = ...) -> checking.Feedback:
        """Say whether `answer` is right, with a hint if it is not."""
        feedback = checking.respond(self.id, self.exercise.question, answer, self.seed)
        self.verdict = feedback.verdict
        return feedback

    def picture(self, format: str = "png") -> bytes | None:
        """The problem's figure as a file's contents, if it has one."""
        if self.exercise.picture is None:
            return None
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        from ..figures.style import STYLE

        with rc_context(STYLE):
            figure, data = Figure(figsize=(6.4, 3.4), layout="constrained"), io.BytesIO()
            self.exercise.picture(figure.subplots())
            figure.savefig(data, format=format, dpi=150)
        return data.getvalue()

    def __repr__(self) -> str:
        return self.exercise.text

    def _repr_markdown_(self) -> str:
        return self.exercise.text

    def _ipython_display_(self) -> None:
        from IPython.display import Image, display

        display({"text/markdown": str(self.text), "text/plain": str(self.text)}, raw=True)
        if png := self.picture():
            alt = {"alt": self.exercise.alt}  # as metadata, since IPython 7 has no such argument
            display(Image(png, width=560, metadata=alt))


@dataclass(frozen=True, eq=False, repr=False)
class Sheet(Sequence[Problem]):
    """The problems for one lesson and one seed, easiest first."""

    lesson: str
    seed: str
    problems: tuple[Problem, ...]
    notebook: str = field(default="", kw_only=True)

    def __len__(self) -> int:
        return len(self.problems)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, int) and not -len(self) <= index < len(self):
            raise IndexError(f"This sheet has sheet[0] to sheet[{len(self) - 1}].")
        return self.problems[index]

    def progress(self) -> Text:
        """What is right so far, and which section of the lesson to reread for the rest."""
        words = {"right": "**right**", "wrong": "not right yet", "blank": "not answered"}
        rows = [
            f"| {number}. {p.source.title} | {words.get(p.verdict, 'not understood')} | "
            f"{'' if p.verdict == 'right' else self._link(p.source.reread)} |"
            for number, p in enumerate(self, 1)
        ]
        right = sum(problem.verdict == "right" for problem in self)
        again = " For new problems, change the seed and run all cells." * (right == len(self))
        head = ["| problem | your last answer | reread |", "|:--|:--|:--|"]
        return Text("\n".join([f"**{right} of {len(self)}** are right.{again}", "", *head, *rows]))

    def _link(self, heading: str) -> str:
        if not (self.notebook and heading):
            return heading
        return f"[{heading}](../notebooks/{self.notebook}#{heading.replace(' ', '-')})"

    def __repr__(self) -> str:
        return f"<Practice sheet {self.lesson}: {len(self)} problems, seed {self.seed!r}>"


def kinds_of(lesson: Any) -> tuple[str, list[Kind]]:
    """The name and the kinds of a lesson, or of a lecturer's own Python file, which is run."""
    if isinstance(lesson, PathLike) or str(lesson).endswith(".py"):
        path = Path(lesson).expanduser()
        if not path.is_file():
            raise ValueError(f"There is no file {path}. Put it beside the notebook.")
        name, names = path.stem, runpy.run_path(str(path))
    else:
        name = re.split("[_ ]", _plain(lesson))[0].upper()
        name = name.zfill(2) if name.isdigit() else name
        if name not in (known := lessons_with_practice()):
            raise ValueError(f"There is no lesson {lesson!r}. Choose from: {', '.join(known)}.")
        names = vars(import_module(f"{__package__}.bank.practice_{name.lower()}"))
    if not (kinds := [value for value in names.values() if isinstance(value, Kind)]):
        raise ValueError(f"{lesson} has no problems. Put @kind(...) above each one's function.")
    return name, kinds


def _plain(text: Any) -> str:
    return unicodedata.normalize("NFKC", str(text)).strip()


def practice(lesson: Any, seed: str | int | None = None) -> Sheet:
    """A sheet of problems for a lesson. The same seed always gives the same sheet.

    >>> sheet = practice("04", seed="s1234")
    >>> bool(sheet[0].check(sheet[0].answer))
    Question 04.1 is correct.
    True
    """
    from ..data.originals import course_folder

    if seed is None:
        seed = secrets.token_hex(3)
    if not (isinstance(seed, str) or hasattr(seed, "__index__")) or not _plain(seed):
        raise ValueError(f'Give a word or a whole number as the seed, as in "s1234", not {seed!r}.')
    name, kinds = kinds_of(lesson)
    seed = _plain(seed)
    problems = [Problem(f"{name}.{i}", k, k.drawn(seed), seed) for i, k in enumerate(kinds, 1)]
    notebooks = [path.name for path in (course_folder() / "notebooks").glob(f"{name}_*.ipynb")]
    return Sheet(name, seed, tuple(problems), notebook="".join(notebooks[:1]))
