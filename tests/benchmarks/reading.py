"""How long it takes to read 100,000 rows. Run: python tests/benchmarks/reading.py"""

import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl

from popdyn_course import read_series

ROWS = 100_000


def report(name, work, *arguments):
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work(*arguments)
        seconds.append(time.process_time() - start)
    print(f"{name:45} {np.median(seconds):5.2f} s")


def main():
    t = np.linspace(0, 20, ROWS)
    y = 5e4 / (1 + 99 * np.exp(-0.5 * t)) * np.random.default_rng(0).lognormal(0, 0.05, ROWS)
    rows, european = list(zip(t, y, strict=True)), str.maketrans(".,", ",.")
    first = datetime(2024, 1, 1)
    files = {
        "plain.csv": [f"{a:.4f},{b:.2f}" for a, b in rows],
        "decimal-commas.csv": [f"{a:.4f};{b:,.2f}".translate(european) for a, b in rows],
        "dates.csv": [f"{first + timedelta(a):%d/%m/%Y %H:%M:%S},{b:.2f}" for a, b in rows],
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in files.items():
            Path(folder, name).write_text("\n".join(lines), encoding="utf-8")
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(Path(folder, "workbook.xlsx"))
        for name in [*files, "workbook.xlsx"]:
            report(f"read {ROWS:,} rows of {name}", read_series, Path(folder, name))


if __name__ == "__main__":
    main()
