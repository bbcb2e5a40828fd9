"""The notebooks as they ship."""

from pathlib import Path


def course_folder() -> Path:
    """Where the original notebooks are: inside an installed package, or beside a checkout's."""
    package = Path(__file__).parent.parent
    return package / "course" if (package / "course").is_dir() else package.parent
