"""What a reader must know before trusting a posterior."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from covidtown.data.counts.weeks import POOR_MISS
from covidtown.studies.calibration.priors import Prior
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.weeks import DEATHS

_POOR_OTHERS = 0.6  # weekly error; the fit allows other series more than deaths
_SELDOM_HELD = 0.7  # share of the weeks within the 90% band
_FEWEST, _A_KEY = 20, 4  # draws
_WIDE, _EDGE = 0.75, 0.03  # shares of a prior


def misfits(errors: pd.DataFrame) -> Iterator[str]:
    for (series, period), row in errors.iterrows():
        most = POOR_MISS if series == DEATHS else _POOR_OTHERS
        if period == "fitted" and (row["weekly_error"] > most or row["in_band"] < _SELDOM_HELD):
            yield (
                f"The fit misses the weekly {series} by {row['weekly_error']:.0%}, and its 90% "
                f"band holds {row['in_band']:.0%} of the weeks. Do not trust its intervals. Check "
                "the scenario's start and the dates of its policies, fit other keys, or run more "
                "trials."
            )


def on_the_draws(problem: Problem, shares: np.ndarray, pairs: pd.DataFrame) -> Iterator[str]:
    """`shares` has a row for each draw, with its place in each prior from 0 to 1."""
    if len(shares) < max(_FEWEST, _A_KEY * len(problem.ranges)):
        yield f"{len(shares)} draws are too few for intervals of these keys. Run more trials."
        return
    for pair in pairs[pairs["tangled"]].itertuples():
        yield (
            f"The data cannot tell {pair.first} and {pair.second} apart: a rise in one is made up "
            f"for by a {'rise' if pair.correlation > 0 else 'fall'} in the other (correlation "
            f"{pair.correlation:+.2f}). The draws allow for this, so do not fix only one of them."
        )
    vague = []
    for each, column in zip(problem.ranges, shares.T, strict=True):
        low, middle, high = np.quantile(column, [0.05, 0.5, 0.95])
        if each.name in problem.at_prior or high - low >= _WIDE:
            vague.append(each.name)
        elif each.kind != "choice" and not _EDGE < middle < 1 - _EDGE:
            yield (
                f"{each.name} is far out in its prior. It may stand in for something that the "
                "scenario lacks."
                if isinstance(each, Prior)
                else f"{each.name} is at an end of its range. A wider one may fit better."
            )
    if vague:
        yield f"The data say little about {', '.join(vague)}: the prior decides."
