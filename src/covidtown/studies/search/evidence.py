"""What the runs on fresh seeds support."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import betaincinv, stdtrit

from covidtown.ensemble.intervals import CONFIDENCE, Interval, mean_interval, paired_difference
from covidtown.studies.search.goals import is_switch
from covidtown.studies.search.question import LAST_WEEK, WEEK_BEFORE
from covidtown.town.rosters import DAYS_A_WEEK

Runs = Mapping[str, Sequence[Any]]  # each outcome's values, in the order of the seeds

_TAIL = (1 - CONFIDENCE) / 2
# No other outcome can be negative.
_SIGNED = ("output_lost_pct", "public_debt", "gdp_lost_pct", "gdp_lost", "total_deficit")
_GROWTH = 1.1  # from one week to the next


def interval(runs: Runs, outcome: str) -> Interval:
    """The mean and its 95% interval; for a share of runs, Clopper and Pearson's."""
    if not is_switch(outcome):
        found = mean_interval(runs[outcome])
        return found if outcome in _SIGNED else found._replace(low=max(found.low, 0.0))
    count, hits = len(runs[outcome]), sum(runs[outcome])
    low = betaincinv(hits, count - hits + 1, _TAIL) if hits else 0
    high = betaincinv(hits + 1, count - hits, 1 - _TAIL) if hits < count else 1
    return Interval(hits / count, float(low), float(high))


def difference(runs: Runs, start: Runs, outcome: str, rivals: int) -> Interval:
    """The paired difference from the start, with an interval that holds for all rivals at once.

    Among many finalists, one would look better by chance; Bonferroni's correction allows for that.
    Several goals need none, as a policy must win on every one.
    """
    paired = paired_difference(runs[outcome], start[outcome])
    wide, usual = stdtrit(paired.runs - 1, [1 - _TAIL / rivals, 1 - _TAIL])
    extra = float(wide / usual - 1) * (paired.high - paired.low) / 2
    return Interval(paired.difference, paired.low - extra, paired.high + extra)


def is_wave_starting(runs: Runs, days: int, has_run_on: bool) -> bool:
    """Whether the last week's infections, at least one a run, are well above the week before's.

    The rule for running on lets them rise and fall, so there they must also pass the mean week's.
    """
    last, before = np.mean(runs[LAST_WEEK]), np.mean(runs[WEEK_BEFORE])
    mean_week = np.mean(runs["total_infections"]) * DAYS_A_WEEK / days
    return bool(last >= max(1, mean_week * has_run_on) and last > _GROWTH * before)
