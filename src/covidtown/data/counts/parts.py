"""Adds up the parts of a region: its provinces, age groups or sexes."""

from dataclasses import dataclass

import pandas as pd

from covidtown.data.counts.choices import STOCK, TOTALS, Reading
from covidtown.data.counts.columns import Count
from covidtown.data.counts.series import dates_of
from covidtown.support.listing import some_of

NEGLIGIBLE = 0.01  # or one ship that stops reporting would blank the world's sum


@dataclass(frozen=True)
class Parts:
    """One count, with a row for each date and a column for each part."""

    count: Count
    values: pd.DataFrame
    has_row: pd.DataFrame
    omits_zeros: bool  # the file seems to have a row only where there is someone to count

    def add_up(self, kind: str, reading: Reading) -> pd.Series:
        values, title = self.values, self.count.title
        if len(values.columns) == 1:
            return values.iloc[:, 0].rename(None)
        is_empty, has_begun = values.isna(), self.has_row.cummax()
        if kind == TOTALS:
            is_gap = is_empty & has_begun & (values.ffill() != values.bfill())
            values = values.ffill()
        else:
            is_gap = is_empty & (self.has_row if self.omits_zeros and kind != STOCK else has_begun)
        if (is_empty & ~is_gap).any(axis=None):
            reading.notes.append(f"{title}: a part without a row for a date adds nothing new on it")
        sizes = values.abs().mean()
        shares = (sizes / sizes.sum()).fillna(1 / len(sizes))
        is_unknown = is_gap @ shares >= NEGLIGIBLE
        has_values = ~is_empty.all(axis="columns")
        for days, outcome in (
            (is_unknown, "so the sum is left empty"),
            (~is_unknown, f"but are under {NEGLIGIBLE:.0%} of the sum, which is kept"),
        ):
            if (days := days & has_values & is_gap.any(axis="columns")).any():
                lacking = some_of(list(values.columns[is_gap[days].any()]), 3)
                reading.warnings.append(
                    f"{title}: some parts ({lacking}) have no value on {dates_of(days)}, {outcome}"
                )
        return values.sum(axis="columns").where(has_values & ~is_unknown)
