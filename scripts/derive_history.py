"""Writes the shipped record of each country's policies, school holidays, doses and variants.

    python scripts/derive_history.py SOURCES

docs/validation.md lists the files that the folder must hold.
"""

import datetime as dt
import functools
import sys
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from covidtown.countries import inputs
from covidtown.countries.place import find_place
from covidtown.data import vaccinations, variants
from covidtown.data.countries.figures import countries, lookup
from covidtown.data.countries.history import FILE, USUAL, History, as_rows, in_percent
from covidtown.errors import InputError

SOURCES = Path(sys.argv[-1])
TRACKER = SOURCES / "policies/timeseries_2022"
POLICIES = [
    TRACKER,
    *sorted(SOURCES.glob("policies/response_graphs_data_*.csv")),
    *sorted(SOURCES.glob("policies/unesco_*.csv"), reverse=True),  # the daily one first
]
BY_AGE = SOURCES / "vaccines/vaccinations-by-age-group.csv"
DOSES = [
    SOURCES / "vaccines/share-people-vaccinated-covid.csv",
    SOURCES / "vaccines/share-people-fully-vaccinated-covid.csv",
    SOURCES / "vaccines/covid-vaccine-booster-doses-per-capita.csv",
    BY_AGE,
]
ADULTS, EARLY = slice(4, None), 0.2  # at this share of first doses, few under 50 had their turn


def history_of(code: str) -> History:
    place = find_place(code)
    with suppress(InputError):  # the publisher lacks the country
        inputs.take_history(place, POLICIES, end="2021-12-31")
    history = place.history
    history.gaps = [gap.replace(str(TRACKER), "The Oxford tracker") for gap in history.gaps]
    own = [*DOSES, *[SOURCES / "vaccines/rki_impfquoten_DE.csv"] * (code == "DEU")]
    with suppress(InputError):
        history.rollout = vaccinations.read_rollout(own, place.country, place.ages, place.people)
    with suppress(InputError):
        shares = SOURCES / "variants/covariants_percent.csv"
        history.arrivals = variants.read_arrivals(shares, place.country)
    return history


def fill_in_arrivals(histories: dict[str, History]) -> None:
    """Where too little was sequenced, a variant comes on the median date of the others."""
    for name in ("alpha", "delta", "omicron"):
        days = [x.arrivals[name].toordinal() for x in histories.values() if name in x.arrivals]
        usual = dt.date.fromordinal(int(np.median(days)))
        for each in histories.values():
            if name not in each.arrivals:
                each.arrivals[name] = usual
                each.assumed.append(name)


def out_of_turn(histories: dict[str, History]) -> float:
    """By how far those of 25 to 49 had got, early in each rollout."""
    rows = pd.read_csv(BY_AGE, parse_dates=["date"]).query("age_group == '25-49'")
    shares = []
    for name, own in rows.groupby("location"):
        country = lookup(name)
        rollout = histories[country.code].rollout
        weeks = 1 + np.interp(EARLY, rollout.reached[0], range(len(rollout.reached[0])))
        days = (own["date"] - pd.Timestamp(rollout.start)).dt.days + 1
        young = own["people_vaccinated_per_hundred"]
        willing = np.dot(country.ages[ADULTS], rollout.uptake[ADULTS])
        shares.append(np.interp(7 * weeks, days, young) / young.max() * willing / EARLY)
    return float(np.nanmedian(shares))


def main() -> None:
    histories = {code: history_of(code) for code in countries()}
    fill_in_arrivals(histories)
    uptakes = [x.rollout.uptake for x in histories.values() if x.rollout and x.rollout.uptake]
    lines = ["code,series,values", f"{USUAL},uptake,{in_percent(np.median(uptakes, axis=0))}"]
    lines += [",".join((code, *row)) for code, each in histories.items() for row in as_rows(each)]
    FILE.write_text("\n".join(lines) + "\n", "utf-8", newline="\n")
    print(f"{len(uptakes)} countries by age; out of turn: {out_of_turn(histories):.2f}")


if __name__ == "__main__":
    FILE.write_text("code,series,values\n")
    # Each file is parsed once, and not for every country.
    with (
        patch.object(inputs, "_sheet_in", functools.cache(inputs._sheet_in)),
        patch.object(variants, "_open", functools.cache(variants._open)),
        patch.object(vaccinations, "_open", functools.cache(vaccinations._open)),
    ):
        main()
