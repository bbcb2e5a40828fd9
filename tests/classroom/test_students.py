"""Whose a file is, and which is their latest."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdyn_course.classroom.download import Upload
from popdyn_course.classroom.students import latest, students


def upload(name, time=0):
    return Upload(name, Path(), time, name.endswith(".ipynb"))


def owners(names):
    everyone, nobodys = students([upload(name) for name in names])
    found = {u.name: student.id for student in everyone for u in student.uploads}
    return found | {u.name: None for u in nobodys}


CLASSES = {
    "Moodle": {
        "Ann Lee_7_assignsubmission_file/hw_1_2_x.ipynb": "7",
        "Ann Lee_8_assignsubmission_file_/hw.ipynb": "8",
        "山田 花子_2_90_assignsubmission_file_hw.ipynb": "90",
        "Bo_91_assignsubmission_onlinetext/onlinetext.html": "91",
        "s555.ipynb": "s555",
    },
    "Canvas": {
        "leeann_41_900_homework_1.ipynb": "41",
        "leeann_LATE_41_950_homework_1-1.ipynb": "41",
        "student2_42_901_hw.zip/hw.ipynb": "42",
        "_43_902_宿題.ipynb": "43",
        "bo_44_text.html": "44",
    },
    "manaba": {
        "report-1-2/0012@u7/hw.ipynb": "0012",
        "report-1-2/0013@a.ito@hw.ipynb": "0013",
        "report-1-2/reportlist.xlsx": None,
    },
    "folders": {
        "hw1/0012/hw.ipynb": "0012",
        "hw1/s345 Ito/work/hw.ipynb": "s345",
        "hw1/tanaka/hw.ipynb": "tanaka",
        "hw1/tanaka/IMG_1234.jpg": "tanaka",
        "hw1/sato/hw.pdf": "sato",
        "readme.txt": None,
    },
    "files": {
        "BIO101_2027_s0012.ipynb": "s0012",
        "BIO101_2027_s0012 (1).ipynb": "s0012",
        "BIO101_hw1_20270105_345.ipynb": "345",
        "BIO101_宿題１_２１-３４５６.pdf": "21-3456",
        "BIO101_s777.zip/a.ipynb": "s777",
    },
    "names alone": {"homework_1_ito.ipynb": "ito", "sato.ipynb": "sato", "abe.pdf": "abe"},
    "groups": {"am/s101/a.ipynb": "s101", "am/s102/a.ipynb": "s102", "pm/s103/a.ipynb": "s103"},
    "dates": {f"{who}/hw_010{day}.ipynb": who for who in ("ito", "abe") for day in (5, 6)},
    "one student": {"class/s101/homework_1.ipynb": "s101"},
    "one student by name": {"ito/homework_1.ipynb": "ito", "ito/photo.jpg": "ito"},
    "not Canvas": {"ito_2027_101_a.ipynb": "101", "abe_2027_102_a.ipynb": "102"},
    "nor this": {"s101/pop_01_02_a.ipynb": "s101", "s102/pop_01_02_a.ipynb": "s102"},
    "mail": {"ito@uni.jp/a.ipynb": "ito@uni.jp", "abe@uni.jp/a.ipynb": "abe@uni.jp"},
}


@pytest.mark.parametrize("layout", CLASSES)
def test_each_file_finds_its_student(layout):
    assert owners(CLASSES[layout]) == CLASSES[layout]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.sets(
        st.lists(
            st.sampled_from(["a", "s101", "s102", "2027", "_", "/", "@", "_1_2_"]), max_size=5
        ).map("".join),
        max_size=5,
    )
)
def test_no_notebook_is_lost(stems):
    names = {"/".join(filter(None, f"{stem}x.ipynb".split("/"))) for stem in stems}
    assert all(owners(sorted(names))[name] for name in names)


@pytest.mark.parametrize(
    "earlier, later",
    [
        (upload("lee_1_99_z.ipynb", 999), upload("lee_1_100_a.ipynb")),
        (upload("hw.ipynb", 999), upload("hw-1.ipynb")),
        (upload("hw (1).ipynb"), upload("final.ipynb", 999)),
        (upload("hw (9).ipynb", 2), upload("hw (10).ipynb")),
    ],
)
def test_the_latest_upload(earlier, later):
    assert latest([earlier, later]) == latest([later, earlier]) == (later, True)


def test_a_moment_between_two_files_shows_nothing():
    assert not latest([upload("a.ipynb"), upload("b.ipynb", 1)])[1]
