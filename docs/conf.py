"""The static site: the README is its front page, and the notebooks show their saved outputs."""

import json
import shutil
from pathlib import Path
from typing import Any

project = html_title = "popdyn-course"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "notebooks/*.ipynb", "exercises/*.ipynb"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = html_show_sourcelink = html_copy_source = False

NAVIGATION = {"Lessons": "notebooks", "Homework": "exercises", "Manual": "docs"}


def add_navigation(app: Any, name: str, source: list[str]) -> None:
    """Sphinx's tables of contents would be clutter in the README itself."""
    if name == root_doc:
        for caption, folder in NAVIGATION.items():
            source[0] += (
                f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{folder}/*\n```\n"
            )


def fold_code(app: Any, name: str, source: list[str]) -> None:
    """Code that JupyterLab folds is folded here too. myst-nb knows it by a tag."""
    if str(app.env.doc2path(name)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        for cell in notebook["cells"]:
            if cell["metadata"].get("jupyter", {}).get("source_hidden"):
                cell["metadata"].setdefault("tags", []).append("hide-input")
        source[0] = json.dumps(notebook)


def add_index(app: Any, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
    app.connect("source-read", fold_code)
    app.connect("build-finished", add_index)
