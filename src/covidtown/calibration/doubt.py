"""Which other values fit about as well, and which keys the data cannot tell apart."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

from covidtown.calibration.problem import Problem
from covidtown.tuning.ranges import Range
from covidtown.tuning.targets import value_in
from covidtown.tuning.trials import Values

FEWEST = 10  # close trials; with fewer, their spread says little

_CHI_SQUARE = 3.84  # the rise in deviance that bounds a 95% interval of one parameter
_RESAMPLES = 1_000
_TANGLED = 0.7  # rank correlation
_WIDE, _EDGE = 0.7, 0.03  # shares of a range


def tolerance(problem: Problem, counts: np.ndarray) -> float:
    """How much worse than the best a trial may be, and still fit about as well.

    The likelihood ratio bound is widened if the fit is poor. To it comes the loss that the choice
    of seeds alone causes nine times in ten at most, found by resampling the fit's runs.
    """
    mean = counts.mean(axis=0)
    freedom = max(len(problem.weeks) - len(problem.ranges), 1)
    misfit = max(1.0, float(problem.loss(mean)) / freedom)
    chances = np.full(len(counts), 1 / len(counts))
    draws = np.random.default_rng(0).multinomial(problem.runs, chances, _RESAMPLES)
    luck = np.quantile(problem.loss(draws @ counts / problem.runs, mean), 0.9)
    return float(_CHI_SQUARE * misfit + luck)


def parameter_table(problem: Problem, best: Values, close: Sequence[Values]) -> pd.DataFrame:
    """For each range: the value before, the fit, and the span of the trials close to it."""
    rows = []
    for each in problem.ranges:
        values = sorted((trial[each.name] for trial in [best, *close]), key=each.share_of)
        rows.append(
            {
                "key": each.name,
                "before": value_in(problem.scenario, each.keys[0]),
                "fitted": best[each.name],
                "low": values[0],
                "high": values[-1],
                "range": str(each).partition("=")[2],
            }
        )
    return pd.DataFrame(rows, dtype=object).set_index("key")


def pair_table(ranges: Sequence[Range], close: Sequence[Values]) -> pd.DataFrame:
    """The rank correlation of each two keys among the close trials, the strongest first."""
    shares = {each.name: [each.share_of(trial[each.name]) for trial in close] for each in ranges}
    varied = [name for name, values in shares.items() if len(set(values)) > 1]
    rows: list[tuple[Any, ...]] = []
    for first, second in combinations(varied if len(close) >= FEWEST else [], 2):
        test = spearmanr(shares[first], shares[second])
        is_tangled = abs(test.statistic) >= _TANGLED and test.pvalue < 0.01
        rows.append((first, second, float(test.statistic), bool(is_tangled)))
    rows.sort(key=lambda row: -abs(row[2]))
    return pd.DataFrame(rows, columns=["first", "second", "correlation", "tangled"])


def cautions(
    ranges: Sequence[Range], parameters: pd.DataFrame, pairs: pd.DataFrame, close: int
) -> list[str]:
    """What a reader must know before trusting the fitted values."""
    lines = [
        f"The data cannot tell {pair.first} and {pair.second} apart: a rise in one is made up for "
        f"by a {'rise' if pair.correlation > 0 else 'fall'} in the other (correlation "
        f"{pair.correlation:+.2f}). Fix one of them from other evidence."
        for pair in pairs.itertuples()
        if pair.tangled
    ]
    for each in ranges:
        low, fitted, high = map(each.share_of, parameters.loc[each.name, ["low", "fitted", "high"]])
        if high - low >= _WIDE * (each.share_of(each.at(1)) - each.share_of(each.at(0))):
            lines.append(f"The data say little about {each.name}: most of its range fits.")
        elif each.kind != "choice" and (
            not _EDGE < fitted < 1 - _EDGE or each.at(fitted) in (each.low, each.high)
        ):
            lines.append(f"{each.name} is at an end of its range. A wider one may fit better.")
    if close < FEWEST:
        lines.append(
            "Too few trials came near the best to show which values fit as well, or which keys "
            "the data cannot tell apart. Run more trials."
        )
    return lines
