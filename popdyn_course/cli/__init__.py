"""The `popdyn-course` command."""

import argparse
import io
import sys
from collections.abc import Sequence

from .. import __version__
from . import exam, export, fit, grade, init, lab, launch, slides


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand and return the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows console cannot print every file name
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    words = list(sys.argv[1:] if argv is None else argv)
    opens_lab = words[:1] in (["lab"], ["slides"])
    words, passed_on = launch.split_flags(words) if opens_lab else (words, [])
    arguments = _parser().parse_args(words, argparse.Namespace(passed_on=passed_on))
    try:
        arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"popdyn-course: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="popdyn-course", description="A course on the mathematics of population dynamics."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (lab, slides, init, grade, export, exam, fit):
        command.add_to(commands)
    return parser
