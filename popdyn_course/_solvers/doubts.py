"""Warnings that a caller can collect. `warnings.catch_warnings` would catch every thread's."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("doubts", default=None)


def warn(message: str, stacklevel: int = 1) -> None:
    """A UserWarning, as from `warnings.warn`, unless this thread is inside `collected()`."""
    if (messages := _collected.get()) is None:
        warnings.warn(message, stacklevel=stacklevel + 1)
    elif message not in messages:
        messages.append(message)


@contextmanager
def collected() -> Iterator[list[str]]:
    """A list that receives each different message, in place of the user."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)
