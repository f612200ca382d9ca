"""The tables that an ensemble leaves behind."""

from __future__ import annotations

import datetime as dt
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covidtown.errors import InputWarning
from covidtown.scenario.draws import draw_of
from covidtown.scenario.values import value_of

if TYPE_CHECKING:
    import altair as alt

    from covidtown.charts.series import Scale
    from covidtown.data import ObservedSources
    from covidtown.scenario.parameters import Scenario
    from covidtown.simulation.record import Record


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Results:
    """The outcome of `run`.

    Attributes:
        daily: A row for each scenario, seed and day, day 0 included.
        summary: A row for each scenario and seed.
        scenarios: The scenarios that were run, by name, in the order given.
        by_age: A row for each run, day and age group.
        by_industry: Where there are industries, a row for each run, day and industry.
        policies: A row for each spell of days in which a policy held in a run.
        who_pays: With the key `record.who_pays`, a row for each run and group of people.
        transmission: With `record.transmission`, a row for each run and day of infection.
        who_infects_whom: With `record.transmission`, a row for each run and pair of age groups.
    """

    daily: pd.DataFrame
    summary: pd.DataFrame
    scenarios: Mapping[str, Scenario]
    by_age: pd.DataFrame = field(default_factory=pd.DataFrame)
    by_industry: pd.DataFrame = field(default_factory=pd.DataFrame)
    policies: pd.DataFrame = field(default_factory=pd.DataFrame)
    who_pays: pd.DataFrame = field(default_factory=pd.DataFrame)
    transmission: pd.DataFrame = field(default_factory=pd.DataFrame)
    who_infects_whom: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def draws(self) -> pd.DataFrame:
        """A row for each run, with its value of each key that is uncertain in any scenario."""
        scenarios = self.scenarios.values()
        keys = dict.fromkeys(key for each in scenarios for key in each.posterior | each.uncertainty)
        rows = []
        for name, seed in zip(self.summary["scenario"], self.summary["seed"], strict=True):
            own = {key: value_of(self.scenarios[name], key) for key in keys}
            rows.append(
                {"scenario": name, "seed": seed} | own | draw_of(self.scenarios[name], seed)
            )
        return pd.DataFrame(rows)

    def effects(
        self,
        reference: str | Scenario | None = None,
        *,
        since: int | str | dt.date | None = None,
        until: int | str | dt.date | None = None,
        qaly: Mapping[str, Any] | None = None,
    ) -> pd.DataFrame:
        """The table behind the answer: a row for each other scenario and outcome, in real units.

        `effect` is the expected `value` less the `reference_value`, so deaths averted are negative.
        For `gdp`, `job_years` and `school_days` both are changes against normal times, so a loss is
        negative. `low` to `high` is the effect's 90% credible interval, without the town's chance.
        `error` is its Monte Carlo standard error, which more runs shrink.

        Args:
            reference: The scenario to compare with, or its name. By default the first.
            since: The first date or day that counts.
            until: The last.
            qaly: Values in place of the defaults for `qalys`, such as `{"discount_rate": 0}`.
        """
        from covidtown.ensemble.effects import Effects, period_of
        from covidtown.ensemble.qalys import read_valuation

        effects = Effects(self, self._name_of(reference), read_valuation(qaly))
        table = effects.table(period_of(self.scenarios[effects.reference], since, until))
        self._warn_if_unlike()
        return table

    def compare(self, reference: str | Scenario | None = None) -> pd.DataFrame:
        """Paired differences on shared seeds: a row for each other scenario and each outcome.

        `difference` is the scenario's mean less the reference's, with the 95% interval `low` to
        `high`. `chance_better` is the share of seeds on which the scenario does better, a tie
        counting half. `unpaired_runs` is how many runs unrelated seeds would need to be as precise.

        Args:
            reference: The scenario to compare with, or its name. By default the first.
        """
        from covidtown.ensemble.comparison import compare

        table = compare(self.summary, list(self.scenarios), self._name_of(reference))
        self._warn_if_unlike()
        return table

    def _name_of(self, reference: Any) -> str:
        return (
            next(iter(self.scenarios))
            if reference is None
            else getattr(reference, "name", reference)
        )

    def _warn_if_unlike(self) -> None:
        from covidtown.ensemble.comparison import unlike

        if caution := unlike(self.scenarios.values()):
            warnings.warn(caution, InputWarning, stacklevel=3)

    def plot(
        self, column: str, *, observed: ObservedSources = (), scale: Scale = "town"
    ) -> alt.LayerChart:
        """An Altair chart of a column of `daily`: each scenario's median and 90% of its runs.

        Args:
            column: Such as "new_infections" or "total_deaths".
            observed: Files to draw over "reported_cases", "reported_deaths", "new_infections",
                "new_detected", "total_deaths", "in_hospital", "in_icu" or "new_admissions".
            scale: "town" counts agents; "national" counts the people they stand for.
        """
        # Altair takes long to import, and many scripts never draw.
        from covidtown.charts.curves import time_chart
        from covidtown.countries.observed import read_all_for

        series = read_all_for(self.scenarios.values(), observed)
        return time_chart(self, column, observed=series, scale=scale)

    def __repr__(self) -> str:
        by_scenario = self.summary.drop(columns="seed").groupby("scenario", sort=False)
        means = by_scenario.mean().dropna(axis=1, how="all").round(2)
        means.insert(0, "runs", by_scenario.size())
        return (
            "Results: means over the runs (see .effects(), .daily, .summary and .plot(column))\n"
            + means.rename_axis(None).to_string()
        )


def collect(scenarios: Sequence[Scenario], records: Sequence[Record]) -> Results:
    """Join the records of single runs into tables."""
    by_name = {scenario.name: scenario for scenario in scenarios}
    summary = pd.DataFrame(
        [{"scenario": record.scenario, "seed": record.seed, **record.summary} for record in records]
    )
    tables: dict[str, Any] = {
        name: _join(by_name, [(each, each.tables[name]) for each in records if name in each.tables])
        for name in {name for record in records for name in record.tables}
    }
    daily = _join(by_name, [(record, record.daily) for record in records])
    return Results(daily=daily, summary=summary, scenarios=by_name, **tables)


def _join(
    scenarios: Mapping[str, Scenario], parts: Sequence[tuple[Record, Mapping[str, np.ndarray]]]
) -> pd.DataFrame:
    """One table of each run's columns. Daily series get dates."""
    rows = [len(next(iter(part.values()))) for _, part in parts]
    keys = {
        "scenario": np.array([record.scenario for record, _ in parts], object).repeat(rows),
        "seed": np.array([record.seed for record, _ in parts], np.int64).repeat(rows),
    }
    columns = {name: np.concatenate([part[name] for _, part in parts]) for name in parts[0][1]}
    if columns.keys() & {"new_infections", "value_added"}:
        starts = np.array([scenarios[record.scenario].start for record, _ in parts], "M8[D]")
        keys["day"] = columns.pop("day")
        keys["date"] = (starts.repeat(rows) + keys["day"].astype("m8[D]")).astype("M8[ns]")
    return pd.DataFrame(keys | columns, copy=False)
