import json
from pathlib import Path

import pytest
from PIL import Image

from popdyn_course import datasets
from popdyn_course.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{t:g};{y:g};{2 * y:g}\n" for t, y in zip(*datasets.yeast(), strict=True))
    Path("yeast.csv").write_text(
        "時間;酵母 $x^$;twice\n" + rows.replace(".", ","), encoding="cp932"
    )

    def run(*words, file="yeast.csv"):
        return main(["fit", file, *words]), *capsys.readouterr()

    return run


def test_the_default_is_a_logistic_fit_to_the_first_two_columns(run):
    status, out, _ = run()
    assert status == 0 and all(part in out for part in ("663.0", "0.5470", "AIC = 50.2", "酵母"))


@pytest.mark.parametrize("model", ["Logistic", "r*N*(1-N/K)", "dx/dt = r x (1 - x/K)"])
def test_json(run, model):
    report = json.loads(run("--json", "--column", "twice", "--time", "1", "--model", model)[1])
    assert report["parameters"]["K"] == pytest.approx(2 * 663.02, rel=1e-5)
    assert report["errors"]["r"] == pytest.approx(0.0056, rel=0.02)
    assert report["rss"] == pytest.approx(4 * 194.3, rel=1e-3)


def test_held_values_and_the_log_scale(run):
    report = json.loads(run("--json", "--fix", "K=700", "--fix", "n0=9.6", "--scale", "log")[1])
    assert (report["parameters"]["K"], list(report["errors"])) == (700, ["r"])
    assert report["scale"] == "log" and report["rss"] < 1


def test_json_is_valid_whatever_is_missing_or_undetermined(run):
    Path("gaps.csv").write_text("t,n\n0,1\n1,2.1\n2,NA\n3,8\n4,15\n", encoding="utf-8")
    status, out, err = run("--json", "--model", "a*b*n", file="gaps.csv")
    report = json.loads(out, parse_constant=pytest.fail)
    assert status == 0 and report["errors"]["a"] is None and report["undetermined"] == ["a", "b"]
    assert err.count("row 4") == 1 and "do not determine a, b" in err


def test_a_picture_is_replaced_only_when_asked(run):
    Path("fit.png").write_bytes(b"mine")
    status, _, err = run("--plot", "fit.png")
    assert status == 1 and "--force" in err and Path("fit.png").read_bytes() == b"mine"
    assert run("--plot", "fit.png", "--force")[0] == 0
    with Image.open("fit.png") as picture:
        assert picture.size == (1500, 570)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--model", "logistc"], "Did you mean 'logistic'"),
        (["--model", "r*x"], "dx/dt"),
        (["--model", "r*n*("], "Cannot read"),
        (["--fix", "K"], "K=500"),
        (["--column", "thrice"], "no column 'thrice'"),
        (["--plot", "yeast.csv", "--force"], "must end in .png"),
        (["--plot", "absent/fit.png"], "no folder"),
        (["--skip", "17"], "Too few points"),
    ],
)
def test_mistakes_get_a_message(run, words, message):
    status, out, err = run(*words)
    assert (status, out) == (1, "") and message in err
