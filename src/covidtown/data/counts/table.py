"""Takes the dated counts of one region out of a table, as the file has them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import DAILY, TOTALS, Choices, Reading
from covidtown.data.counts.columns import Count
from covidtown.data.counts.dating import starts_weeks
from covidtown.data.counts.header import Header
from covidtown.data.counts.labels import label_columns
from covidtown.data.counts.scan import Region
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_week, parse_dates, with_week_mark
from covidtown.data.tables.grid import Grid, Row
from covidtown.data.tables.numbers import is_missing, is_number, parse_numbers
from covidtown.errors import InputError
from covidtown.support.listing import some_of

CONTEXT_ROWS = 200
AGREEING = 0.8  # of the rises of a total and the daily counts; the others are revisions


@dataclass
class CountTable:
    """The rows of a region, under a header that is known."""

    grid: Grid
    region: Region
    choices: Choices
    reading: Reading
    has_week_dates: bool = False

    @property
    def header(self) -> Header:
        return self.region.header

    def taken(self) -> dict[str, Count]:
        """For each series, the preferred column that has values."""
        taken = {}
        for what, candidates in self.header.counts.items():
            for count in candidates:
                rows = self.rows_of(count, self.region.rows)
                if any(not is_missing(x[at]) for _, x in rows for at in self._columns(count)):
                    taken[what] = count
                    break
        if not taken:
            titles = [count.title for each in self.header.counts.values() for count in each]
            raise InputError(f"{self.grid.name}: the column {some_of(titles)} holds no values")
        deaths = taken.get("deaths")
        if (
            deaths
            and deaths.kind == DAILY
            and not (self.choices.deaths_column or self.choices.deaths_are)
        ):
            taken["deaths"] = self._running_total(deaths) or deaths
        indicator, used = self.header.indicator, [count.label for count in taken.values()]
        if indicator and (unused := [x for x in indicator.labels if names.key(x) not in used]):
            title = self.header.titles[indicator.column]
            self.reading.notes.append(f"{title}: rows left out: {some_of(unused)}")
        return taken

    def _running_total(self, daily: Count) -> Count | None:
        """Other deaths that rise by these. They include those before the file's first row."""
        header, rows = self.header, self.region.rows
        others = header.counts["deaths"]
        if not (header.indicator or header.is_wide):
            columns = names.matching(vocabulary.OF_DEATHS, header.titles)
            others = [Count(header.titles[column], column, None) for column in columns]
        others = [x for x in others if (x.column, x.label) != (daily.column, daily.label)]
        for new in self._by_part(daily, rows) if others else ():
            for count in others:
                for total in self._by_part(count, rows):
                    rises, counts = total.diff().align(new)
                    known = (counts.abs() > 0) & rises.notna()
                    agree = (known & (rises == counts)).sum().sum() / max(known.sum().sum(), 1)
                    if min(agree, total.count().sum() / new.count().sum()) >= AGREEING:
                        return replace(count, kind=TOTALS)
        return None

    def unused_columns(self, taken: list[Count]) -> list[str]:
        """The titles over figures that are not read, those about hospitals first."""
        header, last = self.header, self.region.rows[-CONTEXT_ROWS:]
        used = {*header.dates, *header.date_parts, *header.regions, *(x.column for x in taken)}
        titles = [
            title
            for column, title in enumerate(header.titles)
            if title and column not in used and any(is_number(x[column]) for _, x in last)
        ]
        return sorted(titles, key=lambda title: not names.fits(vocabulary.OF_HOSPITALS, title))

    def elsewhere(self, count: Count) -> list[pd.DataFrame]:
        """The count in some of the file's other regions, by date and place, if it can be read."""
        return self._by_part(count, self.region.others)

    def _by_part(self, count: Count, rows: list[Row]) -> list[pd.DataFrame]:
        """The count by date and part, or nothing if it cannot be read."""
        if not (rows := self.rows_of(count, rows)):
            return []
        try:
            table = replace(self, reading=Reading()).table(rows, {"value": count})
        except InputError:
            return []
        columns = [*self.header.regions, *label_columns(self.header, rows)]
        number_parts(table, rows, list(dict.fromkeys(columns)))
        return [table.groupby(["date", "part"])["value"].last().unstack()]

    def rows_of(self, count: Count, rows: list[Row]) -> list[Row]:
        if not (indicator := self.header.indicator):
            return rows
        return [row for row in rows if names.key(row[1][indicator.column]) == count.label]

    def _columns(self, count: Count) -> list[int]:
        return self.header.dates if count.column is None else [count.column]

    def table(self, rows: list[Row], counts: dict[str, Count]) -> pd.DataFrame:
        """The date, the position among the rows and the values of each cell or row of counts."""
        header = self.header
        if header.is_wide:
            dates = self._dates([(header.line, header.titles[x]) for x in header.dates], "header")
        else:
            date_cells = [(line, cells[header.dates[0]]) for line, cells in rows]
            dates = self._dates(date_cells, header.titles[header.dates[0]] or "a nameless column")
        return pd.DataFrame(
            {
                "row": np.repeat(range(len(rows)), len(header.dates)),
                "date": np.tile(dates, len(rows)) if header.is_wide else dates,
                **{what: self._numbers(rows, self._columns(x)) for what, x in counts.items()},
            }
        )

    def _numbers(self, rows: list[Row], columns: list[int]) -> list[float]:
        def where(index: int) -> str:
            row, column = divmod(index, len(columns))
            return f"{self.grid.where(rows[row][0])}, {self.header.titles[columns[column]]}"

        return parse_numbers(
            [cells[column] for _, cells in rows for column in columns],
            where,
            decimal=self.choices.decimal_mark,
            separator=self.grid.separator,
            context=(cell for _, cells in rows[-CONTEXT_ROWS:] for cell in cells),
        )

    def _dates(self, cells: list[tuple[int, str]], title: str) -> pd.DatetimeIndex:
        texts = with_week_mark([text for _, text in cells], title)
        dates, order = parse_dates(
            texts,
            lambda i: f"{self.grid.where(cells[i][0])}, {title}",
            self.choices.date_order,
            self.header.date_habit,
            has_flags=True,
        )
        days = pd.to_datetime(dates)
        starts_week = not is_week(texts[0]) and starts_weeks(
            days, title, self.header.titles, self.choices, self.reading
        )
        is_titled = names.key(title).startswith("week") or len(self.header.date_parts) == 1
        self.has_week_dates = is_week(texts[0]) or starts_week or is_titled
        days += pd.Timedelta(days=6 * starts_week)
        how = [title, order, "moved to each week's last day" * starts_week]
        span = f"{days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}"
        self.reading.notes.append(f"dates: {', '.join(filter(None, how))}, {span}")
        return days


def number_parts(table: pd.DataFrame, rows: list[Row], columns: list[int]) -> pd.DataFrame:
    """Give the table a column `part`, and return each part's labels."""
    parts: dict[tuple[str, ...], int] = {}
    numbers = [parts.setdefault(tuple(x[at] for at in columns), len(parts)) for _, x in rows]
    table["part"] = np.array(numbers)[table["row"]]
    return pd.DataFrame(list(parts), columns=columns, index=range(len(parts)), dtype=object)
