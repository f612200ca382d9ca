"""The outcome of each scenario in figures and in words, for the terminal and the page alike."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from covidtown.ensemble.sweeps import points_of
from covidtown.report.study import Study
from covidtown.report.totals import has_own_chance, rounded, span, spread
from covidtown.support.listing import counted


@dataclass(frozen=True)
class Figure:
    """The mean over the runs and its interval, written out."""

    value: float
    mean: str
    spread: str  # empty for a single run


@dataclass(frozen=True)
class Outcome:
    scenario: str
    days: int
    runs: int
    infections: Figure
    deaths: Figure
    output_lost: Figure
    eliminated: int
    product: str  # what `output_lost` is a share of


def what_spreads(study: Study) -> str:
    is_own = has_own_chance(study.reference, study.scale)
    return "the range of 90% of the runs" if is_own else "their 90% credible intervals"


def outcomes(study: Study) -> list[Outcome]:
    results, is_scaled = study.results, study.scale == "national"
    eliminated = results.summary.groupby("scenario")["eliminated"].sum()

    def figures(name: str, runs: pd.DataFrame) -> Iterator[Figure]:
        own = {} if has_own_chance(study.reference, study.scale) else study.own(name)
        for column in study.terms.titles:
            ends = own[column][1:3] if column in own else spread(runs[column])
            yield _figure(runs[column], ends, column == "output_lost_pct", is_scaled)

    rows = []
    for name, runs in study.totals.groupby("scenario", sort=False):
        infections, deaths, lost = figures(name, runs)
        days, gone = results.scenarios[name].days, int(eliminated[name])
        rows.append(
            Outcome(name, days, len(runs), infections, deaths, lost, gone, study.terms.product)
        )
    return rows


def ranges_in_words(rows: list[Outcome]) -> str:
    """Of several scenarios without a reference. It describes the runs, and claims nothing."""
    first = rows[0]
    days = counted(first.days, "day")
    if len({row.days for row in rows}) > 1:
        return "These scenarios run for different lengths of time, so compare their curves."
    # A sweep's names are too long for a headline.
    swept = bool(points_of(row.scenario for row in rows))
    tags = {row.scenario: "" if swept else f" ({row.scenario})" for row in rows}
    deaths = _extremes("deaths", "are", [(row.deaths, tags[row.scenario]) for row in rows])
    lost = f"{first.product[0].upper()}{first.product[1:]} lost"
    output = _extremes(lost, "is", [(row.output_lost, tags[row.scenario]) for row in rows])
    across = f" and across a sweep of {len(rows)} scenarios" if swept else ""
    return f"In {days}{across}, {deaths} {output}"


def _extremes(subject: str, verb: str, estimates: list[tuple[Figure, str]]) -> str:
    ranked = sorted(estimates, key=lambda pair: pair[0].value)
    (least, best), (most, worst) = ranked[0], ranked[-1]
    if least.mean == most.mean:
        return f"{subject} {verb} {least.mean} in every scenario."
    goes = "range" if verb == "are" else "ranges"
    return f"{subject} {goes} from {least.mean}{best} to {most.mean}{worst}."


def _figure(values: pd.Series, ends: tuple[float, float], percent: bool, is_scaled: bool) -> Figure:
    mean, (low, high) = float(values.mean()), ends
    if percent:
        text, between = f"{mean:z.2f}%", f"{low:z.2f} to {high:z.2f}"
    elif is_scaled:
        text, between = rounded(mean), span(rounded(low), rounded(high))
    else:
        decimals = 1 if mean < 100 and not mean.is_integer() else 0
        text, between = f"{mean:,.{decimals}f}", f"{low:,.0f} to {high:,.0f}"
    return Figure(mean, text, between if len(values) > 1 else "")
