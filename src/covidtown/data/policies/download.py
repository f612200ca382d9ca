"""Downloads the Oxford tracker."""

import os

from covidtown.data.tables.download import Reader, Table, Unavailable, fetch_once
from covidtown.errors import InputError

OXCGRT = "oxcgrt"
OXFORD_ADDRESS = "https://raw.githubusercontent.com/OxCGRT"
OXFORD_FILE = "covid-policy-dataset/main/data/OxCGRT_compact_national_v1.csv"


def oxford_file(read: Reader[Table]) -> Table:
    """What `read` makes of the tracker's long file. Without it, there is nothing to go on with."""
    address = os.environ.get("COVIDTOWN_OXCGRT_URL") or OXFORD_ADDRESS
    url = f"{address.rstrip('/')}/{OXFORD_FILE}"
    try:
        return fetch_once(OXCGRT, url, read)
    except Unavailable as cause:
        raise InputError(
            f"{OXCGRT}: {url} could not be downloaded ({cause}). "
            "A copy that you have can be given as a file."
        ) from None
