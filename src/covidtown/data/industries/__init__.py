"""National input-output tables: the shipped ones, and a user's own.

Start at `table.py` for what a table holds, and at `reading.py` for the steps from a file to it.
`publishers.py` finds the cells in a publisher's layout, and `published.py` joins its industries.
"""

from covidtown.data.industries.layout import as_text
from covidtown.data.industries.reading import (
    GDP_2019,
    SHIPPED,
    parse_industries,
    read_industries,
    shipped_industries,
)
from covidtown.data.industries.table import IndustryTable

__all__ = [
    "GDP_2019",
    "SHIPPED",
    "IndustryTable",
    "as_text",
    "parse_industries",
    "read_industries",
    "shipped_industries",
]
