"""Every strategy against every pathogen, and what each loses against the best for that one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from covidtown.ensemble.running import run
from covidtown.errors import InputError
from covidtown.report.blocks import Block, Cell, Note, Page, Paragraph, Section, Table
from covidtown.report.caveats import notes_on
from covidtown.report.limits import LIMITS
from covidtown.report.study import Study, study_of
from covidtown.report.totals import changes, per_head
from covidtown.report.whole_cost import cost_table, costs, values_used
from covidtown.scenario import Scenario, load_scenario
from covidtown.scenario.strategies import FILES

STRATEGIES = ("none", *FILES)

Studies = dict[str, Study]  # by pathogen


def scenarios_for(start: Scenario, pathogens: Sequence[str]) -> dict[str, list[Scenario]]:
    if not start.has_pathogen:
        raise InputError(
            f"{start.name} has no pathogen to replace. `covidtown country NAME --pathogen "
            "influenza-1918 --out FILE` writes a scenario that has one."
        )
    if len(names := [Path(each).stem for each in pathogens]) > len(set(names)):
        raise InputError("--pathogen: two have the same name. Give each once.")
    return {
        name: [
            load_scenario(start, {"pathogen": source, "strategy": x}, name=x) for x in STRATEGIES
        ]
        for name, source in zip(names, pathogens, strict=True)
    }


def run_all(
    scenarios: dict[str, list[Scenario]],
    folder: Path,
    life_year_value: float | None,
    school_year_value: float | None,
    **options: Any,
) -> Studies:
    """Each pathogen's runs are a stored study of their own. A life-year needs a value here."""
    studies = {}
    for name, own in scenarios.items():
        study = study_of(run(own, out=folder / name, **options), "national")
        worth = life_year_value or per_head(study.reference, study.terms)
        studies[name] = replace(study, life_year_value=worth, school_year_value=school_year_value)
    return studies


def regrets(studies: Studies) -> pd.DataFrame:
    """For each `pathogen` and `strategy`, in percent of a year's GDP.

    Its `cost`, and its `regret` against the strategy that costs least on average, with `low` and
    `high`.
    """
    rows = []
    for pathogen, study in studies.items():
        a_point = per_head(study.reference, study.terms) * study.reference.town.represents / 100
        runs = costs(study)[["scenario", "seed", "whole"]]
        runs = runs.assign(whole=runs["whole"] / a_point)
        means = runs.groupby("scenario")["whole"].mean()
        for name in STRATEGIES:
            best = str(means.idxmin())
            found = study.effects.estimate(changes(runs, name, best), name, best)["whole"]
            rows.append((pathogen, name, means[name], *found[:3]))
    return pd.DataFrame(rows, columns=["pathogen", "strategy", "cost", "regret", "low", "high"])


def headline(table: pd.DataFrame) -> str:
    worst = table.loc[table.groupby("strategy")["regret"].idxmax()].sort_values("regret").iloc[0]
    if worst["regret"] == 0:
        return f"The strategy {worst['strategy']} costs least against every pathogen."
    return (
        f"The strategy {worst['strategy']} has the least regret at worst: "
        f"{_points(worst['regret'])}% of a year's GDP, if {worst['pathogen']} comes."
    )


def answer(studies: Studies, table: pd.DataFrame) -> Iterator[Block]:
    rows: list[list[Cell | str]] = []
    for pathogen, own in table.groupby("pathogen", sort=False):
        cells = [
            Cell(_points(x.regret), [f"{_points(x.low)} to {_points(x.high)}"])
            if x.regret
            else Cell("best", [f"costs {_points(x.cost)}"], "better")
            for x in own.itertuples()
        ]
        rows.append([str(pathogen), *cells])
    worst = table.groupby("strategy")["regret"].max()
    rows.append(["At worst", *(_points(worst[name]) for name in STRATEGIES)])
    yield Table(["Regret", *(name.replace("-", " ") for name in STRATEGIES)], rows)
    yield Note(
        "A strategy's regret is its whole cost less that of the best for the pathogen, in percent "
        "of a year's GDP, with its 90% credible interval. The value of a life-year decides much, "
        "and is a year's GDP per head unless --life-year-value sets it. That is no advice."
    )
    yield values_used(next(iter(studies.values())))


def _points(value: Any) -> str:
    return f"{value:z.{int(abs(value) < 1)}f}"


def cautions(studies: Studies) -> list[Paragraph]:
    return notes_on([next(iter(studies.values())).reference])


def page(studies: Studies, table: pd.DataFrame) -> Page:
    first = next(iter(studies.values()))
    parts = {name: cost_table(study) for name, study in studies.items()}
    return Page(
        title=f"Strategies for {first.reference.town.region or 'the town'}",
        kind="covidtown regret",
        cautions=cautions(studies),
        headline=headline(table),
        introduction=(
            f"Each strategy meets each pathogen for {first.reference.days:,} days, on "
            f"{first.results.summary['seed'].nunique()} seeds. covidtown report on a pathogen's "
            "folder draws its curves."
        ),
        opening=list(answer(studies, table)),
        sections=[*(Section(name, blocks=[x]) for name, x in parts.items() if x), LIMITS],
    )
