"""The process in which one student's cells run: `python -m ...worker FOLDER`.

IPython runs the cells, as it does inside a kernel, but with no sockets and no messages to flood.
What the cells show and answer is written to FOLDER at once, so it outlives a crash.
"""

import _thread
import base64
import io
import json
import os
import signal
import sys
import threading
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ..questions import checking
from ..questions.bank.homework import QUESTIONS

SHOWN = ("image/png", "image/jpeg", "image/svg+xml", "text/plain")
MAX_TEXT, MAX_OUTPUTS, MAX_FILE_BYTES = 5000, 20, 200 * 2**20
outputs: list[dict[str, str]] = []  # of the cell that is running


def _keep(data: dict[str, Any]) -> None:
    kind = next((kind for kind in SHOWN if kind in data), None)
    if kind and len(outputs) < MAX_OUTPUTS:
        value = data[kind].encode() if kind == "image/svg+xml" else data[kind]
        value = base64.b64encode(value).decode() if isinstance(value, bytes) else str(value)
        outputs.append({kind: value[:MAX_TEXT] if kind == "text/plain" else value})


class _Printed(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(MAX_TEXT - self.tell(), 0)])
        return len(text)


class _Results(DisplayHook):
    def write_output_prompt(self) -> None:
        """A page has no Out[1]."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _keep(format_dict)


class _Displays(DisplayPublisher):
    def publish(self, data: Any, *_: Any, **__: Any) -> None:
        _keep(data)

    def clear_output(self, wait: bool = False) -> None:
        outputs.clear()


class _Shell(InteractiveShell):
    def enable_matplotlib(self, gui: Any = None) -> Any:
        return super().enable_matplotlib("inline")  # whatever %matplotlib asks for

    def _nothing(self, *_: Any, **__: Any) -> None:
        """No windows, no leaving early, and no tracebacks: an error is reported in one line."""

    enable_gui = ask_exit = showtraceback = showsyntaxerror = _nothing


def _limit(megabytes: int, seconds: float) -> None:
    if sys.platform != "win32":
        import resource

        for kind, amount in (
            (resource.RLIMIT_AS, megabytes * 2**20),
            (resource.RLIMIT_FSIZE, MAX_FILE_BYTES),
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, int(2 * seconds) + 60),  # in case `grade` itself is killed
        ):
            with suppress(ValueError, OSError, OverflowError):  # macOS may refuse the first
                resource.setrlimit(kind, (amount, amount))


def _interrupt() -> None:
    if sys.platform == "win32":
        _thread.interrupt_main()
    else:  # a real signal also wakes a sleeping cell
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)


def _run_cell(shell: InteractiveShell, source: str, seconds: float) -> dict[str, Any]:
    outputs.clear()
    printed, alarm = _Printed(), threading.Timer(seconds, _interrupt)
    alarm.start()
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            result = shell.run_cell(source, store_history=True)
        error = result.error_before_exec or result.error_in_exec
    except BaseException as escaped:
        error = escaped
    alarm.cancel()
    return {
        "outputs": [{"text/plain": "" if printed.closed else printed.getvalue()}, *outputs],
        "error": "" if error is None else type(error).__name__,
        "detail": "" if error is None else str(error)[:MAX_TEXT],
        "replaced": shell.user_ns.get("check", checking.check) is not checking.check,
    }


def main(folder: Path) -> None:
    def save(name: str, data: Any) -> None:
        (folder / "partial").write_text(json.dumps(data), encoding="utf-8")
        (folder / "partial").replace(folder / f"{name}.json")

    def listen(id: str, reading: dict[str, Any]) -> None:
        if reading and id in QUESTIONS:  # a blank left further down does not erase an answer
            save(f"answer-{id}", reading)

    job = json.loads((folder / "job.json").read_text(encoding="utf-8"))
    checking.listeners.append(listen)
    shell = _Shell.instance(
        config=Config({"HistoryManager": {"enabled": False}}),
        displayhook_class=_Results,
        display_pub_class=_Displays,
    )
    signal.signal(signal.SIGINT, signal.default_int_handler)
    _limit(job["megabytes"], job["seconds"])
    save("ready", {})
    for index, source in job["cells"]:
        save(f"cell-{index}", _run_cell(shell, source, job["seconds"] / 2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
    os._exit(0)  # without waiting for threads that a cell left running
