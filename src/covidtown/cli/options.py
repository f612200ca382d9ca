"""Options that several commands share."""

import re
import sys
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from covidtown.errors import InputError
from covidtown.support.values import read_value

if TYPE_CHECKING:
    from collections.abc import Collection

    import pandas as pd

    from covidtown.ensemble.effects import Period
    from covidtown.ensemble.qalys import Valuation
    from covidtown.scenario import Scenario

SCENARIO_HELP = "A preset's name (see `covidtown scenarios`) or a TOML file."
_SET_HELP = "Change a key, such as policies.school_closure.start=8"


def option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help)


class Scale(StrEnum):
    town = "town"
    national = "national"


Repeated = list[str] | None
ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)]
StudyFolder = Annotated[str, typer.Argument(metavar="DIR", help="A folder that `run` has written.")]

Seed = Annotated[int, option("N", "The first seed.")]
TrialRuns = Annotated[int, option("N", "Seeds of one trial.")]
Workers = Annotated[int | None, option("N", "Cores to run on; by default, all.")]
Scheduler = Annotated[
    str | None, option("ADDRESS", "A Dask scheduler to run on, not this machine.")
]
Out = Annotated[
    str | None,
    option(
        "DIR",
        "The folder for the runs, report.html and the study's other files. Runs that it holds "
        "are not made again. By default, one in results/ that is named after the study.",
    ),
]
ScaleOption = Annotated[
    Scale | None,
    option(
        "town|national",
        "Count in agents, or in the people they stand for. By default national, if the "
        "scenarios name a region.",
    ),
]
Since = Annotated[str | None, option("DATE", "Also give the effects from this date or day on.")]
Until = Annotated[str | None, option("DATE", "Also give the effects up to this date or day.")]
SchoolYearValue = Annotated[
    float | None,
    option("AMOUNT", "What a pupil's lost year costs. By default, about a year's GDP per head."),
]
LifeYearValue = Annotated[
    float | None,
    option(
        "AMOUNT",
        "What you hold a life-year to be worth, in the region's currency; without one, in years "
        "of GDP or output per head.",
    ),
]
Qaly = Annotated[
    Repeated,
    option(
        "KEY=VALUE", "Change how QALYs are counted, as in discount_rate=0.015. May be repeated."
    ),
]
Reference = Annotated[
    str | None, option("NAME", "The scenario to compare with; by default the first.")
]
Settings = Annotated[Repeated, option("KEY=VALUE", f"{_SET_HELP}. May be repeated.", "--set")]
SweptSettings = Annotated[
    Repeated,
    option(
        "KEY=VALUE",
        f"{_SET_HELP}, or sweep it with KEY=1,2,3. May be repeated; sweeps multiply.",
        "--set",
    ),
]
Observed = Annotated[
    Repeated,
    option(
        "FILE",
        "A file of cases, deaths or patients, or rki to download Germany's. May be repeated. "
        "`covidtown data FILE` shows how it is read, and has options to change that.",
    ),
]
Region = Annotated[
    str | None,
    option(
        "NAME_OR_CODE",
        "The region to take from a file of several, or all; by default the scenario's.",
        "--region",
    ),
]


def read_period(scenario: "Scenario", since: str | None, until: str | None) -> "Period | None":
    from covidtown.ensemble.effects import period_of

    return None if since is until is None else period_of(scenario, since, until, "--")


def read_qaly(settings: Repeated) -> "Valuation":
    from covidtown.ensemble.qalys import read_valuation

    return read_valuation(read_settings(settings, "--qaly"), "--qaly")


def read_scale(scale: Scale | None) -> Literal["town", "national"] | None:
    return None if scale is None else scale.value


def check_values(value: float | None, school_year: float | None) -> None:
    if school_year is not None and not 0 <= school_year <= 1e15:
        raise InputError(f"--school-year-value: expected an amount from 0 up, not {school_year:g}")
    if value is not None and not 0 < value <= 1e15:
        raise InputError(f"--life-year-value: expected an amount above 0, not {value:g}")


def read_observed_files(
    observed: list[str] | None, region: str | None, scenarios: "Collection[Scenario]" = ()
) -> "list[pd.DataFrame]":
    """The tables of `--observed` and `--region`. Says on standard error how each was read."""
    if not observed:
        if region is not None:
            raise InputError("--region chooses rows of a file of counts: add --observed FILE")
        return []
    from covidtown.countries.observed import read_for
    from covidtown.data import read_all

    tables = [read_aloud(partial(read_for, scenarios, region=region), path) for path in observed]
    read_all(tables)  # files that clash are refused now, not after the runs
    return tables


def read_aloud(read: "Callable[[str], pd.DataFrame]", path: str) -> "pd.DataFrame":
    """Says on standard error how a file was read, or where to find an option that it needs."""
    try:
        table = read(path)
    except InputError as error:
        if not re.search(r"[ (]--(?!region[ .])[a-z]", str(error)):
            raise
        raise InputError(
            f"{error}\nThat is an option of `covidtown data`: run "
            "`covidtown data FILE OPTIONS > clean.csv`, then give --observed clean.csv."
        ) from None
    print_reading(table)
    return table


def print_reading(table: "pd.DataFrame") -> None:
    """Say on standard error how a file of counts was understood."""
    print(*table.attrs["reading"], sep="\n  ", file=sys.stderr)


def read_settings(settings: list[str] | None, flag: str = "--set") -> dict[str, object]:
    """The overrides that `--set KEY=VALUE` options stand for, in a command that cannot sweep."""
    grid = read_grid(settings, flag)
    for key, values in grid.items():
        if len(values) > 1:
            raise InputError(
                f"{flag} {key}: give one value, as only `run` sweeps. Write a list as [1,2]."
            )
    return {key: value for key, (value,) in grid.items()}


def read_grid(settings: list[str] | None, flag: str = "--set") -> dict[str, list[object]]:
    """Each key's values, from `--set KEY=VALUE` and `--set KEY=1,2,3` options."""
    grid: dict[str, list[object]] = {}
    for setting in settings or []:
        key, _, text = (part.strip() for part in setting.partition("="))
        if not key or not text:
            raise InputError(f"{flag} {setting}: write KEY=VALUE, such as {flag} days=200")
        if key in grid and flag != "--what-if":  # where each value is a scenario of its own
            raise InputError(f"{flag} {key}: the key is given twice. To sweep it, write {key}=A,B")
        parts = _split_at_commas(text)
        if not all(parts):
            raise InputError(f"{flag} {setting}: a value is missing beside a comma")
        if any(re.fullmatch(r"0\d+", part) for part in parts[1:]):
            raise InputError(
                f"{flag} {setting}: a comma separates the values of a sweep. "
                "Write one number as 82000 or 0.095."
            )
        grid[key] = [*grid.get(key, ()), *map(read_value, parts)]
    return grid


def _split_at_commas(text: str) -> list[str]:
    """Commas within quotes, brackets or braces belong to their value."""
    parts, depth = [""], 0
    for token in re.findall(r""" "(?:\\.|[^"\\])*" | '[^']*' | . """, text, re.VERBOSE | re.DOTALL):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]
