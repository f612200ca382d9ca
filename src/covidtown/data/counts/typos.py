"""Finds the values that were probably mistyped."""

import numpy as np
import pandas as pd

FEW, SLIGHT = 5, 0.01  # a total that is off by fewer people, or by a smaller share, was revised
LONGEST_RUN = 3  # of wrong totals, as when one is copied to the next rows
TOWERING = 20  # times any other count


def mistyped_totals(totals: pd.Series) -> pd.Series:
    """Whether each is far above the totals after it, or far below those before it.

    The totals on either side must agree with each other. After a revision they do not.
    """
    totals = totals.dropna()
    is_wrong = np.zeros(len(totals), bool)
    for length in range(1, LONGEST_RUN + 1):
        kept = np.flatnonzero(~is_wrong)
        values = np.r_[0, totals.to_numpy()[kept]]
        if len(values) < length + 2:
            break
        runs = np.lib.stride_tricks.sliding_window_view(values, length + 2)
        before, run, after = runs[:, 0], runs[:, 1:-1], runs[:, -1]
        above, below = run.min(axis=1) - after, before - run.max(axis=1)
        least = np.maximum(SLIGHT * before, FEW)
        is_high = above >= np.maximum(np.minimum(after - before, after), least)
        is_low = below >= np.maximum(np.minimum(after - before, before / 2), least)
        # Where either of two totals may be the wrong one, the one that is further off is.
        off = np.maximum(above, below) / np.maximum(after - before, 1)
        off[run.max(axis=1) == 0] = np.inf  # a zero often stands for a missing total
        off = np.where((before <= after) & (is_high | is_low), off, 0)
        if length > 1:
            off[-1] = 0  # the last total alone is no proof against several
        beside = np.maximum(np.r_[0, off[:-1]], np.r_[off[1:], 0])
        for first in np.flatnonzero((off > 0) & (off >= beside)):
            is_wrong[kept[first : first + length]] = True
    return pd.Series(is_wrong, totals.index)


def towering(counts: pd.Series) -> pd.Series:
    """Whether each count dwarfs all others. It may be a backlog, so it cannot be left out."""
    largest = counts[counts > 0].nlargest(FEW)
    return counts > (TOWERING * max(largest.iloc[1], FEW) if len(largest) == FEW else np.inf)
