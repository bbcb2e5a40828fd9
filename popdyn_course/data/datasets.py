"""Published measurements, each with its credit and its caveat.

All come from secondary copies, and all but the census and the grizzlies were transcribed by a
language model. Check the original before you use one in research.

>>> years, millions = us_census()
>>> print(years[0], millions[0])
1790.0 3.929214
"""

from importlib.resources import files

import numpy as np

from .table import Table

__all__ = [
    "albacore", "blowflies", "grizzlies", "hake_length", "influenza", "lemmings", "loggerheads",
    "lynx_hare", "paramecium", "us_census", "yeast",
]  # fmt: skip


def _published(name: str, credit: str, caveat: str) -> Table:
    file = files(__package__) / "published" / f"{name}.csv"
    rows = (line.split(",") for line in file.read_text(encoding="utf-8").splitlines())
    columns = {
        heading: np.array(cells, dtype=str if cells[0][0].isalpha() else float)
        for heading, *cells in zip(*rows, strict=True)
    }
    return Table(columns, credit, caveat)


def us_census() -> Table:
    """The population of the United States, every ten years from 1790 to 2000."""
    return _published(
        "us_census",
        "US Census Bureau; copied from the R package carData.",
        "The counts include growth by immigration and by new territory.",
    )


def yeast() -> Table:
    """The amount of yeast in a culture, every hour for 18 hours."""
    return _published(
        "yeast",
        "Carlson (1913), Biochem. Z. 57: 313, via Pearl (1927); from teaching copies that agree.",
        "The units are arbitrary.",
    )


def paramecium() -> Table:
    """Two species of Paramecium, grown alone and together for 25 days."""
    return _published(
        "paramecium",
        "Gause (1934), The Struggle for Existence, appendix table 3; from the R package gauseR.",
        "Mean individuals per sample. There is no count for day 1.",
    )


def albacore() -> Table:
    """Catch and catch per unit effort (CPUE) of South Atlantic albacore, 1967 to 1989."""
    return _published(
        "albacore",
        "Polacheck, Hilborn & Punt (1993), Can. J. Fish. Aquat. Sci. 50: 2597; "
        "from three copies that agree.",
        "CPUE is an index of biomass, not a count.",
    )


def blowflies() -> Table:
    """Adult blowflies in a laboratory cage, every second day for 720 days."""
    return _published(
        "blowflies",
        "Nicholson (1957), population I, tabulated by Brillinger et al. (1980); "
        "from the R package pomp.",
        "Irregular after day 400. Not known to be the run behind the lecture's value rT = 2.1.",
    )


def lemmings() -> Table:
    """Brown and collared lemmings together on Bylot Island, Canada, 2007 to 2019."""
    return _published(
        "lemmings",
        "Bylot Island live trapping (methods: Fauteux et al. 2018); "
        "from A. Beardsell's analysis scripts.",
        "Two species added together, from one copy only; the unit is inferred. "
        "Not the series behind the lecture's values r = 3.33, T = 0.72.",
    )


def hake_length() -> Table:
    """The length of female hake against their age."""
    return _published(
        "hake_length",
        "Kimura (1980), Fishery Bulletin 77: 765; from one teaching copy.",
        "Mean length of females at each age, not the growth of one fish.",
    )


def lynx_hare() -> Table:
    """Hare and lynx pelts traded by the Hudson's Bay Company, 1900 to 1920."""
    return _published(
        "lynx_hare",
        "Hudson's Bay Company; from Stan's Lotka-Volterra case study.",
        "Pelts are not a census, and other published hare series differ.",
    )


def influenza() -> Table:
    """Boys in bed with influenza at a boarding school of 763, daily from 22 January 1978."""
    return _published(
        "influenza",
        "Anonymous (1978), Br. Med. J. 1: 587; from the R package outbreaks, "
        "through copies that agree.",
        "512 of the 763 boys fell ill in all. Boys in bed are not the same as boys who are "
        "infectious, and other readings of the paper's figure differ.",
    )


def loggerheads() -> Table:
    """The yearly rates of loggerhead sea turtles in seven stages. This is no time series.

    In the stage matrix `eggs_per_year` is the first row, `stay` the diagonal, and `advance` the
    entries just below it. `stage` holds the names.
    """
    return _published(
        "loggerheads",
        "Crouse, Crowder & Caswell (1987), Ecology 68: 1412, table 4; "
        "from two teaching copies that agree.",
        "The rates are as published. Kendall's R package mpmtools notes that the egg numbers do "
        "not suit the time of the census, and that 0.8089 is probably 0.8091.",
    )


def grizzlies() -> Table:
    """Adult female grizzly bears in Yellowstone, 1959 to 1997."""
    return _published(
        "grizzlies",
        "Eberhardt et al. (1986) and Haroldson (1999), via Morris & Doak (2002), table 3.1; "
        "from the R package popbio.",
        "Each count is a running sum over three years, so successive years are not independent. "
        "Another copy differs in 1970 and 1987.",
    )
