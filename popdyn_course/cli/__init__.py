"""The `popdyn-course` command."""

import argparse
import io
import sys
from collections.abc import Sequence

from .. import __version__
from . import exam, export, fit, grade, init, lab, launch, slides


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand and return the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = _encoding_for(stream, words)
            stream.reconfigure(encoding=encoding, errors="backslashreplace", line_buffering=True)
    opens_lab = words[:1] in (["lab"], ["slides"])
    words, passed_on = launch.split_flags(words) if opens_lab else (words, [])
    arguments = _parser().parse_args(words, argparse.Namespace(passed_on=passed_on))
    try:
        arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"popdyn-course: {_explained(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _explained(error: Exception) -> str:
    if isinstance(error, PermissionError) and (path := error.filename2 or error.filename):
        return (
            f"Permission denied: {path}. If it is open in another program, such as Excel, close it."
        )
    return str(error)


def _encoding_for(stream: io.TextIOWrapper, words: Sequence[str]) -> str:
    """On Windows a pipe has the system's code page. Keep it only if the names will fit in it.

    Japanese Windows reads a pipe in its own code page, so UTF-8 would garble what that can hold.
    """
    try:
        "".join(["個体群", *words]).encode(stream.encoding)
    except UnicodeEncodeError:
        return stream.encoding if stream.isatty() else "utf-8"
    return stream.encoding


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="popdyn-course", description="A course on the mathematics of population dynamics."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (lab, slides, init, grade, export, exam, fit):
        command.add_to(commands)
    return parser
