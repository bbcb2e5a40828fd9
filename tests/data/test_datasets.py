import numpy as np
import pytest

from popdyn_course import datasets
from popdyn_course.data.table import Table

SHAPES = {
    "us_census": (22, 1790, 2000, 2),
    "yeast": (19, 0, 18, 2),
    "paramecium": (25, 0, 25, 5),
    "albacore": (23, 1967, 1989, 3),
    "blowflies": (361, 0, 720, 2),
    "lemmings": (13, 2007, 2019, 2),
    "hake_length": (13, 1, 13.3, 2),
    "lynx_hare": (21, 1900, 1920, 3),
    "influenza": (14, 0, 13, 2),
    "grizzlies": (39, 1959, 1997, 2),
}


@pytest.mark.parametrize("name", sorted({*datasets.__all__} - {"loggerheads"}))
def test_each_series_is_whole_and_shows_its_credit(name):
    table = getattr(datasets, name)()
    t, y = table
    assert (len(t), t[0], t[-1], len(table.columns)) == SHAPES[name]
    assert (np.diff(t) > 0).all() and (y > 0).all()
    assert table.credit and table.caveat
    assert repr(table).endswith(f"{table.credit} {table.caveat}")
    assert table._repr_html_().count("<tr>") == 7


def test_the_turtles_rates_give_the_published_growth_rate():
    table = datasets.loggerheads()
    matrix = np.diag(table["stay"]) + np.diag(table["advance"][:-1], -1)
    matrix[0] += table["eggs_per_year"]
    assert max(abs(np.linalg.eigvals(matrix))) == pytest.approx(0.945031, abs=1e-6)
    assert table["stage"][3] == "subadults" and all(name in repr(table) for name in table["stage"])


def test_the_bears_yearly_growth():
    growth = np.diff(np.log(datasets.grizzlies().y))
    assert (growth.mean(), growth.var(ddof=1)) == pytest.approx((0.021340, 0.013051), abs=1e-6)


def test_columns_by_name():
    table = datasets.lynx_hare()
    assert table["lynx_pelts_thousands"][4] == 59.4
    assert "year" in table and "lynx" not in table
    with pytest.raises(ValueError, match="no column 'lynx'.*lynx_pelts_thousands"):
        table["lynx"]


def test_a_table_cannot_be_changed():
    table = datasets.us_census()
    t, _ = table
    t -= 1790
    assert table.t[0] == 1790


def test_names_stay_text_in_a_notebook():
    page = Table({"<b>t</b>": np.zeros(1), "$n$": np.ones(1)})._repr_html_()
    assert "<b>" not in page and "$n$" not in page
