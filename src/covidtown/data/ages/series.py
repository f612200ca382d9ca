"""Splits an age table into its series: one for each column, and each sex, year or region."""

from dataclasses import dataclass, field
from itertools import pairwise

from covidtown.data.ages.labels import read_band
from covidtown.data.ages.layout import Table, holds_figures
from covidtown.data.ages.vocabulary import AGE, SEX, TOTAL, says, says_sex, subject, words, year_in
from covidtown.data.tables.numbers import is_figure
from covidtown.errors import InputError

_MOST_HEADER_ROWS = 4
_FEWEST_BANDS = 3
# Those of ISO 5218 and the US Census, and those of Statistics Netherlands.
_SEX_CODES = (
    {"1": "male", "2": "female", "0": "total", "9": "total"},
    {"3000": "male", "4000": "female", "T001038": "total"},
    {"H": "male", "M": "female", "T": "total", "HM": "total"},
)


@dataclass
class Series:
    """One figure for each age."""

    labels: tuple[str, ...]  # what tells it from the others; the last is its column's heading
    notes: tuple[str, ...]  # what else all its rows say, such as a unit or a region's code
    sex: str  # the label or note that may name one
    year: int | None
    rows: list[tuple[int, str, str]] = field(default_factory=list)  # line, age and figure

    @property
    def name(self) -> str:
        return " ".join(filter(None, self.labels)) or "the figures"

    @property
    def cells(self) -> list[str]:
        return [cell for _, age, cell in self.rows if read_band(age)]


def find_series(table: Table) -> list[Series]:
    names = table.header[-1] if table.header else [""] * len(table.body[0][1])
    rows = _with_sexes_in_words([cells for _, cells in table.body], names)
    banded = [cells for cells in rows if read_band(cells[table.ages])]
    columns = dict(enumerate(map(list, zip(*banded, strict=True))))
    ages = columns.pop(table.ages)
    numeric = [n for n, cells in columns.items() if holds_figures(cells)]
    keys = _key_columns(columns, ages, numeric)
    figures = [n for n in numeric if n not in keys]
    if not figures:
        raise InputError("found the ages, but no column of counts or shares beside them")
    figures = [n for n in figures if not AGE.match(words(names[n]))] or figures
    headings = _headings(table, figures)
    texts = [n for n in columns if n not in numeric]
    years = [n for n in texts if n in keys and all(map(year_in, set(columns[n])))]
    sexes = [n for n in texts if _holds_sexes(set(columns[n]), names[n])]
    sexes = [n for n in sexes if n in keys] or sexes

    groups: dict[tuple[str, ...], list[tuple[int, list[str]]]] = {}
    for (line, _), cells in zip(table.body, rows, strict=True):
        groups.setdefault(tuple(words(cells[n]) for n in keys), []).append((line, cells))
    found: list[Series] = []
    for group in groups.values():
        if not (aged := [cells for _, cells in group if read_band(cells[table.ages])]):
            continue
        first = aged[0]
        labels = [f"{names[n]} {first[n]}".strip() if n in numeric else first[n] for n in keys]
        labels = [label or "(blank)" for label in labels]  # so that it can be asked for
        alike = [n for n in texts if n not in keys and all(x[n] == first[n] for x in aged)]
        for n in figures:
            heading = headings[n] or (f"column {n + 1}" if len(figures) > 1 else "")
            sex = " ".join([*(first[x] for x in sexes if x in keys or x in alike), heading])
            year = year_in(first[years[0]] if years else heading)
            series = Series((*labels, heading), tuple(first[x] for x in alike), sex, year)
            series.rows = [(line, cells[table.ages], cells[n]) for line, cells in group]
            found.append(series)
    codes = [n for n in range(len(figures)) if all(map(_is_code, found[n :: len(figures)]))]
    return [each for n, each in enumerate(found) if n % len(figures) not in codes] or found


def _with_sexes_in_words(rows: list[list[str]], names: list[str]) -> list[list[str]]:
    for n in (n for n, name in enumerate(names) if says(SEX, name)):
        used = {cells[n] for cells in rows} - {""}
        for codes in _SEX_CODES:
            # Of two codes, such as 0 and 1, one may be either sex or their total.
            is_clear = set(list(codes)[:2]) <= used or (len(used) == 1 and used != {"M"})
            if is_clear and used <= set(codes):
                rows = [[*cells[:n], codes.get(cells[n], ""), *cells[n + 1 :]] for cells in rows]
    return rows


def _holds_sexes(values: set[str], name: str) -> bool:
    """Unlike a column of regions with Malé among them, or of the flag F."""
    are_sexes = [not subject(x) and (says_sex(x) or says(TOTAL, x)) for x in values]
    is_flag = sum(map(len, values)) <= 1
    return says(SEX, name) or (sum(are_sexes) > len(values) / 2 and not is_flag)


def _key_columns(columns: dict[int, list[str]], ages: list[str], numeric: list[int]) -> list[int]:
    """Where an age has several rows: the fewest and plainest columns that tell these apart."""
    bands = [(band.first, band.last) for age in ages if (band := read_band(age))]
    values = {n: set(cells) for n, cells in columns.items()}
    # A key keeps its value through the ages, unlike a figure or the number of a row.
    candidates = [
        n
        for n in columns
        if 1 < len(values[n]) <= len(ages) / _FEWEST_BANDS
        and (n not in numeric or len(values[n]) * len(set(bands)) <= 1.25 * len(ages))
    ]

    def told_apart(keys: list[int]) -> int:
        return len(set(zip(bands, *(columns[n] for n in keys), strict=True)))

    def plainness(n: int) -> tuple[bool, bool, bool, float]:
        is_known = not any(map(subject, values[n]))
        length = sum(map(len, values[n])) / len(values[n])
        return n not in numeric, "" not in values[n], is_known, length

    def follows(n: int, keys: list[int]) -> bool:
        rows = set(zip(*(columns[key] for key in [n, *keys]), strict=True))
        return len(rows) == len({row[1:] for row in rows})

    keys, most = list(candidates), told_apart(candidates)
    for n in sorted(keys, key=plainness):
        fewer = [key for key in keys if key != n]
        if told_apart(fewer) > most - _FEWEST_BANDS:  # summaries may repeat a band or two
            keys = fewer
    # A region's name counts even where its code or its year would tell it apart.
    texts = [n for n in candidates if n not in numeric and not all(map(year_in, values[n]))]
    for n in sorted(texts, key=plainness, reverse=True):
        named = [key for key in keys if key in texts]
        if "" not in values[n] and follows(n, keys) and not follows(n, named):
            keys.append(n)
    return sorted(keys, key=lambda n: (n in numeric, n))


def _is_code(series: Series) -> bool:
    """Row numbers, years of birth, or one number throughout, such as a region's."""
    heading = series.labels[-1]
    if year_in(heading) or says_sex(heading) or (heading and not subject(heading)):
        return False
    cells = [cell for cell in series.cells if is_figure(cell)]
    if not all(map(str.isdecimal, cells)):
        return False
    steps = {float(high) - float(low) for low, high in pairwise(cells)}
    return len(steps) <= 1 and steps <= {-1, 0, 1}


def _headings(table: Table, columns: list[int]) -> dict[int, str]:
    """A heading may have several rows, and an upper cell may span the columns to its right."""
    parts: dict[int, list[str]] = {n: [] for n in columns}
    for depth, cells in enumerate(reversed(table.header[-_MOST_HEADER_ROWS:])):
        is_named = any(pattern.match(words(cells[table.ages])) for pattern in (AGE, SEX))
        if depth and cells[0] and sum(map(bool, cells)) <= 2 and not is_named:
            break  # a title
        spanning = ""
        for n in columns:
            spanning = cells[n] or (spanning if depth else "")
            parts[n].insert(0, spanning)
    return {n: " ".join(" ".join(part).split()) for n, part in parts.items()}
