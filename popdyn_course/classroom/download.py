"""The files in a download, which is a zip or a folder, with zips inside it opened too."""

import os
import re
import shutil
import unicodedata
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ..data.encoding import decoded

SUFFIXES = (".ipynb", ".ipynb.json", ".ipynb.txt")  # browsers add the last two
MAX_DEPTH = 3
MAX_FILES, MAX_BYTES = 20_000, 4 * 2**30  # unpacked from all zips together
INNER_FILES, INNER_BYTES = 2000, 500 * 2**20  # and from each zip inside the download
_LITTER = {".ipynb_checkpoints", "__MACOSX", ".git", ".venv", ".DS_Store", "Thumbs.db"}


@dataclass(frozen=True)
class Upload:
    """`name` is its path in the download, where a zip counts as a folder. `path` is on the disk."""

    name: str
    path: Path
    time: float
    is_notebook: bool = False
    fault: str = ""


def uploads(source: Path, scratch: Path, ours: tuple[Path, ...] = ()) -> list[Upload]:
    """Every file by name, without `ours` and what Jupyter and the operating systems leave."""
    unpacker = _Unpacker(scratch)
    if source.is_dir():
        files = _walk(source, {path.resolve() for path in ours})
        found = [upload for file in files for upload in unpacker.opened(file, 1)]
    elif source.is_file() and _head(source).startswith(b"PK"):
        try:
            found = unpacker.members(Upload("", source, 0), 0)
        except ValueError as error:
            raise ValueError(f"{source} {error}. Unzip it yourself, and give the folder.") from None
    else:
        raise ValueError(f"{source} is not a folder or a zip. Give the download of submissions.")
    return sorted(found, key=lambda upload: upload.name.split("/"))


def _walk(folder: Path, ours: set[Path]) -> Iterator[Upload]:
    def refuse(error: OSError) -> None:
        raise error  # a folder that we cannot open must not look like a student who sent nothing

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [
            f for f in folders if f not in _LITTER and Path(parent, f).resolve() not in ours
        ]
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for path in (Path(parent, name) for name in files + links):
            # Unzipping a zip from Japanese Windows leaves names in Shift JIS.
            parts = [decoded(os.fsencode(part))[0] for part in path.relative_to(folder).parts]
            if (name := _name(parts)) and Path(os.path.realpath(path)) not in ours:
                yield Upload(name, path, path.lstat().st_mtime)


def _name(parts: list[str]) -> str:
    """Empty for litter. macOS writes が as か and a mark, which we join again."""
    if _LITTER.intersection(parts) or parts[-1].startswith(("._", "~$", ".~lock")):
        return ""
    return unicodedata.normalize("NFC", "/".join(p for p in parts if p not in ("", ".", "..")))


def _head(path: Path) -> bytes:
    if not (path.is_file() and os.access(path, os.R_OK)):
        return b""
    with path.open("rb") as file:
        return file.read(4096)


@dataclass
class _Unpacker:
    """Files are written under numbers, so no name in a zip can lead out of `scratch`."""

    scratch: Path
    files: int = 0
    size: int = 0

    def opened(self, file: Upload, depth: int) -> list[Upload]:
        """A zip's contents, or the file itself. A notebook is known by its name or its start."""
        name, head = file.name.lower(), _head(file.path)
        if name.endswith(".zip") or (head.startswith(b"PK") and not Path(name).suffix):
            try:
                return self.members(file, depth)
            except ValueError as error:
                return [Upload(file.name, file.path, file.time, fault=str(error))]
        start = re.match(r'\s*\{.*"(cells|nbformat)"\s*:', decoded(head)[0], re.DOTALL)
        return [Upload(file.name, file.path, file.time, name.endswith(SUFFIXES) or bool(start))]

    def members(self, archive: Upload, depth: int) -> list[Upload]:
        if depth >= MAX_DEPTH:
            raise ValueError(f"is a zip more than {MAX_DEPTH} deep")
        try:
            with zipfile.ZipFile(archive.path, metadata_encoding=_encoding(archive.path)) as opened:
                files = self._extracted(opened, archive, depth)
        except OverflowError as error:
            raise ValueError(str(error)) from None
        except Exception as error:  # a damaged zip fails in many ways
            cause = getattr(error, "strerror", None) or "it is damaged, or needs a password"
            raise ValueError(f"could not be unzipped: {cause}") from None
        if not files:
            raise ValueError("is an empty zip")
        return [upload for file in files for upload in self.opened(file, depth + 1)]

    def _extracted(self, opened: zipfile.ZipFile, archive: Upload, depth: int) -> list[Upload]:
        named = [(re.split(r"[/\\]", member.filename), member) for member in opened.infolist()]
        wanted = [(name, m) for parts, m in named if parts[-1] and (name := _name(parts))]
        count, size = MAX_FILES - self.files, MAX_BYTES - self.size
        if depth:
            count, size = min(count, INNER_FILES), min(size, INNER_BYTES)
        # zipfile gives no more of a member than its stated size.
        if len(wanted) > count or sum(member.file_size for _, member in wanted) > size:
            raise OverflowError(f"holds more than {count:,} files or {size // 2**20:,} MB")
        files = []
        for name, member in wanted:
            self.files, self.size = self.files + 1, self.size + member.file_size
            path = self.scratch / f"upload-{self.files}"
            with opened.open(member) as packed, path.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
            # A student's zip was uploaded when it was, whatever the dates inside it.
            time = archive.time if depth and "/" in archive.name else _seconds(*member.date_time)
            files.append(Upload(f"{archive.name}/{name}".lstrip("/"), path, time))
        return files


def _seconds(year: int, month: int, day: int, hour: int, minute: int, second: int) -> float:
    """A zip may hold a day or a month of 0."""
    days = date(year, min(max(month, 1), 12), 1).toordinal() + day - date(1970, 1, 2).toordinal()
    return ((days * 24 + hour) * 60 + minute) * 60 + second


def _encoding(archive: Path) -> str:
    """That of the names which are not flagged as UTF-8: macOS's are UTF-8 all the same."""
    with zipfile.ZipFile(archive) as opened:
        plain = [member.filename for member in opened.infolist() if not member.flag_bits & 0x800]
    # On Windows, zipfile has turned the second byte of 表, a backslash, into a slash.
    guess = decoded(" ".join(plain).replace("/", "\\").encode("cp437", "replace"))[1]
    return {"": "utf-8", "cp932": "cp932"}.get(guess, "cp850")
