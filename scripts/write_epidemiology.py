"""Refreshes the tables of covid-2020 in docs/validation.md, measured on its transmission tree.

It takes about five minutes. Run it with `make evidence`.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pages import VALIDATION, fill, table

import covidtown as ct
from covidtown.report.contacts import by_setting

CALM = {"behaviour.enabled": False, "virus.imported_per_100k": 0, "record.transmission": True}
SPRING = {
    "days": 127,
    **{f"policies.{name}.start": 0 for name in ("case_isolation", "household_isolation")},
    "policies.hospital_hygiene.start": 0,
    "policies.gathering_limit.strength": {"2020-03-10": 0.3, "2020-03-23": 1},
    "policies.school_closure.strength": {"2020-03-16": 1, "2020-05-04": 0.6},
    "policies.leisure_closure.strength": {"2020-03-17": 0.8, "2020-05-15": 0.4},
    "policies.travel_restrictions.strength": {"2020-03-17": 0.9},
    "policies.care_home_shielding.strength": {"2020-03-17": 0.7},
    "policies.telework.strength": {"2020-03-17": 0.5},
    "policies.stay_at_home.strength": {"2020-03-23": 0.6, "2020-05-06": 0.15},
    "policies.masks.strength": {"2020-04-27": 0.5},
}
# Brauner et al. (2021) for the first wave, and Sharma et al. (2021) for the second. An estimate
# stands only beside a policy like the one that it measured.
POLICIES = {
    "Closing schools": (
        ["school_closure"],
        "With universities, 38% in the first wave and 7% in the second",
    ),
    "Closing venues": (
        ["leisure_closure"],
        "18% in the first wave; 12% each for restaurants and clubs in the second",
    ),
    "Gatherings of at most ten": (["gathering_limit"], "42% in the first wave"),
    "Closing venues and inessential work, with telework": (
        ["leisure_closure", "factory_closure", "telework"],
        "",
    ),
    "Staying at home": (["stay_at_home"], ""),
    "Working from home": (["telework"], ""),
    "Masks": (["masks"], ""),
    "Isolating cases and their households": (["case_isolation", "household_isolation"], ""),
}


def runs(keys: dict, seeds: int) -> Iterator[ct.Simulation]:
    scenario = ct.load_scenario("covid-2020", keys)
    return (ct.Simulation(scenario, seed).run_until() for seed in range(seeds))


def early_cases(keys: dict, seeds: int) -> pd.DataFrame:
    """Those infected in town in the first twelve days, with the mean time to their offspring."""
    large = {"town.population": 1_000_000, "disease.initially_infected": 0.0001, "days": 32}
    cohorts = []
    for simulation in runs(CALM | large | keys, seeds):
        cases = simulation.infections
        source = cases["source_case"].dropna()
        waits = cases["phase"][source.index] - cases["phase"].to_numpy()[source]
        cases["waits"] = waits.groupby(source).sum() / 3
        cohorts.append(cases[(cases["setting"] != "imported") & (cases["day"] <= 12)])
    return pd.concat(cohorts)


def spreading() -> str:
    cases = early_cases({}, 20)
    offspring = np.sort(cases["secondary_cases"])[::-1]
    top = np.searchsorted(offspring.cumsum(), 0.8 * offspring.sum()) / len(offspring)
    homes = ct.run(
        ct.load_scenario("covid-2020", {"record.transmission": True}), runs=4
    ).transmission
    attack = homes["household_cases"].sum() / homes["household_contacts"].sum()
    return table(
        ["figure", "model", "aimed at", "status"],
        [
            ["R0, before anyone reacts", f"{offspring.mean():.2f}", "2.5 to 3.5", "fitted"],
            ["Household contacts infected", f"{attack:.0%}", "12 to 25%", "fitted"],
            [
                "Generation time",
                f"{cases['waits'].sum() / offspring.sum():.1f} days",
                "4.5 to 6.5",
                "predicted",
            ],
            ["Cases that cause 80% of infections", f"{top:.0%}", "at most 30%", "predicted"],
        ],
    )


def fatality() -> str:
    cases = pd.concat(each.infections.query("day <= 200") for each in runs({}, 40))
    died = (cases["outcome"] == "died").groupby(cases["age_group"]).mean().loc[50:]
    curve = 10 ** (-3.27 + 0.0524 * (died.index + 2)) / 100
    cells = zip(died.index, died, curve, strict=True)
    rows = [[age, f"{own:.2%}", f"{cited:.2%}", f"{own / cited:.2f}"] for age, own, cited in cells]
    return table(["from age", "model", "Levin et al.", "ratio"], rows)


def who_dies() -> str:
    dead = pd.concat(each.people.query("dead") for each in runs(SPRING, 200))
    return table(
        ["of the dead", "model", "aimed at", "Germany"],
        [
            ["Aged 80 or over", f"{(dead['age_group'] >= 80).mean():.0%}", "55 to 72%", "63%"],
            [
                "In care homes",
                f"{dead['in_retirement_home'].mean():.0%}",
                "30 to 50%",
                "a third or more",
            ],
        ],
    )


def effects() -> str:
    def reproduction_number(policies: list[str]) -> float:
        keys = {f"policies.{name}.start": 0 for name in policies}
        return early_cases(keys, 12)["secondary_cases"].mean()

    free = reproduction_number([])
    rows = [
        [name, f"{1 - reproduction_number(policies) / free:.0%}", published]
        for name, (policies, published) in POLICIES.items()
    ]
    return table(["policy", "model", "published, for a similar policy"], rows)


def reacting() -> str:
    scenarios = {"People react": {}, "Nobody reacts": {"behaviour.enabled": False}}
    rows = []
    for name, keys in scenarios.items():
        results = ct.run(ct.load_scenario("covid-2020", keys), runs=10)
        daily = results.daily.groupby("day").median(numeric_only=True)
        visits = daily["venue_visits"][1:].rolling(7).mean()
        infected, deaths = results.summary[["total_infections", "total_deaths"]].median()
        peak, low = 10 * daily["expected_deaths"].max(), visits.min() / visits.max() - 1
        rows.append(
            [name, f"{infected / 1e5:.0%}", f"{10 * deaths:,.0f}", f"{peak:.0f}", f"{low:.0%}"]
        )
    return table(
        ["", "infected", "deaths per million", "on the worst day", "visits to venues"], rows
    )


def sizes() -> str:
    rows = []
    for population, seeds in ((100_000, 100), (400_000, 25), (1_600_000, 8)):
        scenario = ct.load_scenario("covid-2020", SPRING | {"town.population": population})
        daily = ct.run(scenario, runs=seeds).daily
        totals = (
            daily.groupby("seed")[["new_infections", "expected_deaths"]].sum() * 1e6 / population
        )
        cells = (f"{totals[name].mean():,.0f} ± {2 * totals[name].sem():,.0f}" for name in totals)
        rows.append([f"{population:,}", seeds, *cells])
    return table(["agents", "runs", "infections per million", "expected deaths per million"], rows)


def contacts() -> str:
    met = by_setting(ct.describe("covid-2020").contacts)
    return table(met.headings, met.rows)


if __name__ == "__main__":
    parts = (spreading, fatality, who_dies, effects, reacting, sizes, contacts)
    fill(VALIDATION, {part.__name__: part() for part in parts})
