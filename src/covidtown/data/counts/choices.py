"""What the user has settled about a file of counts, and what the reader says back."""

import shlex
from dataclasses import dataclass, field
from typing import NamedTuple

from covidtown.errors import InputError

DAILY, TOTALS, STOCK = "daily", "totals", "stock"  # a stock counts who is there on the day
WEEK_START = "week-start"


class Series(NamedTuple):
    column: str  # in the table that is read
    kind: str


# By the word that names each in the options
SERIES = {
    "cases": Series("new_cases", DAILY),
    "deaths": Series("total_deaths", TOTALS),
    "patients": Series("in_hospital", STOCK),
    "icu": Series("in_icu", STOCK),
    "admissions": Series("new_admissions", DAILY),
}
HOSPITAL = ("patients", "icu", "admissions")  # a table has their columns only if its file has
NAME_A_COLUMN = ", ".join(f"--{what}-column" for what in SERIES)

ALLOWED = {
    "date_order": ("dmy", "mdy", "ymd"),
    "cases_are": (DAILY, TOTALS),
    "deaths_are": (DAILY, TOTALS),
    "admissions_are": (DAILY, TOTALS),
    "cases_by": ("report", "onset"),
    "holds": tuple(SERIES),
    "rows": ("daily", "weekly", WEEK_START),
    "duplicates": ("first", "last", "sum"),
    "decimal": ("point", "comma", ".", ","),
}


@dataclass(frozen=True)
class Choices:
    """The options of `read_observed`. None leaves a matter to the reader."""

    region: str | None = None
    region_column: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    cases_column: str | None = None
    deaths_column: str | None = None
    patients_column: str | None = None
    icu_column: str | None = None
    admissions_column: str | None = None
    cases_are: str | None = None
    deaths_are: str | None = None
    admissions_are: str | None = None
    cases_by: str | None = None
    holds: str | None = None
    rows: str | None = None
    duplicates: str | None = None
    decimal: str | None = None
    where: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for each in self.where:
            if not isinstance(each, str) or "=" not in each:
                raise InputError(f"--where: expected COLUMN=VALUE, not {each!r}")
        for name, value in vars(self).items():
            option = "--" + name.replace("_", "-")
            if value is None or name == "where":
                continue
            if not isinstance(value, str) or not value.strip():
                raise InputError(f"{option}: expected text, not {value!r}")
            if value not in ALLOWED.get(name, [value]):
                expected = " or ".join(x for x in ALLOWED[name] if len(x) > 1)
                raise InputError(f"{option}: expected {expected}, not {value!r}")

    def column_of(self, what: str) -> str | None:
        return getattr(self, f"{what}_column")

    def kind_of(self, what: str) -> str | None:
        return STOCK if SERIES[what].kind == STOCK else getattr(self, f"{what}_are")

    @property
    def columns(self) -> list[str]:
        """The names that are given for the series."""
        return [name for name in map(self.column_of, SERIES) if name and name != "none"]

    @property
    def all_regions(self) -> bool:
        return (self.region or "").strip().lower() == "all"

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal)


@dataclass
class Reading:
    """How a file was understood. A warning is something that the user should check."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def where_option(title: str, value: str) -> str:
    """The option as it is typed."""
    return "--where " + shlex.quote(f"{title}={value}")
