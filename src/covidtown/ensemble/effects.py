"""What each scenario changes against a reference, without the town's chance."""

import datetime as dt
import functools
from typing import Any

import numpy as np
import pandas as pd

from covidtown.charts.series import Tables, currency_of
from covidtown.ensemble.comparison import check_reference
from covidtown.ensemble.credible import Design, Estimate
from covidtown.ensemble.flows import PERCENT_OF_GDP, UNITS, flows_of, has_expected_deaths
from covidtown.ensemble.qalys import USUAL, Valuation
from covidtown.errors import InputError
from covidtown.scenario.draws import draw_of
from covidtown.scenario.parameters import Scenario

When = int | str | dt.date | None
Period = tuple[dt.date, dt.date]  # both days count

ALWAYS: Period = (dt.date.min, dt.date.max)
COLUMNS = "scenario reference outcome unit reference_value value effect low high error"


class Effects:
    """Estimates for the whole region. Scenarios are compared on the seeds that they share."""

    def __init__(self, results: Tables, reference: str, valuation: Valuation = USUAL) -> None:
        check_reference(reference, list(results.scenarios))
        self._results, self.reference, self.currency = results, reference, currency_of(results)
        self._valuation = valuation
        self._is_expected = has_expected_deaths(results.scenarios.values(), results.by_age)
        self.flows, self._design = functools.cache(self._flows), functools.cache(self._make_design)

    def table(self, period: Period = ALWAYS) -> pd.DataFrame:
        rows = []
        for name in self._results.scenarios:
            for outcome in self.outcomes(name) if name != self.reference else ():
                own, theirs = self._totals(name, outcome, period)
                if len(own):
                    effect, means = self.of(name, outcome, period), (theirs.mean(), own.mean())
                    unit = self.unit(name, outcome)
                    rows.append((name, self.reference, outcome, unit, *means, *effect[:4]))
        return pd.DataFrame(rows, columns=COLUMNS.split())

    def outcomes(self, name: str) -> list[str]:
        """Those that the scenario and the reference measure alike."""
        return [
            outcome
            for outcome in self.flows(name)
            if outcome in self.flows(self.reference)
            and self.unit(name, outcome) == self.unit(self.reference, outcome)
        ]

    def of(self, name: str, outcome: str, period: Period = ALWAYS) -> Estimate:
        """The scenario's total less the reference's."""
        own, theirs = self._totals(name, outcome, period)
        return self.estimate(_less(own, theirs).to_frame(outcome), name, self.reference)[outcome]

    def over_time(self, name: str, outcome: str) -> pd.DataFrame:
        """The `effect` up to each `date`, with its `low` and `high`. Both have the same days."""
        own, theirs = (self.flows(each)[outcome].cumsum(axis=1) for each in (name, self.reference))
        found = self.estimate(
            _less(*own.align(theirs, join="inner")), name, self.reference
        ).values()
        dates = pd.date_range(self._results.scenarios[name].start, periods=len(found))
        figures = pd.DataFrame([each[:3] for each in found], columns=["effect", "low", "high"])
        return figures.assign(date=dates)

    def estimate(self, runs: pd.DataFrame, *names: str) -> dict[Any, Estimate]:
        """For each column of a table by seed, which depends on these scenarios' parameters."""
        found = self._design(names, tuple(runs.index)).estimate(runs.to_numpy(float))
        return dict(zip(runs.columns, found, strict=True))

    def _totals(self, name: str, outcome: str, period: Period) -> tuple[pd.Series, pd.Series]:
        def total(each: str) -> pd.Series:
            first, last = (self._results.scenarios[each].day_of(date) for date in period)
            return self.flows(each)[outcome].loc[:, first:last].sum(axis=1)

        return total(name).align(total(self.reference), join="inner")

    def unit(self, name: str, outcome: str) -> str:
        is_money = outcome in ("gdp", "deficit") and self._results.scenarios[name].has_industries
        return self.currency or PERCENT_OF_GDP if is_money else UNITS[outcome]

    @functools.cached_property
    def _rows(self) -> tuple[dict[str, np.ndarray], ...]:
        tables = self._results.daily, self._results.by_age
        return tuple(each.groupby("scenario").indices if len(each) else {} for each in tables)

    def _flows(self, name: str) -> dict[str, pd.DataFrame]:
        results, (days, ages) = self._results, self._rows
        if name not in days:
            return {}
        scenario, daily = results.scenarios[name], results.daily.iloc[days[name]]
        by_age = results.by_age.iloc[ages[name]] if name in ages else None
        return flows_of(scenario, daily, by_age, self._is_expected, self.currency, self._valuation)

    def _make_design(self, names: tuple[str, ...], seeds: tuple[int, ...]) -> Design:
        scenarios = [self._results.scenarios[name] for name in names]
        draws = pd.DataFrame(
            [value for each in scenarios for value in draw_of(each, int(seed)).values()]
            for seed in seeds
        )
        lengths = [len(draws) for each in scenarios for draws in each.posterior.values()]
        is_listed = lengths and not any(each.uncertainty for each in scenarios)
        ranks = draws.apply(lambda key: pd.factorize(key, sort=True)[0]).to_numpy(float)
        return Design(
            ranks.reshape(len(seeds), -1), int(np.lcm.reduce(lengths)) if is_listed else 0
        )


def period_of(scenario: Scenario, since: When, until: When, prefix: str = "") -> Period:
    """From dates, or days of this scenario."""
    first = ALWAYS[0] if since is None else _date(scenario, since, f"{prefix}since")
    last = ALWAYS[1] if until is None else _date(scenario, until, f"{prefix}until")
    if first > last:
        raise InputError(f"{prefix}since: {first} is after {prefix}until, {last}")
    return first, last


def _date(scenario: Scenario, when: Any, label: str) -> dt.date:
    try:
        if str(when).lstrip("-").isdigit():
            date = scenario.start + dt.timedelta(int(when))
        else:
            date = dt.datetime.fromisoformat(str(when)).date()
    except (ValueError, OverflowError):
        raise InputError(f"{label}: {when!r} is neither a day nor a date like 2020-06-30") from None
    if not scenario.start <= date <= (end := scenario.end):
        raise InputError(f"{label}: {date} is not within the run, {scenario.start} to {end}")
    return date


def _less(own: Any, theirs: Any) -> Any:
    """Sums of money that should be equal differ in their last digits."""
    return (own - theirs).where(abs(own - theirs) > 1e-9 * (1 + abs(theirs)), 0.0)
