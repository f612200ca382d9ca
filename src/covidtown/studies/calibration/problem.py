"""What a calibration compares, and how a set of values becomes a scenario and weekly counts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from covidtown.ensemble.manifest import CALIBRATION, Manifest
from covidtown.scenario import Scenario
from covidtown.scenario.census import take_census
from covidtown.scenario.keys import dotted, parts_of
from covidtown.scenario.ranges import Range
from covidtown.scenario.values import with_values
from covidtown.simulation.record import Record
from covidtown.studies.calibration import noise
from covidtown.studies.calibration.priors import FIRST_CASES
from covidtown.studies.calibration.weeks import CASES, DEATHS, DELAY_OF, Week, count_in, reported
from covidtown.studies.trials.evaluation import Values
from covidtown.studies.trials.journal import describe
from covidtown.studies.trials.ranges import overrides_of, values_at
from covidtown.support.files import digest

_FEWEST_AGENTS = 150_000  # in an early round; a smaller town would hardly be quicker


@dataclass(frozen=True)
class Problem:
    """The updates see `weeks` alone. `held_back` is read only once the posterior has been drawn."""

    scenario: Scenario
    ranges: Sequence[Range]
    weeks: Sequence[Week]
    held_back: Sequence[Week]
    delays: Mapping[str, float]  # those that are not fitted
    cases_by: str
    died_out: str
    runs: int
    seed: int
    sources: Sequence[str]
    own_reports: Collection[str] = ()  # the series that the scenario's `[reporting]` delays
    at_prior: Collection[str] = ()  # the ranges of which these data can say nothing

    @property
    def last_day(self) -> int:
        return max(week.days[-1] for week in self.weeks)

    @property
    def all_weeks(self) -> list[Week]:
        return [*self.weeks, *self.held_back]

    def manifest(self) -> Manifest:
        return describe(
            CALIBRATION,
            self.scenario,
            fit=" ".join(map(str, self.ranges)),
            runs=self.runs,
            seed=self.seed,
            last_day_fitted=self.last_day,
            checksum_of_the_data=digest(self.weeks),
            died_out=self.died_out,
            **self.delays,
        )

    def draws_at(self, shares: np.ndarray) -> list[dict[str, Any]]:
        """The values at each row of shares of the priors, with its draw of the shared constants."""
        shared = self.scenario.posterior
        return [
            self.as_run(values_at(self.ranges, row))
            | {key: draws[member % len(draws)] for key, draws in shared.items()}
            for member, row in enumerate(shares)
        ]

    def carried(self, members: int) -> np.ndarray:
        """Each member's shared constants that the epidemic depends on, in standard units."""
        shared = self.scenario.posterior
        keys = (key for key in shared if not key.startswith("industries."))
        rows = [np.resize(np.array(shared[key], float), members) for key in keys]
        scaled = [(row - row.mean()) / row.std() for row in rows if np.ptp(row)]
        return np.reshape(scaled, (-1, members)).T

    def as_run(self, values: Values) -> dict[str, Any]:
        """The values with the first cases in whole agents, as the model rounds them."""
        values = dict(values)
        if values.get(FIRST_CASES):
            town = self.scenario.town.population
            values[FIRST_CASES] = float(f"{max(1, round(values[FIRST_CASES] * town)) / town:.6g}")
        return values

    def fitted(self, values: Values, draws: Sequence[Values], **more: Any) -> Scenario:
        """With plain values and a posterior. Raises `InputError` if they are invalid together."""
        rows = list(map(self._keys, draws))
        posterior = {key: tuple(row[key] for row in rows) for key in rows[0]}
        scenario = with_values(self.scenario, self._keys(values) | more | {"posterior": posterior})
        take_census(scenario)
        return scenario

    def agents_at(self, weight: float) -> int:
        """A round with a part of the last one's weight can do with that part of the town."""
        return max(
            size
            for size in self.sizes
            if size <= max(1.01 * weight * self.sizes[0], self.sizes[-1])
        )

    @property
    def sizes(self) -> list[int]:
        """The town's own, and then halves of it."""
        sizes = [self.scenario.town.population]
        while sizes[-1] // 2 >= _FEWEST_AGENTS:
            sizes.append(sizes[-1] // 2)
        return sizes

    def trial(self, values: Values, name: str, weeks: Sequence[Week], agents: int) -> Scenario:
        """Runs as that draw of the fit would, but only to the last of these weeks."""
        more = {"name": name, "days": max(week.days[-1] for week in weeks)}
        return self.fitted(values, [values], **more, **{"town.population": agents})

    def delays_at(self, values: Values) -> dict[str, float]:
        fitted = overrides_of(values)
        return {
            key: fitted.get(key, fitted.get(f"reporting.{key}", self.delays.get(key, 0.0)))
            for key in DELAY_OF.values()
        }

    def has_died_out(self, record: Record) -> bool:
        return bool(record.daily["infected"][self.last_day] == 0)

    def counts(
        self, values: Values, records: Sequence[Record], weeks: Sequence[Week], agents: int
    ) -> np.ndarray:
        """People of the region, with a row for each run and a column for each week."""
        delays, town, rows = self.delays_at(values), self.scenario.town, []
        for run in records:
            daily = {
                series: run.daily[f"reported_{series}"]
                if series in self.own_reports
                else reported(run, series, delays.get(DELAY_OF.get(series, ""), 0))
                for series in {week.series for week in weeks}
            }
            if CASES in daily and CASES not in self.own_reports:  # back to the day of symptoms
                lag = round(self.scenario.confirmation_days)
                daily[CASES] = np.pad(daily[CASES], (0, lag), "edge")[lag:]
            rows.append(
                [count_in(week.series, daily[week.series][list(week.days)]) for week in weeks]
            )
        return np.array(rows) * (town.represents / agents)

    def floor(self, series: str) -> float:
        town, reporting = self.scenario.town, self.scenario.reporting
        is_smooth = (
            series == DEATHS and DEATHS in self.own_reports and reporting.deaths == "expected"
        )
        one_agent = 0 if is_smooth else town.represents / town.population / self.runs
        observed = [week.people for week in self.weeks if week.series == series]
        return noise.floor_of(observed or [0], one_agent, series)

    def scaled(self, counts: np.ndarray) -> np.ndarray:
        """Counts of the weeks fitted, on the scale where their errors are normal."""
        return np.log(counts[..., : len(self.weeks)] + self.floors)

    def loss(self, counts: np.ndarray) -> float:
        """The chi-square of the data, under the observation error."""
        miss = self.scaled(counts) - self.data
        return float(miss @ self._precision @ miss)

    @cached_property
    def floors(self) -> np.ndarray:
        return np.array([self.floor(week.series) for week in self.weeks])

    @cached_property
    def data(self) -> np.ndarray:
        return self.scaled(np.array([week.people for week in self.weeks]))

    @cached_property
    def covariance(self) -> np.ndarray:
        return noise.covariance(self.weeks, self.floors)

    @cached_property
    def _precision(self) -> np.ndarray:
        return np.linalg.inv(self.covariance)

    def _keys(self, values: Values) -> dict[str, Any]:
        """By the scenario's keys. A delay that the calibration applies itself is not among them."""
        keys = {dotted(parts_of(key)): value for key, value in overrides_of(values).items()}
        for series, delay in DELAY_OF.items():
            if (days := keys.pop(delay, None)) is not None and series in self.own_reports:
                keys[f"reporting.{delay}"] = days
        return keys
