"""What a student does, in real JupyterLab."""

import re
import urllib.error
import urllib.request

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

expect.set_options(timeout=60_000)
CURRENT = "jupyterapp.shell.currentWidget"


def visit(page, lab, notebook, program="lab/tree"):
    page.goto(f"{lab.url}{program}/{notebook}?reset&token={lab.token}")
    page.wait_for_function(
        f"name => window.jupyterapp && {CURRENT}?.context?.path === name"
        f" && {CURRENT}.sessionContext.session?.kernel?.status === 'idle'",
        arg=notebook,
    )


def command(page, name):
    page.evaluate("name => jupyterapp.commands.execute(name).then(() => null)", name)


def go_to(page, text):
    """Make the first cell that holds `text` the active one, and return it."""
    page.evaluate(
        f"""async text => {{
            const notebook = {CURRENT}.content;
            const i = notebook.widgets.findIndex(
                cell => cell.model.sharedModel.getSource().includes(text));
            notebook.deselectAll();
            notebook.activeCellIndex = i;
            await notebook.scrollToItem(i, 'center');
        }}""",
        text,
    )
    return page.locator(".jp-Notebook:visible .jp-Cell.jp-mod-active")


@pytest.fixture(autouse=True)
def stop_kernels(lab, request):
    page = request.getfixturevalue("page") if "page" in request.fixturenames else None
    yield
    if page:
        end_sessions(page, lab)


def end_sessions(page, lab):
    headers = {"Authorization": f"token {lab.token}"}
    for session in page.request.get(f"{lab.url}api/sessions", headers=headers).json():
        page.request.delete(f"{lab.url}api/sessions/{session['id']}", headers=headers)


def test_it_listens_on_loopback_and_wants_its_token(lab):
    assert lab.hostname == "127.0.0.1" and len(lab.token) >= 32
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{lab.url}api/contents")


def test_it_opens_on_lesson_00_with_no_pop_up(page, lab):
    page.goto(f"{lab.url}?token={lab.token}")
    expect(page.get_by_role("heading", name="00 · Start here")).to_be_visible()
    page.wait_for_timeout(2000)
    expect(page.locator(".Toastify__toast, .jp-Dialog")).to_have_count(0)


def test_an_unrun_lesson_shows_pictures_and_typeset_mathematics(page, lab):
    visit(page, lab, "notebooks/04_harvesting.ipynb")
    expect(
        go_to(page, "### The equilibria, by hand").locator("mjx-container").first
    ).to_be_visible()
    expect(go_to(page, "effort.equilibria(").locator("mjx-mtable").first).to_be_visible()
    expect(go_to(page, "explore(quota").locator(".jp-RenderedImage img")).to_be_visible()
    expect(page.get_by_text(re.compile("Error displaying widget|Loading widget"))).to_have_count(0)


def test_run_a_lesson_and_drag_a_slider(page, lab, drag):
    visit(page, lab, "notebooks/00_start_here.ipynb")
    command(page, "notebook:run-all-cells")
    drag(cell := go_to(page, "explore(island"))
    expect(cell.locator("img:visible")).to_have_count(1)


@pytest.mark.parametrize("program", ["lab/tree", "notebooks"], ids=["JupyterLab", "Notebook 7"])
def test_a_saved_explorer_reopens_as_its_picture(page, lab, drag, program):
    if program == "notebooks":
        pytest.importorskip("notebook")
    name = f"saved-{program[:3]}.ipynb"
    code = "import popdyn_course\npopdyn_course.explore(lambda ax, x: ax.plot([0, x]), x=(0, 1))"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=[new_code_cell(code)], metadata=kernel), lab.folder / name)
    outputs = page.locator(".jp-Notebook:visible .jp-OutputArea")
    visit(page, lab, name, program)
    command(page, "notebook:run-all-cells")
    drag(outputs)
    expect(outputs.locator("img:visible")).to_have_count(1)
    command(page, "docmanager:save")

    for is_trusted in (True, False):
        page.goto("about:blank")
        end_sessions(page, lab)
        visit(page, lab, name, program)
        lost = outputs.get_by_text("Error displaying widget")
        expect(lost).to_have_count(1 if is_trusted else 0)
        expect(outputs.locator(".jp-RenderedImage img")).to_be_visible()
        assert outputs.inner_text().strip() == ""
        # A change made elsewhere ends Jupyter's trust, as on another computer.
        text = (lab.folder / name).read_text(encoding="utf-8")
        (lab.folder / name).write_text(text.replace("[0, x]", "[1, x]"), encoding="utf-8")


def test_dragging_builds_no_backlog(page, lab, drag):
    """While one slow picture is drawn, the moves that pile up are merged into one."""
    visit(page, lab, "notebooks/01_exponential_growth.ipynb")
    code = """
import time, pathlib, popdyn_course
def slow(ax, x=0):
    time.sleep(0.5)
    ax.plot([0, 1], [0, x])
    with pathlib.Path("drawn.txt").open("a") as drawn:
        print(x, file=drawn)
popdyn_course.explore(slow, x=(0, 100, 1))"""
    cell = go_to(page, "import numpy")
    page.evaluate(f"code => {CURRENT}.content.activeCell.model.sharedModel.setSource(code)", code)
    command(page, "notebook:run-cell")
    drag(cell, steps=100)
    drawn = lab.folder / "notebooks/drawn.txt"
    for _ in range(600):
        if (values := drawn.read_text(encoding="utf-8").split())[-1] == "100":
            break
        page.wait_for_timeout(100)
    assert values[-1] == "100" and len(values) < 50


def test_answer_homework_wrongly_and_then_rightly(page, lab):
    visit(page, lab, "exercises/homework_1.ipynb")
    command(page, "notebook:run-all-cells")
    cell = go_to(page, 'check("1.1"')
    expect(cell).to_contain_text("not answered yet")
    for answer, verdict in (("1 + r", "is not right yet"), ("R = e^r", "is correct")):
        go_to(page, "factor = ").locator(".cm-content").click()
        page.keyboard.press("ControlOrMeta+A")
        page.keyboard.insert_text(f'factor = "{answer}"')
        page.keyboard.press("Shift+Enter")
        expect(cell).to_contain_text('check("1.1"')
        page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-OutputArea")).to_contain_text(verdict)


def test_the_sites_own_settings_and_save_hook_stay(page, lab):
    headers = {"Authorization": f"token {lab.token}"}
    address = f"{lab.url}lab/api/settings/@jupyterlab/notebook-extension:tracker"
    settings = page.request.get(address, headers=headers).json()["schema"]["properties"]
    assert settings["maxNumberOutputs"]["default"] == 77
    file = {"type": "file", "format": "text", "content": "mine"}
    page.request.put(f"{lab.url}api/contents/note.txt", headers=headers, data=file)
    assert (lab.folder / "note.txt").read_text(encoding="utf-8") == "mine, seen by the site"
