"""Refreshes the table in docs/validation.md that checks the pathogens against what is known."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from pages import VALIDATION, fill, table

import covidtown as ct

RUNS, YEAR = 12, {"days": 364}  # before any dose
ISOLATION = ("case_isolation", "household_isolation", "tracing", "hospital_hygiene")


def run(pathogen: str, changes: dict | None = None, start: str = "2027-03-01") -> ct.Results:
    scenario = ct.country("Germany", pathogen=pathogen, start=start)
    return ct.run(ct.load_scenario(scenario, YEAR | (changes or {})), runs=RUNS)


def interval(by_seed: pd.Series, digits: str = ".0%") -> str:
    median, low, high = (f"{x:{digits}}" for x in np.quantile(by_seed, [0.5, 0.05, 0.95]))
    return f"{median} ({low} to {high})"


def infected(results: ct.Results, youngest: int = 0, oldest: int = 99) -> pd.Series:
    """Infections for each person of these ages, by seed."""
    (scenario,) = results.scenarios.values()
    share = sum(scenario.town.age_shares[youngest // 5 : oldest // 5 + 1])
    rows = results.by_age[results.by_age["age_group"].between(youngest, oldest)]
    return rows.groupby("seed")["new_infections"].sum() / (share * scenario.town.population)


def early_r(pathogen: str, *policies: str, **changes: object) -> pd.Series:
    """Where nobody reacts: each seed's mean Rt over the third and fourth generation times."""
    days = round(4 * ct.country("Germany", pathogen=pathogen).illness.generation_time)
    keys = {"behaviour.enabled": False, "virus.seasonality": 0, "town.population": 1_000_000}
    keys |= {f"policies.{name}.start": 0 for name in policies} | {"days": days + 7}
    return (
        run(pathogen, keys | changes)
        .daily.query(f"day > {days // 2 + 7}")
        .groupby("seed")["rt"]
        .mean()
    )


def rows() -> Iterator[tuple[str, str, str]]:
    mild = run("influenza-2009")
    yield "2009: infected in the first year", interval(infected(mild)), "24%"
    for young, old, real in ((5, 19, 46), (20, 44, 20), (45, 64, 14)):
        yield f"At {young} to {old}", interval(infected(mild, young, old)), f"{real}%"
    for year, known in ((2009, 0.7), (1957, 2), (1918, 4.8)):
        lost = run(f"influenza-{year}").summary["gdp_lost_pct"] / 100
        yield f"{year}: a year's GDP lost, with no strategy", interval(lost, ".1%"), f"{known}%"
    found = {
        "disease.detection_rate": 0.6,
        "reporting.case_delay": 2,
        "containment.compliance": 0.9,
    }
    for pathogen, known in (("sars-2003", "Below 1"), ("influenza-1918", "Above 1")):
        yield (
            f"`{pathogen}`: R under isolation and tracing",
            interval(early_r(pathogen, *ISOLATION, **found), ".2f"),
            known,
        )
    for pathogen, known in (
        ("influenza-2009", "More"),
        ("influenza-1957", "More"),
        ("covid-original", "Less"),
    ):
        fall = 1 - early_r(pathogen, "school_closure") / early_r(pathogen)
        yield f"`{pathogen}`: fall in R from closing schools", interval(fall), known
    yield from beside_the_preset()


def beside_the_preset() -> Iterator[tuple[str, str, str]]:
    """The first cases, which no pathogen's file can know, are the preset's."""
    preset = ct.load_scenario("germany")
    keys = {"end": "2020-12-31", "policies_of": "Germany", "town.population": 1_000_000}
    keys["disease.initially_infected"] = preset.disease.initially_infected
    keys["contacts.school_holidays"] = preset.contacts.school_holidays
    keys |= {f"policies.{x}": preset.policies[x] for x in ("short_time_work", "relief_package")}
    both = run("covid-original", keys, "2020-02-24"), ct.run(preset, runs=RUNS)

    def deaths(results: ct.Results) -> str:
        (town,) = (each.town for each in results.scenarios.values())
        total = results.summary["total_expected_deaths"] * town.represents / town.population
        return interval(total.round(-3), ",.0f")

    ours, theirs = map(deaths, both)
    yield "`covid-original` with Germany's policies: deaths in 2020", ours, f"`germany`: {theirs}"
    ours, theirs = (interval(each.summary["gdp_lost_pct"] / 100, ".1%") for each in both)
    yield "Its GDP lost", ours, f"`germany`: {theirs}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    fill(VALIDATION, {"pandemics": table(["", "model (90% of runs)", "known"], rows())})
