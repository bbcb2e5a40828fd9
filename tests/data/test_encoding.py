import pytest

from popdyn_course.data.encoding import decoded

NOTEBOOK = '{"cells": [{"source": "魚は育つ"}], "nbformat": 4}'


@pytest.mark.parametrize(
    "name",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"],
)
def test_unicode_needs_no_guess(name):
    assert decoded(NOTEBOOK.encode(name)) == (NOTEBOOK, "")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((text, "cp932") for text in (NOTEBOOK, "宿題1.ipynb", "齋藤", "hw宿題", "年,n")),
        *((text, "cp1252") for text in ("José_12", "référence", "Größe", "“a” isn’t b")),
    ],
)
def test_a_code_page_is_named(text, name):
    assert decoded(text.encode(name)) == (text, name)


def test_one_bad_byte_does_not_spoil_the_rest():
    assert decoded("魚は育つ".encode() + b"\xff") == ("魚は育つ\ufffd", "damaged utf-8")
