"""From a file to a finished table. The shipped files take the same steps as a user's."""

import functools
import warnings
from importlib.resources import files

from covidtown.data.industries.accounts import balanced, mended, normalised
from covidtown.data.industries.layout import read_layout
from covidtown.data.industries.published import Published
from covidtown.data.industries.publishers import published_cells
from covidtown.data.industries.stand_ins import filled, gaps_in
from covidtown.data.industries.table import IndustryTable
from covidtown.data.tables.grid import FilePath, Grid, read_grid, text_grid
from covidtown.errors import InputError, InputWarning
from covidtown.support.text_files import decode

# GDP and its currency (IMF), and the people who made it (UN, World Population Prospects 2019).
GDP_2019 = {
    "AUT": (397e9, "EUR", 9_006_000),
    "BEL": (479e9, "EUR", 11_590_000),
    "CHE": (717e9, "CHF", 8_655_000),
    "CZE": (5_794e9, "CZK", 10_709_000),
    "DEU": (3_480e9, "EUR", 83_784_000),
    "DNK": (2_311e9, "DKK", 5_792_000),
    "ESP": (1_246e9, "EUR", 46_755_000),
    "FIN": (240e9, "EUR", 5_541_000),
    "FRA": (2_440e9, "EUR", 65_274_000),
    "GBR": (2_234e9, "GBP", 67_886_000),
    "GRC": (183e9, "EUR", 10_423_000),
    "IRL": (356e9, "EUR", 4_938_000),
    "ITA": (1_796e9, "EUR", 60_462_000),
    "NLD": (813e9, "EUR", 17_135_000),
    "NOR": (3_607e9, "NOK", 5_421_000),
    "POL": (2_286e9, "PLN", 37_847_000),
    "PRT": (214e9, "EUR", 10_197_000),
    "SWE": (5_053e9, "SEK", 10_099_000),
    "USA": (21_521e9, "USD", 331_003_000),
}
SHIPPED = tuple(GDP_2019)


def read_industries(path: FilePath, country: str | None = None) -> IndustryTable:
    """Read a file in the layout of `as_text`, or a national table of WIOD, the OECD or Eurostat.

    Args:
        country: The ISO code of the one to take from a file of several.
    """
    return _read(read_grid(path), country)


def parse_industries(text: str, label: str) -> IndustryTable:
    """Read the text of such a file. Messages begin with the label."""
    return _read(text_grid(decode(text.encode(errors="replace"), label, "utf-8"), label))


@functools.cache
def shipped_industries(iso3: str) -> IndustryTable:
    """The table of a country in `SHIPPED`. Its `gdp` is that of 2019."""
    if iso3 not in SHIPPED:
        raise InputError(f"no industries are shipped for {iso3!r}, only for {', '.join(SHIPPED)}")
    file = files("covidtown.data.industries") / "countries" / f"{iso3}.csv"
    return parse_industries(file.read_text("utf-8"), file.name)


def _read(grid: Grid, country: str | None = None) -> IndustryTable:
    caveats: list[str] = []
    if cells := published_cells(grid, country, caveats):
        table = Published(cells).aggregated(caveats, shipped_industries("DEU"))
    else:
        table = read_layout(grid, caveats)
    try:
        table = mended(table, caveats) if cells else table
        table = balanced(table, caveats)
        if gaps_in(table):
            table = filled(table, shipped_industries("DEU"), caveats)
        table = normalised(table, caveats)
    except InputError as error:
        raise InputError(f"{grid.name}: {error}") from None
    for caveat in caveats:
        warnings.warn(f"{grid.name}: {caveat}", InputWarning, stacklevel=3)
    return table
