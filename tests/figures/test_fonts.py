import io
import warnings

import matplotlib.pyplot as plt
import pytest

from popdyn_course import ODE, figures
from popdyn_course.figures import fonts


def draw():
    run = ODE({"n": "-n"}).labelled(n="個体数").simulate({"n": 1}, [0, 1])
    figures.time_series({"うさぎ": run}).figure.savefig(io.BytesIO())
    plt.close("all")


def test_japanese_labels_have_every_glyph():
    if len(fonts.families()) == 1:
        pytest.skip("This machine has no Japanese font.")
    with warnings.catch_warnings(action="error"):
        draw()


def test_without_a_font_the_user_is_told_once(monkeypatch):
    monkeypatch.setattr(fonts, "JAPANESE_FONTS", ())
    monkeypatch.setattr(fonts.font_manager, "findSystemFonts", list)
    caches = fonts._japanese_font, fonts._look_again_or_tell
    try:
        for cache in caches:
            cache.cache_clear()
        with warnings.catch_warnings(record=True, action="always") as caught:
            draw()
            draw()
    finally:
        for cache in caches:
            cache.cache_clear()
    assert len(caught) == 1 and "Noto Sans JP" in str(caught[0].message)
