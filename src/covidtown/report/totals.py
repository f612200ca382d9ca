"""What each run comes to in lives and money, and the terms in which a report says so."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from covidtown.charts.series import QUANTILES, Scale, check_scale, currency_of, scale_factor
from covidtown.ensemble.flows import has_expected_deaths
from covidtown.ensemble.results import Results
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.model.outputs.life_years import life_years
from covidtown.scenario.industries import scale_of
from covidtown.scenario.parameters import Scenario
from covidtown.support.listing import counted

_SIGNS = {"EUR": "€", "GBP": "£", "USD": "$"}
_LIKE_THE_TOWN = 2  # people for each agent, at most
_LARGE = {1e12: " trillion", 1e9: " billion", 1e6: " million", 1: ""}


@dataclass(frozen=True)
class Terms:
    """What all the scenarios of a study can be measured in."""

    has_gdp: bool
    currency: str | None  # without one, money is a share of GDP or of output
    is_expected: bool  # deaths are the sum of each case's chance of dying, and not a count
    is_uncertain: bool  # the runs differ in their parameters, and not only by chance
    days: int | None  # of every run, if they are of one length

    @property
    def product(self) -> str:
        return "GDP" if self.has_gdp else "output"

    @property
    def period(self) -> str:
        """To follow a loss in percent, which would else read as a year's."""
        return f" over {counted(self.days, 'day')}" if self.days else " over the run"

    @property
    def of_product(self) -> str:
        """To follow a `loss`."""
        return f" of {self.product}" + self.period * (not self.currency)

    @property
    def titles(self) -> dict[str, str]:
        """Of the columns of `run_totals` that every table of outcomes has."""
        return {
            "total_infections": "Infections",
            "total_deaths": "Deaths",
            "output_lost_pct": "GDP lost" if self.has_gdp else "Output lost",
        }

    @property
    def headings(self) -> list[str]:
        *counts, lost = self.titles.values()
        return [*counts, lost + self.period]

    @property
    def price_unit(self) -> str:
        return self.currency or f"years of {self.product} per head"

    def money(self, amount: float) -> str:
        sign, amount = _SIGNS.get(self.currency or ""), round(amount, 0)
        if sign is None:
            return f"{rounded(amount)} {self.currency}"
        return "-" * bool(amount < 0) + sign + rounded(abs(amount))

    def loss(self, amount: float) -> str:
        return self.money(amount) if self.currency else f"{amount:z.2f}%"

    def public(self, amount: float) -> str:
        if self.currency:
            return self.money(amount)
        if self.has_gdp:
            return f"{amount:z.2f}% of a year's GDP"
        return f"{rounded(amount)} daily wages"

    def price(self, amount: float) -> str:
        """Of a life-year."""
        return self.money(amount) if self.currency else f"{rounded(amount)} {self.price_unit}"


def terms_of(results: Results) -> Terms:
    scenarios = results.scenarios.values()
    has_gdp = all(each.has_industries for each in scenarios)
    return Terms(
        has_gdp,
        currency_of(results),
        has_expected_deaths(scenarios, results.by_age),
        any(each.posterior or each.uncertainty for each in scenarios),
        lengths.pop() if len(lengths := {each.days for each in scenarios}) == 1 else None,
    )


def usual_scale(scenarios: Collection[Scenario]) -> Scale:
    """That of the region, if every scenario names one."""
    return "national" if all(each.town.region for each in scenarios) else "town"


def run_totals(results: Results, scale: Scale) -> pd.DataFrame:
    """A row for each run, in `terms_of` the results. What an old study did not record is NaN.

    Beside `Terms.titles`, it has the `life_years` lost, the `loss` of GDP or output, the `public`
    deficit, the `school_days` lost, and the `cost`: that loss in the unit of a life-year's price.
    """
    check_scale(scale)
    terms, parts = terms_of(results), []
    for name, runs in results.summary.groupby("scenario", sort=False):
        scenario = results.scenarios[name]
        factor = scale_factor(scenario, scale)
        percent = runs["gdp_lost_pct" if scenario.has_industries else "output_lost_pct"]
        deaths, years = runs["total_deaths"], runs.get("total_life_years_lost", np.nan)
        if terms.is_expected:
            deaths = runs["total_expected_deaths"]
            years = runs["seed"].map(_expected_life_years(results, name))
        a_year = factor * scenario.town.population * per_head(scenario, terms)
        cost = percent / 100 * scenario.days / DAYS_A_YEAR * a_year
        if terms.has_gdp:
            share = runs["total_deficit"] / scale_of(scenario).gdp
            public = share * (a_year if terms.currency else 100)
        else:
            public = factor * runs.get("public_debt", np.nan)
        parts.append(
            runs[["scenario", "seed"]].assign(
                total_infections=runs["total_infections"] * factor,
                total_deaths=deaths * factor,
                output_lost_pct=percent,
                life_years=years * factor,
                loss=cost if terms.currency else percent,
                public=public,
                school_days=runs.get("total_school_days_lost", np.nan) * factor,
                cost=cost,
            )
        )
    return pd.concat(parts)


def per_head(scenario: Scenario, terms: Terms) -> float:
    """A normal year's GDP or output for each person, in the unit in which a life-year is priced."""
    return scale_of(scenario).gdp / scenario.town.represents if terms.currency else 1.0


def has_own_chance(scenario: Scenario, scale: Scale) -> bool:
    """Whether the place that is reported on is so small that the town's chance is its own."""
    return scale == "town" or scenario.town.represents <= _LIKE_THE_TOWN * scenario.town.population


def changes(totals: pd.DataFrame, name: str, reference: str) -> pd.DataFrame:
    """One scenario's totals less another's, with a row for each seed that they share."""
    ours, theirs = (
        totals[totals["scenario"] == each].drop(columns="scenario").set_index("seed")
        for each in (name, reference)
    )
    ours, theirs = ours.align(theirs, join="inner", axis=0)
    return (ours - theirs).round(9)  # sums of money that should be equal differ by less


def spread(values: pd.Series) -> tuple[float, float]:
    """The range of the middle 90% of the runs. Unlike a standard error, more runs keep it wide."""
    low, high = values.quantile([QUANTILES["low"], QUANTILES["high"]])
    return low, high


def rounded(value: float) -> str:
    """To three digits, which is more than a model can tell."""
    if not math.isfinite(value):
        return "unknown"
    value = float(f"{value:.3g}")
    size = next((size for size in _LARGE if abs(value) >= size), 1)
    return f"{value / size:z,.2f}".rstrip("0").rstrip(".") + _LARGE[size]


def span(low: str, high: str) -> str:
    """As in "2 to 5 million": the words that both ends share stand once."""
    words, last = low.split(), high.split()
    while len(words) > 1 and words[-1] == last.pop():
        words.pop()
    return f"{' '.join(words)} to {high}"


def _expected_life_years(results: Results, name: str) -> pd.Series:
    scenario, rows = results.scenarios[name], results.by_age[results.by_age["scenario"] == name]
    years = pd.Series(life_years(scenario, rows["age_group"], rows["expected_deaths"]), rows.index)
    return years.groupby(rows["seed"]).sum()
