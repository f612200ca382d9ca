"""Runs a study when it is first needed, and picks out the runs that the paper keeps."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from covidtown.paper.studies import STUDIES, Overrides
from covidtown.studies import ensemble
from covidtown.studies.results import Results

LOCKDOWN_DAYS = 100
_STUDY_OF = {
    name: study
    for study in ("timing", "fixed-purchase", "zero-deficit")
    for name in STUDIES[study].variants
}


@dataclass(frozen=True)
class Sample:
    """Some runs of one scenario, out of `total`."""

    daily: pd.DataFrame
    summary: pd.DataFrame
    total: int

    def __len__(self) -> int:
        return len(self.summary)

    def on(self, seeds: Any) -> "Sample":
        daily, summary = (rows[rows["seed"].isin(seeds)] for rows in (self.daily, self.summary))
        return Sample(daily, summary, self.total)

    def first(self, seeds: int) -> "Sample":
        some = self.on(range(seeds))
        return Sample(some.daily, some.summary, len(some))

    def kept(self) -> "Sample":
        """The paper's filter: the virus is alive on day 100, or for a recovery, gone by then."""
        alive = self.by_seed("infected").loc[LOCKDOWN_DAYS] > 0
        recovery = self.daily["day"].max() > LOCKDOWN_DAYS
        return self.on(alive.index[alive != recovery])

    def by_seed(self, column: str) -> pd.DataFrame:
        """A row for each day and a column for each seed."""
        return self.daily.pivot(index="day", columns="seed", values=column)

    def outcome(self, column: str) -> pd.Series:
        return self.summary.set_index("seed")[column].astype(float)


@dataclass
class Runs:
    """The studies of one reproduction, each stored in a folder of its own under `folder`."""

    folder: Path
    runs: int
    observed: Mapping[str, pd.Series] = field(default_factory=dict)
    workers: int | None = None
    executor: Any = None
    town: Overrides = field(default_factory=dict)  # tests shrink the town
    _results: dict[str, Results] = field(default_factory=dict)

    def seeds(self, study: str) -> int:
        return STUDIES[study].seeds(self.runs)

    def results(self, study: str) -> Results:
        if study not in self._results:
            scenarios = STUDIES[study].scenarios(self.town)
            seeds = self.seeds(study)
            print(f"{study}: {len(scenarios)} scenarios on {seeds} seeds", file=sys.stderr)
            self._results[study] = ensemble.run(
                scenarios,
                runs=seeds,
                seed=0,
                workers=self.workers,
                out=self.folder / study,
                executor=self.executor,
            )
        return self._results[study]

    def sample(self, scenario: str, study: str | None = None) -> Sample:
        """All runs of a scenario; without a study, of a preset in tables 12 and 13."""
        study = study or _STUDY_OF[scenario]
        results, seeds = self.results(study), self.seeds(study)
        daily, summary = (
            rows[(rows["scenario"] == scenario) & (rows["seed"] < seeds)]
            for rows in (results.daily, results.summary)
        )
        return Sample(daily, summary, seeds)

    def kept(self, scenario: str, study: str | None = None) -> Sample:
        return self.sample(scenario, study).kept()
