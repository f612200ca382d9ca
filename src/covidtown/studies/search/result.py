"""A finished search."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covidtown.scenario import Scenario
from covidtown.scenario.strategies import describe_strategy
from covidtown.studies.search import evidence, wording
from covidtown.studies.search.cautions import cautions
from covidtown.studies.search.design import Design
from covidtown.studies.search.findings import Findings
from covidtown.studies.search.goals import OUTCOMES, Goal, Limit
from covidtown.studies.search.pareto import undominated
from covidtown.studies.search.sentences import describe_policy, describe_rule
from covidtown.studies.trials.evaluation import Score, Trial
from covidtown.studies.trials.optimiser import skipped_note

if TYPE_CHECKING:
    import altair as alt

START_NAME = "start"


@dataclass(frozen=True, repr=False)
class Search(Findings):
    """What `search` found. All but `trials` comes from fresh seeds, and counts are of the town.

    Attributes:
        finalists: The start and each policy that was judged again: its `description`, the mean
            of each outcome, each goal's interval, and `on_front`, `meets_limits`, `beats_start`
            and `wave_starting`.
        differences: Each finalist's paired `difference` from the start on each goal. The
            intervals from `low` to `high` hold for all finalists at once.
        trials: Each trial's values and mean outcomes on the shared seeds. Chance flatters the best.
    """

    @property
    def headline(self) -> str:
        """The answer in a sentence or two."""
        return wording.headline(self)

    @property
    def warnings(self) -> list[str]:
        """What to know before choosing a policy."""
        return cautions(self)

    def plot(self, x: str | None = None, y: str | None = None) -> "alt.LayerChart":
        """The front and the start on two outcomes, by default the first goals."""
        from covidtown.studies.search.charts import front_chart  # Altair is slow to import

        return front_chart(self, x, y)

    def __repr__(self) -> str:
        return f"<Search from {self._start.name}: {len(self.front)} on the front>"


def conclude(
    start: Scenario,
    goals: Sequence[Goal],
    limits: Sequence[Limit],
    tried: Sequence[Trial],
    judged: Sequence[Trial],
    design: Design,
) -> Search:
    """Draw the front anew from `judged`, the start and the finalists on fresh seeds."""
    costs = np.array([_score(trial).objectives for trial in judged])
    allowed = np.array([not any(_score(trial).constraints) for trial in judged])
    on_front = allowed.copy()
    on_front[allowed] = undominated(costs[allowed])
    order = sorted(range(1, len(judged)), key=lambda row: (not on_front[row], *costs[row]))
    ranks = count(1)
    strategies = {row: judged[row].values["strategy"] for row in order if judged[row].number < 0}
    names = {0: START_NAME} | {row: strategies.get(row) or f"policy-{next(ranks)}" for row in order}
    runs = {name: _score(judged[row]).details for row, name in names.items()}
    scenarios = {
        name: design.scenario(start, judged[row].values, name) for row, name in names.items()
    }
    changes = {
        (name, goal): evidence.difference(runs[name], runs[START_NAME], goal.outcome, len(order))
        for name in list(runs)[1:]
        for goal in goals
    }

    def beats_start(name: str) -> bool:
        ends = [g.sign * np.array(changes[name, g][1:]) for g in goals if name != START_NAME]
        return bool(ends) and bool(np.max(ends) < 0)

    varied = design.keys_varied(tried[0].values)
    finalists = pd.DataFrame(
        {
            "policy": name,
            "description": describe_strategy(name)
            if row in strategies
            else describe_rule(scenarios[name], varied)
            if design.by_rule and row
            else describe_policy(scenarios[name], varied),
            **_means(runs[name]),
            **_goal_intervals(runs[name], goals),
            "on_front": on_front[row],
            "meets_limits": allowed[row],
            "beats_start": allowed[row] and beats_start(name),
            "wave_starting": evidence.is_wave_starting(
                runs[name], start.days + design.run_on, design.run_on > 0
            ),
            "trial": judged[row].number if row else None,
        }
        for row, name in names.items()
    ).astype({"trial": "Int64"})
    differences = pd.DataFrame(
        [(name, goal.outcome, *change) for (name, goal), change in changes.items()],
        columns=["policy", "goal", "difference", "low", "high"],
    )
    trials = pd.DataFrame(map(_trial_row, tried))
    return Search(
        finalists,
        differences,
        trials,
        start,
        goals,
        limits,
        scenarios,
        runs,
        skipped_note(tried),
        design,
    )


def _score(trial: Trial) -> Score:
    assert trial.score is not None  # a finalist's values were valid on the shared seeds
    return trial.score


def _means(runs: evidence.Runs) -> dict[str, float]:
    return {outcome: float(np.mean(runs[outcome])) for outcome in OUTCOMES if outcome in runs}


def _goal_intervals(runs: evidence.Runs, goals: Sequence[Goal]) -> dict[str, float]:
    return {
        f"{goal.outcome}_{end}": getattr(evidence.interval(runs, goal.outcome), end)
        for goal in goals
        for end in ("low", "high")
    }


def _trial_row(trial: Trial) -> dict[str, Any]:
    return {
        "trial": trial.number,
        **trial.values,
        **(_means(trial.score.details) if trial.score else {}),
        "meets_limits": trial.score is not None and not any(trial.score.constraints),
        "note": trial.note,
    }
