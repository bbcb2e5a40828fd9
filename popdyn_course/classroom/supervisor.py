"""The process that starts, times and ends the workers.

    python -m ...supervisor SECONDS MEGABYTES JOBS

It reads a list of folders, and prints each one's number when its worker has ended. No student's
code runs here. So on Linux it loads the libraries once, and each worker is a fork of it.
"""

import gc
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from . import worker

START_SECONDS = 120  # for Python and IPython to load, which is not the student's time
# Processor time is what is limited, where the system can. The clock then only ends a stalled run.
PATIENCE = 1 if sys.platform == "win32" else 5
# Libraries load much of themselves at first use, so use them, with nothing that homework asks.
WARM_UP = """
import numpy as np, sympy as sp, matplotlib.pyplot as plt, scipy.integrate, scipy.optimize
from popdyn_course import ODE, Map, check, figures, models, practice
from popdyn_course.questions.bank import all_questions
all_questions()
x = sp.Symbol("warm")
sp.lambdify(x, sp.simplify(sp.solve(sp.integrate(1 / (7 - x), x) - sp.Symbol("up"), x)[0] + x))
ODE({"warm": "-7*warm"}).simulate({"warm": 7}, [0, 1])
plt.close(plt.figure())  # loads the backend, whose settings must outlast the next lines
with plt.rc_context(figures.style.STYLE):
    plt.plot([0, 7]), plt.xlabel("warm"), plt.show()
plt.uninstall_repl_displayhook()  # which draws each figure once more, for a window
x
"""


@dataclass
class _Run:
    process: Any
    folder: Path
    deadline: float
    is_ready: bool = False

    def is_over(self, seconds: float) -> bool:
        if not self.is_ready and (self.folder / "ready.json").exists():
            self.is_ready, self.deadline = True, time.monotonic() + PATIENCE * seconds
        return not self.process.is_alive() or time.monotonic() > self.deadline

    def end(self) -> bool:
        """End the worker and its children. Returns whether it ran out of time."""
        timed_out = self.process.is_alive()
        if sys.platform != "win32":
            timed_out |= self.process.exitcode == -signal.SIGXCPU
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        elif timed_out:
            command = ["taskkill", "/F", "/T", "/PID", str(self.process.pid)]
            subprocess.run(command, capture_output=True)
        self.process.kill()
        self.process.join()
        return bool(timed_out)


def _context() -> Any:
    """A fork is safe only from one thread, and never under macOS's system libraries."""
    tasks = Path("/proc/self/task")
    if sys.platform == "linux" and tasks.is_dir() and not os.environ.get("POPDYN_NO_FORK"):
        shell = worker.shell()
        with redirect_stdout(sys.stderr):
            shell.run_cell(WARM_UP).raise_error()
        shell.reset()
        gc.freeze()  # so that collecting garbage does not copy every page in every fork
        if len([*tasks.iterdir()]) == 1:
            return multiprocessing.get_context("fork")
    return multiprocessing.get_context("spawn")


def main(seconds: float, megabytes: int, jobs: int) -> None:
    context = _context()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    waiting = [*enumerate(map(Path, json.loads(sys.stdin.readline())))]
    runs: dict[int, _Run] = {}
    try:
        while waiting or runs:
            while waiting and len(runs) < jobs:
                number, folder = waiting.pop(0)
                process = context.Process(target=worker.work, args=(folder, seconds, megabytes))
                process.start()
                runs[number] = _Run(process, folder, time.monotonic() + START_SECONDS)
            wait([run.process.sentinel for run in runs.values()], timeout=0.1)
            for number in [number for number, run in runs.items() if run.is_over(seconds)]:
                print(json.dumps([number, runs.pop(number).end()]), flush=True)
    finally:
        for run in runs.values():
            run.end()


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
    os._exit(0)  # unloading the libraries takes longer than a notebook
