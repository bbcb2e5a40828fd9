"""A time limit for sympy, which has none of its own."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class _Expired(BaseException):
    """Not an Exception, so that no `except Exception` inside sympy swallows it."""


def within(seconds: float, work: Callable[[], T]) -> T:
    """The result of `work()`, or TimeoutError if it takes longer than `seconds`.

    A watching thread raises an exception in this one. Unlike an alarm signal, that works on Windows
    and outside the main thread. It cannot interrupt one long call into C.
    """
    worker, finished, lock = (
        ctypes.c_ulong(threading.get_ident()),
        threading.Event(),
        threading.Lock(),
    )

    class Expired(_Expired):
        """One class for each call, so that limits can be nested."""

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with lock:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(Expired))
            wait = 0.5

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            with lock:
                finished.set()
    except Expired:
        finished.set()
        raise TimeoutError(f"No result within {seconds:g} s.") from None
