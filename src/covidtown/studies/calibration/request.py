"""Checks what the user asks for, and fills in the defaults, before any run is made."""

import datetime as dt
import math
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from numbers import Integral, Real
from typing import Any

import pandas as pd

from covidtown.data import ObservedSources, read_all
from covidtown.ensemble.running import ScenarioSource
from covidtown.errors import InputError, InputWarning
from covidtown.scenario import Scenario, load_scenario
from covidtown.scenario.dated import day_of_step
from covidtown.scenario.keys import are_alternatives, parts_of
from covidtown.scenario.ranges import Range
from covidtown.scenario.values import value_of, with_values
from covidtown.studies.calibration.observed import check_region, read_tables
from covidtown.studies.calibration.priors import PRIORS, Prior, default_ranges, variant_of
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.weeks import CASES, DEATHS, DELAY_OF, SERIES_OF, weeks_of
from covidtown.studies.trials.ranges import (
    RangeSources,
    check_free,
    overrides_of,
    read_ranges,
    scenario_at,
)

USUAL_DELAY = 7.0  # days; an assumption, for a delay that is neither given nor fitted
LONGEST_DELAY = 60


def pose(
    scenario: ScenarioSource,
    observed: ObservedSources | Callable[[Scenario], ObservedSources],
    fit: RangeSources | None,
    *,
    overrides: Mapping[str, Any] | None,
    until: int | str | dt.date | None,
    represents: int | None,
    cases_by: str | None,
    case_delay: float | None,
    death_delay: float | None,
    died_out: str,
    runs: int,
    seed: int,
) -> Problem:
    """The problem that the arguments of `calibrate` stand for."""
    if died_out not in ("keep", "drop"):
        raise InputError(f"died_out: expected keep or drop, not {died_out!r}")
    if cases_by not in (None, "onset", "report"):
        raise InputError(f"cases_by: expected onset or report, not {cases_by!r}")
    base, fixed = load_scenario(scenario, overrides), dict(overrides or {})
    if represents is not None:
        base = scenario_at(base, {"town.represents": represents}, base.name)
    tables = observed(base) if callable(observed) else read_tables(observed, base)
    if not (data := read_all(tables)):
        raise InputError("observed: there are no data. Give a case or death file.")
    last = base.days if until is None else _last_day(until, base)
    weeks = weeks_of(data, base.start, 1, last)
    held_back = weeks_of(data, base.start, last + 1, base.days)
    counted = {week.series for week in weeks}
    _check_overlap(data, counted, base, last, any(week.people for week in weeks))
    if until is not None and not held_back:
        _warn(f"until: the data have no day after day {last}, so no forecast can be judged")
    check_region(data, base, represents is not None or "town.represents" in fixed)

    as_read = data["new_cases"].attrs.get("cases_by") if "new_cases" in data else None
    cases_by = cases_by or as_read or "report"
    delays = {"case_delay": USUAL_DELAY * (cases_by == "report"), "death_delay": USUAL_DELAY}
    for key, given in (("case_delay", case_delay), ("death_delay", death_delay)):
        if given is not None:
            _check_delay(key, given)
            fixed[key] = fixed[f"reporting.{key}"] = float(given)
    if fit is None:
        ranges = [x for x in default_ranges(base, counted, last) if not _is_fixed(x, fixed)]
        if not ranges:
            raise InputError("fit: every key of the default fit is fixed. Give a range to fit.")
    else:
        ranges = read_ranges(fit, base, "fit", {key: partial(_check_delay, key) for key in delays})
    check_free(ranges, fixed, "fit")
    _check_delays_are_used(ranges, counted)
    fitted = overrides_of({each.name: each.at(0.5) for each in ranges})
    base, own_reports = _prepared(base, fitted), []
    has_reporting = base.reporting != load_scenario("no-policy").reporting or any(
        key.startswith("reporting.") for key in fitted
    )
    for series, key in DELAY_OF.items():
        delays[key] = fixed.get(key, delays[key])
        if has_reporting and (series, cases_by) != (CASES, "onset"):
            own_reports.append(series)
            delays[key] = fixed.get(key, getattr(base.reporting, key))
            base = with_values(base, {f"reporting.{key}": delays[key]})
        if key in fitted or (series in own_reports and f"reporting.{key}" in fitted):
            del delays[key]
    sources = list(dict.fromkeys(str(series.name) for series in data.values()))
    last_seen = max(week.days[-1] for week in weeks)
    at_prior = [each.name for each in ranges if _is_unseen(each, base, counted, last_seen)]
    return Problem(
        base,
        ranges,
        weeks,
        held_back,
        delays,
        cases_by,
        died_out,
        runs,
        seed,
        sources,
        own_reports,
        at_prior,
    )


def _prepared(base: Scenario, fitted: Mapping[str, Any]) -> Scenario:
    """With the policies that are fitted, and without the draws that the fit replaces."""
    changes = {f"uncertainty.{key}": None for key in base.uncertainty if _is_set(key, fitted)}
    changes |= {
        key: value
        for key, value in fitted.items()
        if parts_of(key)[0] == "policies" and parts_of(key)[1] not in base.policies
    }
    if changes or base.posterior:
        shared = {key: x for key, x in base.shared_draws.items() if not _is_set(key, fitted)}
        base = scenario_at(base, {"posterior": None} | changes, base.name)
        return with_values(base, {"posterior": shared})
    return base


def _is_fixed(each: Range, fixed: Collection[str]) -> bool:
    return any(_is_set(key, fixed) for key in overrides_of({each.name: 0}))


def _is_set(key: str, given: Collection[str]) -> bool:
    """Whether it is given itself, by one of its dates or in other words."""
    own = parts_of(key)
    return any(
        other == own
        or (len(own) > 1 and len(other) > 1 and other[: len(own)] == own[: len(other)])
        or are_alternatives(own[:2], other[:2])
        for other in map(parts_of, given)
    )


def _is_unseen(each: Range, scenario: Scenario, counted: Collection[str], last: int) -> bool:
    """An update would move such a key by chance alone."""
    if variant := scenario.variants.get(variant_of(each.name) or ""):
        return not each.name.endswith("arrival") and scenario.day_of(variant.arrival) > last
    needs = PRIORS[each.name].needs if isinstance(each, Prior) else ""
    *table, step = parts_of(each.name)
    # A policy's dates may be shifted, so only those of other keys are sure.
    is_dated = len(each.keys) == 1 and len(table) == 2 and table[0] != "policies"
    is_dated = is_dated and isinstance(value_of(scenario, ".".join(table)), dict)
    is_later = is_dated and day_of_step(step, scenario.start) > last
    return is_later or bool(needs and needs not in counted)


def _check_delays_are_used(ranges: Sequence[Range], counted: set[str]) -> None:
    unused = {DELAY_OF[series]: series for series in (CASES, DEATHS) if series not in counted}
    for each in ranges:
        for key in overrides_of({each.name: 0}):
            if key in unused:
                raise InputError(f"fit {each}: the data have no {unused[key]} on the days fitted")


def _check_delay(key: str, days: Any) -> None:
    is_number = isinstance(days, Real) and not isinstance(days, bool) and math.isfinite(days)
    if not is_number or not 0 <= days <= LONGEST_DELAY:
        raise InputError(f"{key}: must be a number of days from 0 to {LONGEST_DELAY}, not {days}")


def _last_day(until: Any, scenario: Scenario) -> int:
    text = str(until).strip().removesuffix(" 00:00:00")
    try:
        is_day = isinstance(until, Integral) or text.isdigit()
        day = int(text) if is_day else scenario.day_of(dt.date.fromisoformat(text))
    except ValueError:
        raise InputError(
            f"until: expected a date such as 2020-04-21, or a day's number, not {text!r}"
        ) from None
    if not 1 <= day <= scenario.days:
        raise InputError(
            f"until: {text} is outside the days of {scenario.name}, 1 to {scenario.days} "
            f"({_span(scenario, scenario.days)}). Change it, or the keys start and days."
        )
    return day


def _check_overlap(
    data: Mapping[str, pd.Series], counted: set[str], scenario: Scenario, last: int, any_count: bool
) -> None:
    for name, series in data.items():
        kind = SERIES_OF[name]
        if kind not in counted:
            cause = (
                f"{series.name}: its {kind} run from {series.index[0]:%Y-%m-%d} to "
                f"{series.index[-1]:%Y-%m-%d}, and give no count on the days fitted "
                f"({_span(scenario, last)})"
            )
            if not counted:
                raise InputError(f"{cause}. Move them with --set start=DATE or --set days=N.")
            _warn(cause)
    if not any_count:
        raise InputError(
            f"observed: every count from {_span(scenario, last)} is 0, so there is nothing to "
            "fit. Move the days with --set start=DATE."
        )


def _span(scenario: Scenario, last: int) -> str:
    return f"{scenario.start + dt.timedelta(1)} to {scenario.start + dt.timedelta(last)}"


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
