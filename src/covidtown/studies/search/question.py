"""What a search is asked, checked before any run is made, and how it scores a policy."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from covidtown.ensemble.folder import writing_to
from covidtown.ensemble.manifest import MANIFEST, SEARCH, Manifest
from covidtown.ensemble.running import ScenarioSource
from covidtown.errors import InputError
from covidtown.model.outputs.life_years import life_years
from covidtown.model.outputs.summary import why_empty
from covidtown.scenario import Scenario, load_scenario
from covidtown.scenario.fields import MAX_DAYS, MONEY
from covidtown.scenario.ranges import Range
from covidtown.scenario.values import with_agents
from covidtown.simulation.columns import SUMMARY_COLUMNS
from covidtown.simulation.limits import MAX_SEED, check_whole_number
from covidtown.simulation.record import Record
from covidtown.studies.search import running_on
from covidtown.studies.search.design import Design
from covidtown.studies.search.goals import (
    COUNTRY_GOALS,
    DEFAULT_GOALS,
    LIFE_YEARS,
    Goal,
    Limit,
    Texts,
    read_goals,
    read_limits,
)
from covidtown.studies.search.rules import left_alone, rule_space
from covidtown.studies.search.space import default_space
from covidtown.studies.trials.evaluation import OUTCOMES, Score, Values
from covidtown.studies.trials.journal import describe
from covidtown.studies.trials.ranges import RangeSources, check_free, read_ranges

MAX_RUNS = 1_000
LAST_WEEK, WEEK_BEFORE = "infections_last_week", "infections_week_before"

_UNITS_OF_A_TOWN = ("agents", "agents, expected", "choices", "years", "person-days", MONEY)
_RUNS, _RUNS_OF_A_COUNTRY = 10, 4  # a country's runs are longer, and its goals less noisy
_FRESH = 4  # fresh seeds for each seed of a trial
_SMALL_TOWN = 200_000  # agents
_COUNTS = (
    LAST_WEEK,
    WEEK_BEFORE,
    *(name for name in OUTCOMES if SUMMARY_COLUMNS[name].unit in _UNITS_OF_A_TOWN),
)


@dataclass(frozen=True)
class Question:
    scenario: Scenario
    ranges: Sequence[Range]
    goals: Sequence[Goal]
    limits: Sequence[Limit]
    runs: int
    seed: int
    design: Design
    is_wide: bool  # a default space, searched from end to end. The user's ranges may be tight
    begun_in: int = 4  # the format of its folder's first trials

    @property
    def uses_tpe(self) -> bool:
        return self.is_wide and self.begun_in >= 4

    @property
    def shared_seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)

    @property
    def fresh_seeds(self) -> range:
        return range(self.seed + self.runs, self.seed + self.runs * (1 + _FRESH))

    @property
    def agents_of_a_trial(self) -> int:
        """A country's trials run in a small town, and only its finalists in the scenario's own."""
        agents = self.scenario.town.population
        return _SMALL_TOWN if self.scenario.has_industries and agents > 2 * _SMALL_TOWN else agents

    def build(self, values: Values, name: str, agents: int = 0) -> Scenario:
        policy = self.design.scenario(self.scenario, values, name)
        return with_agents(
            running_on.running_on(policy, self.design.run_on), agents or self.agents_of_a_trial
        )

    def score(self, values: Values, records: Sequence[Record], agents: int = 0) -> Score:
        """The details hold every outcome of every run, so that no report needs a new one.

        Counts are scaled to the scenario's own town.
        """
        agents = agents or self.agents_of_a_trial
        runs = {name: [record.summary[name] for record in records] for name in OUTCOMES}
        infections = [record.daily["new_infections"][1:] for record in records]
        runs[LAST_WEEK] = [int(days[-7:].sum()) for days in infections]
        runs[WEEK_BEFORE] = [int(days[-14:-7].sum()) for days in infections]
        if (scale := self.scenario.town.population / agents) != 1:
            runs |= {name: [scale * each for each in runs[name]] for name in _COUNTS}
        runs[LIFE_YEARS] = _life_years(self.scenario, records, agents)
        return Score(
            # Like a logarithm, it keeps the order, and gives 5 to 50 deaths the room of 50 to 500.
            [goal.sign * float(np.arcsinh(np.mean(runs[goal.outcome]))) for goal in self.goals],
            [limit.excess(float(np.mean(runs[limit.outcome]))) for limit in self.limits],
            runs,
        )

    def manifest(self) -> Manifest:
        return describe(
            SEARCH,
            self.scenario,
            vary=list(map(str, self.ranges)),
            goals=[list(goal) for goal in self.goals],
            limits=list(map(str, self.limits)),
            runs=self.runs,
            seed=self.seed,
            **({"design": asdict(self.design), "wide": self.is_wide} if self.begun_in >= 3 else {}),
            **({"sampler": "tpe"} if self.uses_tpe else {}),
        )

    def as_begun(self, folder: Path | None, run_on: int | None) -> "Question":
        """An earlier release's search goes on as it began, unless `run_on` asks for another."""
        if folder is None or not os.path.isfile(folder / MANIFEST):
            return self
        with writing_to(folder):
            settings = Manifest.read(folder, SEARCH).settings
        if "design" in settings:
            return self if "sampler" in settings else replace(self, begun_in=3)
        if run_on or self.design.by_rule:
            return self
        return replace(self, design=Design(), is_wide=False, begun_in=2)


def pose(
    scenario: ScenarioSource,
    vary: RangeSources | None = None,
    *,
    minimize: Texts | None = None,
    maximize: Texts | None = None,
    limits: Texts | None = None,
    overrides: Mapping[str, Any] | None = None,
    runs: int | None = None,
    seed: int,
    run_on: int | None = None,
) -> Question:
    """The question that the arguments of `search` stand for."""
    start, fixed = load_scenario(scenario, overrides), set(overrides or ())
    is_country = start.has_industries
    if runs is None:
        runs = _RUNS_OF_A_COUNTRY if is_country else _RUNS
    runs = check_whole_number("runs", runs, 1, MAX_RUNS)
    seed = check_whole_number("seed", seed, 0, MAX_SEED - runs * (1 + _FRESH))
    if run_on is None:  # programs that name their own ranges have counted on the days they gave
        run_on = min(running_on.DAYS, MAX_DAYS - start.days) * (is_country or vary is None)
    run_on = check_whole_number("run_on", run_on, 0, MAX_DAYS - start.days)
    goals = read_goals(minimize, maximize, COUNTRY_GOALS if is_country else DEFAULT_GOALS)
    checked_limits = read_limits(limits)
    for outcome in [x.outcome for x in goals] + [x.outcome for x in checked_limits]:
        if reason := why_empty(outcome, start):
            raise InputError(f"{start.name} has no {outcome}: {reason}")
    if is_country and vary is None:
        design = Design(run_on, by_rule=True, kept=left_alone(start, fixed))
        ranges = rule_space(start, design.kept)
    else:
        design = Design(run_on)
        ranges = read_ranges(default_space(start, fixed) if vary is None else vary, start, "vary")
        check_free(ranges, fixed, "vary")
    return Question(start, ranges, goals, checked_limits, runs, seed, design, is_wide=vary is None)


def _life_years(start: Scenario, records: Sequence[Record], agents: int) -> list[float]:
    """Every policy is measured by the start's table of life expectancy."""
    scale, tables = (
        start.town.represents / agents,
        (x.tables["by_age"] for x in records),
    )
    years = (life_years(start, each["age_group"], each["expected_deaths"]) for each in tables)
    return [scale * math.fsum(each) for each in years]
