import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from popdyn_course import ODE, Map, explore, figures
from popdyn_course.models.barnacles import Barnacles
from popdyn_course.models.cicadas import Semelparous

BROOD = Semelparous([0.5, 0.8, 3], np.ones((3, 3)))
SHORE = Barnacles(A=1, v=1, c=1, omega=2, size=1, fecundity=3, mortality="1/(2 - a)")


def drawn(run, **options):
    ax = figures.age_by_time(run, Figure().subplots(), **options)
    ax.figure.draw_without_rendering()
    return ax, ax.images[0]


def test_one_brood_is_a_rising_stripe():
    ax, image = drawn(BROOD.simulate([1, 0, 0], range(6)), label="nymphs")
    assert image.get_array().argmax(axis=0).tolist() == [0, 1, 2, 0, 1, 2]
    assert (ax.get_xlim(), ax.get_ylim()) == ((-0.5, 5.5), (0.5, 3.5))
    assert ax.figure.axes[1].get_ylabel() == "nymphs"


def test_uneven_and_repeated_times_keep_their_places():
    run = SHORE.simulate({"L": 1}, [0, 1, 1, 5])
    ax, image = drawn(run, colorbar=False)
    assert_allclose(image.get_array(), run.p[[0, 1, 3]].T)
    assert_allclose([*ax.get_xlim(), *ax.get_ylim()], [-0.5, 7, 0, 2], atol=1e-12)
    assert len(ax.figure.axes) == 1


@pytest.mark.parametrize("start", [0, 1])
def test_log_shading_copes_with_zeros_and_a_single_time(start):
    _, image = drawn(BROOD.simulate([start, 0, 0], [0]), log=True)
    assert_allclose(image.norm(image.get_array()).ravel(), [start, 0, 0], atol=1e-12)


def test_in_an_explorer_only_the_latest_picture_is_kept():
    def draw(ax, u2=0.0):
        figures.age_by_time(BROOD.simulate([1, u2, 0], range(9)), ax, colorbar=False)

    panel = explore(draw, u2=(0, 1))
    panel.sliders["u2"].value = 0.5
    [image] = panel.figure.axes[0].images
    assert image.get_array()[1, 0] == 0.5


def test_a_run_without_ages_is_refused():
    with pytest.raises(ValueError, match="run with ages"):
        figures.age_by_time(ODE({"n": "n"}).simulate({"n": 1}, [0, 1]))


def test_times_that_are_cut_off_take_no_room_in_the_figure():
    run = Map({"young": "old", "old": "young"}).simulate({"young": 1, "old": 2}, [0, 100, 101])
    ax = figures.age_by_time(run)
    ax.set_xlim(100, 101)
    assert ax.get_tightbbox().width < ax.figure.bbox.width
