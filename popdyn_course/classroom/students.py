"""Whose each file is, from the names that Moodle, Canvas, manaba or a lecturer gave it."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from .download import Upload

TASK = r"(?:homework|hw|practice|sheet|report|assignment|exercise|kadai|宿題|課題)"
_MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]*)_(?P<id>\d+)_assignsubmission_")
_CANVAS = re.compile(
    rf"(?:^|/)(?!{TASK}[_\d])(?P<name>[^/]*?)(?P<late>_LATE)?_(?P<id>\d+)_"
    r"(?:(?P<attachment>\d+)_|(?:text|link)\.html$)",
    re.IGNORECASE,
)
_MANABA = re.compile(r"(?:^|/)(?P<id>[\w.-]+)@(?P<other_id>[\w.-]+)[@/]", re.ASCII)
_DATE = r"20\d\d(-?[01]\d-?[0-3]\d(-?\d{4,6})?)?"


@dataclass
class Student:
    """`other_id` is a second id in the download, which a class list may use instead."""

    id: str
    name: str = ""
    other_id: str = ""
    uploads: list[Upload] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def students(uploads: list[Upload]) -> tuple[list[Student], list[Upload]]:
    """The students in order of id, and the files that are nobody's, such as manaba's own sheet."""
    layouts = [_in_layout(pattern, uploads) for pattern in (_MOODLE, _MANABA, _CANVAS)]
    found = next(filter(None, layouts), [])
    taken = {upload for student in found for upload in student.uploads}
    rest = [upload for upload in uploads if upload not in taken]
    if found:
        rest = [upload for upload in rest if upload.is_notebook]
    found += _by_place(rest, 0)
    merged: dict[str, Student] = {}
    for student in found:
        if (first := merged.setdefault(student.id.casefold(), student)) is not student:
            first.uploads += student.uploads
    taken = {upload for student in found for upload in student.uploads}
    return [merged[id] for id in sorted(merged)], [u for u in uploads if u not in taken]


def latest(uploads: list[Upload]) -> tuple[Upload, bool]:
    """The last one uploaded, and whether anything in the download shows that.

    Canvas numbers its uploads, and a second file of the same name gets -1. Dates count only if
    they differ by a minute, since copying or zipping gives every file about the same one.
    """
    names = {upload.name for upload in uploads}
    is_dated = max(u.time for u in uploads) - min(u.time for u in uploads) >= 60

    def order(upload: Upload) -> tuple[float, ...]:
        canvas = _CANVAS.search(upload.name)
        again = re.search(r"-(\d{1,2})(?=\.\w+(/|$))", upload.name)
        is_again = again and upload.name[: again.start()] + upload.name[again.end() :] in names
        copies = re.findall(r"(?:\(|-Copy|[-_]v|-)(\d{1,2})\)?\.", upload.name)
        return (
            int(canvas and canvas["attachment"] or 0),
            int(again[1]) if again and is_again else 0,
            upload.time * is_dated,
            int(copies[-1]) if copies else 0,
        )

    *others, last = sorted(uploads, key=order)
    return last, all(order(other) < order(last) for other in others)


def _in_layout(pattern: re.Pattern[str], uploads: list[Upload]) -> list[Student]:
    """Nobody, unless the pattern fits most notebooks and what it takes for ids tell people apart."""
    found: dict[str, Student] = {}
    owners: dict[str, str] = {}
    for upload in uploads:
        if match := pattern.search(upload.name):
            part = defaultdict(str, match.groupdict(""))
            key, owner = part["other_id"], part["id"]
            if pattern is _CANVAS:
                key, owner = part["id"], upload.name[: match.end("name")]
            if key and owners.setdefault(key, owner) != owner:
                return []  # it is something else, such as the year or a mail server
            student = Student(part["id"], part["name"], part["other_id"])
            student = found.setdefault(student.id, student)
            student.uploads.append(upload)
            student.notes = student.notes or ["Canvas calls an upload late"] * bool(part["late"])
    fitting = sum(upload.is_notebook for student in found.values() for upload in student.uploads)
    return [*found.values()] if 2 * fitting >= sum(u.is_notebook for u in uploads) else []


def _by_place(uploads: list[Upload], depth: int) -> list[Student]:
    """Each folder or file at this depth is a student's, unless it holds a class."""
    places: dict[str, list[Upload]] = defaultdict(list)
    for upload in uploads:
        places[upload.name.split("/")[depth]].append(upload)
    folders = {p for p, files in places.items() if files[0].name.count("/") > depth}
    ids = _ids(list(places), folders)
    if folders and not any(places[p][0].is_notebook for p in places.keys() - folders):
        places = {p: files for p, files in places.items() if p in folders or ids[p]}
    found = []
    for place, files in places.items():
        inner = _inner_ids(files, depth + 1) if place in folders else set()
        if place in folders and _holds_a_class(
            files, depth + 1, bool(ids[place]), len(places) == 1
        ):
            found += _by_place(files, depth + 1)
            continue
        is_own_folder = place in folders and not place.lower().endswith(".zip")
        label = place if is_own_folder else _stem(place)
        if is_own_folder and list(ids.values()).count(ids[place]) > 1:
            found.append(Student(label, uploads=files))
            continue
        bare = re.sub(rf"(?i){TASK}[ _-]?\d*", "", label).strip(" _-")
        name = bare.replace(ids[place], "").strip(" _-") if ids[place] else ""
        notes = ["no student id is in the file's name"] * (not ids[place] and not is_own_folder)
        id = ids[place] or (label if is_own_folder else bare or place)
        found.append(Student(id, name, min(inner - {id}, default=""), files, notes))
    return found


def _inner_ids(files: list[Upload], depth: int) -> set[str]:
    """Those in the names that lead to notebooks. A student's own hw_0105 holds only a date."""
    names = {upload.name.split("/")[depth] for upload in files if upload.is_notebook}
    folders = {u.name.split("/")[depth] for u in files if u.name.count("/") > depth}
    ids = _ids(list(names), folders)
    return {
        id
        for name, id in ids.items()
        if id and (name in folders or not re.fullmatch(rf"\d{{3,4}}|{_DATE}", id))
    }


def _holds_a_class(files: list[Upload], depth: int, has_id: bool, is_alone: bool) -> bool:
    """Whether a folder is a wrapper round the download, or a group of students."""
    ids = _inner_ids(files, depth)
    has_folders = any(upload.name.count("/") > depth for upload in files)
    if not is_alone:
        return not has_id and len(ids) > (not has_folders)
    if has_id:
        return bool(ids)
    return has_folders or bool(ids) or sum(upload.is_notebook for upload in files) > 1


def _stem(name: str) -> str:
    """Without its endings, or the number that a second copy is given."""
    name = name.partition(".ipynb")[0] if ".ipynb" in name else PurePosixPath(name).stem
    return re.sub(r"(-\d| ?\(\d+\)|-Copy\d+)$", "", name)


def _ids(names: list[str], folders: set[str]) -> dict[str, str]:
    """In each name, the longest word with three digits. One that all share, or a year, is no id."""
    stems = {name: name if name in folders else _stem(name) for name in names}
    words = {}
    for name, stem in stems.items():
        text = re.sub(rf"(?i){TASK}[ _-]?\d\d?(?!\d)", " ", unicodedata.normalize("NFKC", stem))
        found = re.findall(r"(?:[A-Za-z0-9]|(?<=\d)-(?=\d))+", text)
        words[name] = [w for w in found if sum(map(str.isdigit, w)) >= 3]
    shared = set.intersection(*map(set, words.values())) if len(set(stems.values())) > 1 else set()
    return {
        name: max(
            (w for w in found if w not in shared and not re.fullmatch(r"20\d\d(-\d\d)*", w)),
            key=lambda word: (not re.fullmatch(_DATE, word), len(word)),
            default="",
        )
        for name, found in words.items()
    }
