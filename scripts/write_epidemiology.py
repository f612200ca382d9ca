"""Writes docs/epidemiology.md: what covid-2020 does, measured on its transmission tree.

It takes about five minutes. Run it with `make evidence`.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pages import ROOT, table

import covidtown as ct
from covidtown.report.contacts import by_setting, matrices

PAGE = ROOT / "docs" / "epidemiology.md"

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
# Brauner et al. (2021) for the first wave, and Sharma et al. (2021) for the second.
MEASURES = {
    "Closing schools": (["school_closure"], "38%, with universities", "7%"),
    "Closing venues": (["leisure_closure"], "18%", "12% for restaurants, 12% for clubs"),
    "Closing most businesses": (["leisure_closure", "factory_closure", "telework"], "27%", "35%"),
    "Gatherings of at most ten": (["gathering_limit"], "42%", "26% for a full ban"),
    "Staying at home": (["stay_at_home"], "13% on top of the above", "13% for curfews"),
    "Working from home": (["telework"], "", ""),
    "Masks": (["masks"], "", "12%"),
    "Isolating cases and their households": (["case_isolation", "household_isolation"], "", ""),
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
        ["measure", "model", "aimed at", "status"],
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
        [name, f"{1 - reproduction_number(policies) / free:.0%}", *published]
        for name, (policies, *published) in MEASURES.items()
    ]
    return table(["measure", "model", "first wave", "second wave"], rows)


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
    met = ct.describe("covid-2020").contacts
    blocks = [by_setting(met), *matrices(met)]
    return "\n\n".join(f"{each.caption}:\n\n{table(each.headings, each.rows)}" for each in blocks)


TEXT = """\
# What covid-2020 does

These figures are measured on simulated cases, not read from the inputs. `make evidence` writes this
page. [People and illness](people.md) describes the mechanisms. *Fitted* means that a value was
chosen to reach the figure, and *predicted* that none was.

## Spreading

The household attack rate is measured over the whole run. The other figures are for the cases
infected in the first twelve days, in 20 towns of a million agents in which nobody reacts.

{spreading}

## Fatality

This is the infection fatality ratio (IFR) of those infected by day 200, in 40 runs with no policy.
The IFR by age is an input, so the table checks that it still holds once hospitals and care homes
are simulated. Treatment improves in June, which lowers the figures.

{fatality}

## Who dies

These shares are from 200 runs under a rough version of Germany's interventions, up to 30 June.
[Validation](validation.md) has the whole year. The share by age is predicted. The share in care
homes is fitted, through `disease.retirement_home_risk`, and lies above the range aimed at.

{who_dies}

## What each measure does to Rt

The table gives the fall in Rt under each intervention alone, at full strength, in a town where
nobody reacts. The model's figures are predicted, and precise to about two percentage points. The
published estimates are those of Brauner et al. (2021), Science 371, and Sharma et al. (2021),
Nature Communications 12. They also include whatever people did at the same time, which is why
first-wave school closures seem so strong. In the model, a closure does not make people more
careful.

{effects}

## With no policy

These are the medians of ten runs to the end of 2020.

{reacting}

## The town's size

These are means with two standard errors, under the interventions of [Who dies](#who-dies).

{sizes}

## Contacts

The tables compare the town with the German diaries of POLYMOD (Mossong et al. 2008). The totals are
fitted; who meets whom
follows from families, classes, jobs and one share of like-age contacts. The diaries count visitors
under home, and the model under leisure.

{contacts}
"""

if __name__ == "__main__":
    parts = (spreading, fatality, who_dies, effects, reacting, sizes, contacts)
    PAGE.write_text(TEXT.format(**{part.__name__: part() for part in parts}), encoding="utf-8")
