"""A limit on the work that sympy may do, counted in function calls so that no clock decides."""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

CALLS = 8_000_000  # sympy makes one or two million in a second


class TooMuchWork(Exception):
    """The work was given up. That says nothing about what its result would have been."""


def within(calls: int, work: Callable[[], T]) -> T:
    """The result of `work()`, or TooMuchWork once it has called Python functions `calls` times.

    Only this thread is watched, and limits may be nested. One long call into C, such as a huge
    power, cannot be stopped: refuse those by their size first.
    """

    class Spent(BaseException):
        """Not an Exception, so that no `except Exception` inside sympy swallows it."""

    left, here = calls, inspect.currentframe()

    def count(frame: FrameType, event: str, _: Any) -> None:
        nonlocal left
        if event == "call":
            left -= 1
            # A generator may be closing, and Python would then ignore the exception.
            if left < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                if not _is_importing(frame, here):
                    raise Spent
                left = calls

    # Tracing is the cheaper hook, but a debugger, coverage or an outer limit may be using it.
    install: Any = sys.setprofile if sys.gettrace() else sys.settrace
    previous = sys.getprofile() if sys.gettrace() else None
    try:
        install(count)
        return work()
    except Spent:
        pass
    finally:
        install(previous)
    raise TooMuchWork(f"No result within {calls:,} steps.")


def _is_importing(frame: FrameType | None, start: FrameType | None) -> bool:
    """Sympy loads some of its modules at first use, and that must not be cut short."""
    while frame and frame is not start:
        if frame.f_globals.get("__name__", "").startswith(("importlib", "_frozen_importlib")):
            return True
        frame = frame.f_back
    return False
