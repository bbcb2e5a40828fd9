"""`popdyn-course fit FILE`: fit a model to the counts in a file."""

import argparse
import io
import json
import math
import re
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..equations.ode import ODE
    from ..fitting.fit import Fit

_READING: dict[str, dict[str, Any]] = {
    "time": {"metavar": "NAME", "help": "the time column, by name or number (default: the first)"},
    "column": {"metavar": "NAME", "help": "the column of counts (default: the second)"},
    "decimal": {"choices": (".", ","), "metavar": "MARK", "help": "the decimal mark: . or ,"},
    "dates": {"choices": ("dmy", "mdy", "ymd"), "help": "the order of day, month and year"},
    "encoding": {"help": "such as cp932 or cp1252"},
    "sheet": {"metavar": "NAME", "help": "which sheet of a workbook"},
    "skip": {"type": int, "default": 0, "metavar": "ROWS", "help": "rows above the table"},
}


def add_to(commands: Any) -> None:
    parser = commands.add_parser("fit", help="fit a model to the counts in a file")
    add = parser.add_argument
    add("file", type=Path, help="CSV, TSV, text columns or xlsx")
    add("--model", default="logistic", help='a name (default: logistic) or a rate: "r n log(K/n)"')
    add("--scale", choices=("linear", "log"), default="linear", help="of the residuals")
    add("--fix", action="append", default=[], metavar="NAME=VALUE", help="hold a value fixed")
    add("--guess", action="append", default=[], metavar="NAME=VALUE", help="also search from here")
    add("--plot", type=Path, metavar="OUT.png", help="save a picture of the fit and its residuals")
    add("--force", action="store_true", help="let --plot replace a picture that exists")
    add("--json", action="store_true", help="print the result as JSON")
    reading = parser.add_argument_group("reading the file")
    for name, settings in _READING.items():
        reading.add_argument(f"--{name}", **settings)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    from ..data.reading import read_series
    from ..fitting.fit import fit

    plot, model = arguments.plot and arguments.plot.expanduser(), _model(arguments.model)
    if plot and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise ValueError("The name after --plot must end in .png, .pdf or .svg.")
    if plot and plot.exists() and not arguments.force:
        raise ValueError(f"{plot} exists already. Choose another name, or add --force.")
    if plot and not plot.parent.is_dir():
        raise ValueError(f"There is no folder {plot.parent} to save the picture in.")
    fixed, guess = _values(arguments.fix), _values(arguments.guess)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        table = read_series(arguments.file, **{name: getattr(arguments, name) for name in _READING})
        model = model.labelled({"t": table.columns[0], model.states[0]: table.columns[1]})
        if table.caveat:
            print(f"Note: {table.caveat}", file=sys.stderr)
        caught.clear()  # the caveat repeats them
        result = fit(model, table.t, table.y, arguments.scale, fixed=fixed, guess=guess)
    doubts = [str(warning.message) for warning in caught]
    for doubt in doubts:
        print(f"Warning: {doubt}", file=sys.stderr)
    if plot:
        _save_plot(result, plot, arguments.force)
    [(state, rate)] = model.equations.items()
    if arguments.json:
        print(_as_json(result, f"d{state}/dt = {rate}", table.caveat, doubts))
    else:
        print(f"d{state}/dt = {rate}, fitted to {table.columns[1]} against {table.columns[0]}")
        print(f"{state}0 is the value at t = {table.t[0]:.10g}\n\n{result}")


def _model(text: str) -> "ODE":
    """A ready model by name, or an equation: `r*n`, `dN/dt = r*N` or `N' = r*N`."""
    from .. import models
    from ..data.cells import tidy
    from ..equations.inputs import known_name
    from ..equations.ode import ODE
    from ..equations.parse import parse

    if re.fullmatch(r"[A-Za-z_-]{2,}", text.strip()) and not re.search(r"\b\w\b", text):
        everything = {name: getattr(models, name) for name in models.__all__}
        ready = {k: m for k, m in everything.items() if isinstance(m, ODE) and len(m.states) == 1}
        return ready[known_name(text.lower().replace("-", "_"), ready, "ready one-state ODE")]
    left, _, rate = text.replace("＝", "=").rpartition("=")
    if match := re.fullmatch(r"d ?(\w+) ?/ ?dt|(\w+) ?'", tidy(left)):
        return ODE({match[1] or match[2]: rate})
    names = {symbol.name for symbol in parse(rate, ["n", "N"]).free_symbols}
    if left or not names & {"n", "N"}:
        raise ValueError('Call the population n, or name it as in --model "dx/dt = r*x".')
    return ODE({"n" if "n" in names else "N": rate})


def _values(settings: list[str]) -> dict[str, float]:
    try:
        return {name: float(value) for name, value in (text.split("=") for text in settings)}
    except ValueError:
        raise ValueError("Give --fix and --guess one name and number each: --fix K=500.") from None


def _as_json(result: "Fit", equation: str, notes: str, doubts: list[str]) -> str:
    def number(x: float) -> float | None:  # JSON has no infinity
        return x if math.isfinite(x) else None

    report = {
        "model": equation,
        "scale": result.scale,
        "points": len(result.t),
        "start_time": result.t.min(),
        "parameters": result.parameters,
        "errors": {name: number(error) for name, error in result.errors.items()},
        "undetermined": result.undetermined,
        "rss": number(result.rss),
        "aic": number(result.aic),
        "notes": notes,
        "warnings": doubts,
    }
    return json.dumps(report, indent=2, allow_nan=False)


def _save_plot(result: "Fit", path: Path, replace: bool) -> None:
    import matplotlib as mpl
    from matplotlib.figure import Figure
    from matplotlib.font_manager import fontManager

    from ..figures import fits, style

    # Column names may be Japanese, which matplotlib's own font cannot draw.
    japanese = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "IPAexGothic")
    fonts = ["DejaVu Sans", *(name for name in japanese if name in fontManager.get_font_names())]
    picture = io.BytesIO()
    with mpl.rc_context(style.STYLE | {"font.family": fonts}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(10, 3.8))
        left, right = figure.subplots(1, 2)
        fits.fitted(result, left, log=result.scale == "log")
        fits.residuals(result, right)
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    with path.open("wb" if replace else "xb") as file:
        file.write(picture.getvalue())
