import numpy as np
import pytest
from matplotlib.figure import Figure

from popdyn_course import ODE, Map, figures, fit, models

T, Y = np.arange(5.0), np.array([1.1, 1.9, 4.2, 7.8, 16.3])
LINE = np.polyfit(T, np.log(Y), 1)


@pytest.fixture(scope="module")
def result():
    return fit(models.exponential.labelled(t="day", n="cost in $ and $"), T, Y, "log")


def test_data_are_drawn_once_under_rival_curves(result):
    ax = figures.fitted(result, Figure().subplots(), log=True)
    figures.fitted(result, ax, log=True, label="rival")
    dots, curve, _ = ax.lines
    assert dots.get_ydata() == pytest.approx(Y)
    assert curve.get_ydata() == pytest.approx(np.exp(np.polyval(LINE, curve.get_xdata())))
    assert [text.get_text() for text in ax.get_legend().texts] == ["data", "fitted model", "rival"]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == (
        "day",
        r"cost in \$ and \$",
        "log",
    )


def test_residuals_lie_about_a_central_zero(result):
    ax = figures.residuals(result, Figure().subplots())
    assert ax.lines[-1].get_ydata() == pytest.approx(np.log(Y) - np.polyval(LINE, T), abs=1e-7)
    assert sum(ax.get_ylim()) == pytest.approx(0) and "log" in ax.get_ylabel()


def test_only_a_fit_can_be_drawn():
    with pytest.raises(ValueError, match="result of fit"):
        figures.fitted(models.logistic)


def test_a_system_draws_each_counted_state_in_its_own_colour():
    model = ODE({"x": "a x", "y": "-a y", "z": "-z"}).labelled(x="hares", y="lynx")
    counts = {"x": np.exp(T / 2), "y": np.where(T == 2, np.nan, 9 * np.exp(-T / 2))}
    result = fit(model, T, counts, fixed={"z0": 1}, start_time=-1)
    ax = figures.fitted(result, Figure().subplots())
    hares, hare_curve, lynx, lynx_curve, _ = ax.lines
    assert lynx.get_xdata().tolist() == [0, 1, 3, 4] and lynx_curve.get_xdata()[0] == -1
    assert lynx_curve.get_ydata() == pytest.approx(9 * np.exp(-lynx_curve.get_xdata() / 2))
    assert hares.get_color() == hare_curve.get_color() != lynx.get_color() == lynx_curve.get_color()
    figures.fitted(result, ax, label="rival")
    assert [line.get_linestyle() for line in ax.lines[5:]] == ["--"] * 3
    assert [x.get_text() for x in ax.get_legend().texts] == [
        "hares",
        "lynx",
        "fitted model",
        "rival",
    ]
    gaps = figures.residuals(result, Figure().subplots()).lines[1:]
    assert [len(line.get_xdata()) for line in gaps] == [5, 4]


def test_a_map_is_drawn_at_whole_steps():
    ax = figures.fitted(fit(Map({"N": "R N"}), [0, 1, 3], [3, 6, 24]), Figure().subplots())
    assert ax.lines[1].get_xydata() == pytest.approx(np.array([[0, 3], [1, 6], [2, 12], [3, 24]]))
