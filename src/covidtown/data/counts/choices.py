"""What the user has settled about a case or death file, and what the reader says back."""

import shlex
from dataclasses import dataclass, field

from covidtown.errors import InputError

DAILY, TOTALS = "daily", "totals"
_ALLOWED = {
    "date_order": ("dmy", "mdy", "ymd"),
    "cases_are": (DAILY, TOTALS),
    "deaths_are": (DAILY, TOTALS),
    "cases_by": ("report", "onset"),
    "holds": ("cases", "deaths"),
    "rows": ("daily", "weekly"),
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
    cases_are: str | None = None
    deaths_are: str | None = None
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
            if value not in _ALLOWED.get(name, [value]):
                expected = " or ".join(filter(str.isalpha, _ALLOWED[name]))
                raise InputError(f"{option}: expected {expected}, not {value!r}")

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
