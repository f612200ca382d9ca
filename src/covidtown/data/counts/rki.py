"""Downloads the Robert Koch-Institut's cases and deaths."""

import os
import warnings

from covidtown.data.tables.download import Reader, Table, Unavailable, fetch_once
from covidtown.errors import InputWarning

RKI = "rki"
ADDRESS = "https://raw.githubusercontent.com/robert-koch-institut"
FILES = (
    "SARS-CoV-2-Nowcasting_und_-R-Schaetzung/main/Nowcast_R_aktuell.csv",
    "COVID-19-Todesfaelle_in_Deutschland/main/COVID-19-Todesfaelle_Deutschland.csv",
)


def rki_tables(read: Reader[Table]) -> list[Table]:
    """The tables that `read` makes of the two files. One that cannot be had is a warning."""
    address = os.environ.get("COVIDTOWN_RKI_URL") or ADDRESS
    tables = []
    for file in FILES:
        url = f"{address.rstrip('/')}/{file}"
        try:
            tables.append(fetch_once(RKI, url, read))
        except Unavailable as cause:
            warnings.warn(
                f"{RKI}: {url} could not be downloaded ({cause}). Going on without it; "
                "a copy that you have can be given as a file.",
                InputWarning,
                stacklevel=2,
            )
    return tables
