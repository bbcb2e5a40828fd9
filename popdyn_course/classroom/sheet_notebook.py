"""The notebook in which a student does a practice sheet. It is made from the bank."""

from typing import Any

from nbformat import NotebookNode, v4

from ..questions.practice import practice

SEED = "example"
_START = """from popdyn_course import practice

# Put your student number, or any word, in place of {seed}. Then choose Run > Run All Cells.
sheet = practice("{lesson}", seed="{seed}")"""
_HOW = """# Practice {name}

Work each problem **on paper**, with a calculator.{lesson} Then put your answer, in quotes, in \
place of the three dots, and run that cell. You may try as often as you like.

| an answer that is | looks like |
|:--|:--|
| a number, with its unit | `p1.check("2.5 per day")` or `p1.check("log(2)/0.1 years")` |
| several numbers | `p1.check("0, 40, 160")` |
| a formula or an equation | `p1.check("K exp(-r t)")` or `p1.check("dn/dt = 0.3 n - 20")` |
| a condition | `p1.check("2 < n < 8")` |

Give three significant digits, unless the number is exact. If you are stuck, run `p1.hint` in a \
new cell. `p1.solution` shows all the steps. After you have read a solution, change the seed and \
try the new problem without help."""


def sheet_notebook(lesson: Any) -> NotebookNode:
    """A blank sheet. Titles and order are the same for every seed; only the outputs change."""
    sheet = practice(lesson, SEED)
    title = sheet.notebook.removesuffix(".ipynb").partition("_")[2].replace("_", " ").capitalize()
    link = f" It goes with [lesson {sheet.lesson}](../notebooks/{sheet.notebook})."
    how = _HOW.format(
        name=f"{sheet.lesson} · {title}" if title else sheet.lesson, lesson=link * bool(title)
    )
    source = sheet.lesson if title else f"{sheet.lesson}.py"
    cells = [
        v4.new_code_cell(_START.format(lesson=source, seed=SEED), id="seed"),
        v4.new_markdown_cell(how, id="how"),
    ]
    for i, problem in enumerate(sheet, 1):
        alt = {"mystnb": {"image": {"alt": problem.exercise.alt}}} if problem.exercise.alt else {}
        cells += [
            v4.new_markdown_cell(f"## {i}. {problem.source.title}", id=f"title-{i}"),
            v4.new_code_cell(f"p{i} = sheet[{i - 1}]\np{i}", id=f"problem-{i}", metadata=alt),
            v4.new_code_cell(f"p{i}.check(...)", id=f"answer-{i}"),
        ]
    cells += [
        v4.new_markdown_cell("## How far you have come", id="end"),
        v4.new_code_cell("sheet.progress()", id="progress"),
    ]
    return v4.new_notebook(cells=cells)
