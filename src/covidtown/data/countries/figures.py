"""The shipped figures of each country, found by any of its names. NOTICE.md has their sources."""

import csv
import difflib
import functools
import re
from dataclasses import dataclass
from pathlib import Path

from covidtown.data.tables.names import fold
from covidtown.errors import InputError
from covidtown.support.listing import some_of

# Beside the names of the UN, ISO and GeoNames: those of the World Bank, Johns Hopkins, the WHO,
# the ECDC, Eurostat, Our World in Data and the Oxford tracker.
_ALSO_CALLED = {
    "ARE": "UAE",
    "BES": "Bonaire|Caribbean Netherlands",
    "BIH": "Bosnia",
    "COD": "DR Congo|DRC|Congo (Kinshasa)",
    "COG": "Congo (Brazzaville)",
    "CPV": "Cape Verde",
    "EGY": "Egypt, Arab Rep.",
    "FRO": "Faeroe Islands",
    "FSM": "Micronesia (country)|Micronesia, Fed. Sts.",
    "GBR": "UK|Britain|Great Britain",
    "GRC": "EL",
    "HKG": "Hong Kong SAR",
    "LAO": "Lao PDR",
    "MAC": "Macau|Macao SAR",
    "MKD": "Macedonia",
    "MMR": "Burma",
    "NLD": "Holland",
    "PRK": "DPRK",
    "PSE": "Palestine|West Bank and Gaza|Occupied Palestinian Territory",
    "SWZ": "Swaziland",
    "TLS": "East Timor|Timor",
    "VAT": "Vatican City",
    "VEN": "Venezuela, RB",
    "XKX": "RKS|OWID_KOS|Kosovo[1]",
}
_IN_FULL = {"st": "saint", "rep": "republic", "dem": "democratic", "us": "united states"}


@dataclass(frozen=True)
class Country:
    code: str
    name: str
    spellings: tuple[str, ...]  # names, then codes
    latitude: float
    people: int
    ages: tuple[float, ...]
    over_80: tuple[float, ...]
    household_sizes: tuple[float, ...]
    households_source: str
    beds_per_1k: float
    beds_year: int
    icus_per_100k: float | None
    tourism: float | None  # receipts from foreign visitors, as a share of GDP
    stand_ins: dict[str, str]  # for "ages", "households" or "beds": whose figures these are

    def is_called(self, name: str) -> bool:
        return lookup(name) is self


@functools.cache
def countries() -> dict[str, Country]:
    """By ISO code."""
    with Path(__file__).with_name("figures.csv").open(encoding="utf-8", newline="") as file:
        rows = {row["code"]: row for row in csv.DictReader(file)}
    return {code: _country(row, rows) for code, row in rows.items()}


def lookup(name: str) -> Country | None:
    return _by_spelling().get(_plain(name))


def find_country(name: str) -> Country:
    """As `lookup`, but a name that is not known is refused with the nearest."""
    if not isinstance(name, str):
        raise InputError(f"expected a country's name or ISO code, not {name!r}")
    if found := lookup(name):
        return found
    known, wanted = _by_spelling(), _plain(name)
    near = [each for each in known if wanted and set(wanted.split()) < set(each.split())]
    near = near or difflib.get_close_matches(wanted, known, cutoff=0.8)
    hint = "Give a name or an ISO code, such as Belgium or BEL; a city or region goes in --region."
    if near:
        hint = f"Did you mean {some_of(list(dict.fromkeys(known[each].name for each in near)))}?"
    raise InputError(f"there is no country called {name!r}. {hint}")


def _country(row: dict[str, str], rows: dict[str, dict[str, str]]) -> Country:
    def shares(column: str) -> tuple[float, ...]:
        return tuple(map(float, row[column].split()))

    others = f"{row['other_names']}|{_ALSO_CALLED.get(row['code'], '')}".split("|")
    return Country(
        code=row["code"],
        name=row["name"],
        spellings=tuple(filter(None, [row["name"], *others, row["code"], row["short_code"]])),
        latitude=float(row["latitude"]),
        people=int(row["people"]),
        ages=shares("ages"),
        over_80=shares("over_80"),
        household_sizes=shares("households"),
        households_source=row["households_source"],
        beds_per_1k=float(row["beds_per_1k"]),
        beds_year=int(row["beds_year"]),
        icus_per_100k=float(row["icus_per_100k"]) if row["icus_per_100k"] else None,
        tourism=float(row["tourism"]) if row["tourism"] else None,
        stand_ins={
            figure: rows[code]["name"]
            for figure in ("ages", "households", "beds")
            if (code := row[f"{figure}_of"])
        },
    )


@functools.cache
def _by_spelling() -> dict[str, Country]:
    return {_plain(name): each for each in countries().values() for name in each.spellings}


def _plain(name: str) -> str:
    """The words that matter, in one order: "Korea, Rep." and "Republic of Korea" are the same."""
    words = re.findall(r"[^\W_]+", re.sub(r"['\u2019]|(?<=\b\w)\.", "", fold(name)))
    if len(words) > 1:  # alone, ST and AND are codes
        words = " ".join(_IN_FULL.get(word, word) for word in words).split()
        words = [word for word in words if word not in ("the", "of", "and")]
    return " ".join(sorted(words))
