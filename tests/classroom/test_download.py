"""Zips as people and systems make them."""

import io
import unicodedata
import zipfile

import pytest

from popdyn_course.classroom import download

NOTEBOOK = b'{"cells": []}'


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture
def unpack(tmp_path):
    def unpack(data):
        (tmp_path / "class.zip").write_bytes(data)
        (tmp_path / "deep/scratch").mkdir(parents=True)
        return {
            u.name: u for u in download.uploads(tmp_path / "class.zip", tmp_path / "deep/scratch")
        }

    return unpack


@pytest.mark.parametrize(
    "name, raw",
    [
        ("田中/宿題の表.ipynb", "田中/宿題の表.ipynb".encode("cp932")),
        (
            "がくせい/レポート.ipynb",
            unicodedata.normalize("NFD", "がくせい/レポート.ipynb").encode(),
        ),
        ("José/a.ipynb", "José/a.ipynb".encode("cp850")),
        ("sato/a.ipynb", rb"sato\a.ipynb"),
    ],
)
def test_names_with_no_flag_for_their_encoding(name, raw, unpack):
    stand_in = "x" * len(raw)
    assert list(unpack(zipped({stand_in: NOTEBOOK}).replace(stand_in.encode(), raw))) == [name]


def test_a_notebook_is_known_by_its_contents_and_a_document_is_no_zip(unpack):
    inner = zipped({"work/hw": NOTEBOOK, "__MACOSX/work/._hw": b"x"})
    found = unpack(zipped({"a/hw.zip": inner, "b/hw.docx": inner, "c/hw.json": b'{"a": 1}'}))
    assert {name: upload.is_notebook for name, upload in found.items()} == {
        "a/hw.zip/work/hw": True,
        "b/hw.docx": False,
        "c/hw.json": False,
    }


def test_nothing_is_written_outside_the_scratch_folder(unpack, tmp_path):
    found = unpack(zipped({"../../up.ipynb": NOTEBOOK, "/top.ipynb": NOTEBOOK}))
    assert list(found) == ["top.ipynb", "up.ipynb"]
    written = {path for path in tmp_path.rglob("*") if path.is_file()} - {tmp_path / "class.zip"}
    assert {path.parent for path in written} == {tmp_path / "deep/scratch"}


def test_one_students_bad_zip_spoils_nobody_elses(unpack, monkeypatch):
    monkeypatch.setattr(download, "INNER_BYTES", 2**20)
    monkeypatch.setattr(download, "INNER_FILES", 3)
    files = {
        "big.zip": zipped({"a": bytes(2**21)}),
        "many.zip": zipped(dict.fromkeys("abcd", b"")),
        "cut.zip": zipped({"a": NOTEBOOK})[:40],
        "deep.zip": zipped({"b.zip": zipped({"c.zip": zipped({"a": NOTEBOOK})})}),
        "good.zip": zipped({"a": NOTEBOOK}),
    }
    assert {name: upload.fault for name, upload in unpack(zipped(files)).items()} == {
        "big.zip": "holds more than 3 files or 1 MB",
        "many.zip": "holds more than 3 files or 1 MB",
        "cut.zip": "could not be unzipped: it is damaged, or needs a password",
        "deep.zip/b.zip/c.zip": "is a zip more than 3 deep",
        "good.zip/a": "",
    }


def test_a_download_over_the_limit_is_refused(unpack, monkeypatch):
    monkeypatch.setattr(download, "MAX_FILES", 1)
    with pytest.raises(ValueError, match="more than 1 files.*Unzip it yourself"):
        unpack(zipped({"a": b"", "b": b""}))
