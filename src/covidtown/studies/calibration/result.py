"""A finished calibration."""

import datetime as dt
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from covidtown.data.counts.weeks import weekly_miss
from covidtown.errors import InputError
from covidtown.scenario import Scenario
from covidtown.scenario.ranges import Range
from covidtown.studies.calibration import cautions, noise
from covidtown.studies.calibration.members import Member
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.weeks import DEATHS
from covidtown.studies.trials.targets import value_in

NAME = "fitted"

_TANGLED = 0.7  # correlation: either key explains half of the uncertainty about the other


@dataclass(frozen=True, repr=False)
class Calibration:
    """What `calibrate` found. Counts are people of the region, and come from fresh seeds.

    Attributes:
        scenario: The fitted scenario. Each seed takes one draw; its plain values are the medians.
        posterior: A row for each draw, and a column for each parameter.
        values: The posterior median of each parameter.
        delays: `case_delay` and `death_delay` in days, fitted or not.
        loss: The chi-square of the median run on the days fitted, under the observation error.
        undetected_per_detected: Infections missed for each one found, on the last day fitted.
        parameters: By key: `before`, `fitted`, `low` and `high` (the posterior's 90% interval),
            `prior_low`, `prior_high` and `range`.
        pairs: The posterior `correlation` of each two keys, and whether they are `tangled`.
        weeks: Each week's `observed` count, the `mean` and `median` of the runs, and `low` and
            `high`, the 90% band for the data.
        errors: The totals and errors of each series, on the days fitted and those held back.
        trials: Each trial's `round`, values, `loss`, `died_out` and `note`. The posterior's draws
            are `close`, and have their loss as `fresh_loss` too.
        warnings: What to know before trusting the fit.
    """

    scenario: Scenario
    posterior: pd.DataFrame
    values: dict[str, Any]
    delays: dict[str, float]
    loss: float
    undetected_per_detected: float
    parameters: pd.DataFrame
    pairs: pd.DataFrame
    weeks: pd.DataFrame
    errors: pd.DataFrame
    trials: pd.DataFrame
    warnings: list[str]
    _problem: Problem
    _died_out: np.ndarray  # for each run of the posterior

    def __repr__(self) -> str:
        return f"<Calibration of {self._problem.scenario.name}: {self.values}>"


def counts_kept(problem: Problem, members: Sequence[Member]) -> list[np.ndarray]:
    """Each member's runs that count, under the rule for those whose virus dies out."""
    drops = problem.died_out == "drop" and not all(each.died_out.all() for each in members)
    return [each.counts[~each.died_out] if drops else each.counts for each in members]


def conclude(problem: Problem, rounds: Sequence[Sequence[Member]]) -> Calibration:
    """Sum up the rounds, of which the last ran the posterior."""
    trials = _trial_table(problem, rounds)
    skipped = trials["note"][trials["note"] != ""]
    if not (draws := [member.values for member in rounds[-1] if not member.note]):
        which = f"{len(trials)} trials" if len(skipped) == len(trials) else "posterior's draws"
        raise InputError(f"none of the {which} is valid. In the first, {skipped.iloc[0]}")
    posterior = pd.DataFrame(draws)[[each.name for each in problem.ranges]]
    values = problem.as_run(
        {x.name: _median(x, posterior[x.name].tolist()) for x in problem.ranges}
    )
    scenario = problem.fitted(values, draws, name=NAME, **_deaths_observed(problem))
    counts = np.concatenate([each for each in counts_kept(problem, rounds[-1]) if len(each)])
    weeks = _week_table(problem, counts)
    errors = _error_table(weeks, counts)
    shares = np.array([[each.share_of(row[each.name]) for each in problem.ranges] for row in draws])
    pairs = _pair_table(problem.ranges, shares)
    died_out = np.concatenate([member.died_out for member in rounds[-1]])
    warnings = [*cautions.misfits(errors), *cautions.on_the_draws(problem, shares, pairs)]
    if len(skipped):
        warnings.append(
            f"{len(skipped)} of {len(trials)} trials were skipped, as their values are invalid "
            f"together. In the first, {skipped.iloc[0].rstrip('.')}."
        )
    if died_out.mean() > 0.5:
        warnings.append(
            f"The virus died out in {died_out.sum()} of {len(died_out)} runs of the fit, so few "
            "runs carry it. A larger town.population gives a steadier fit."
        )
    rate = scenario.detection_rates[: problem.last_day + 1][-1]
    return Calibration(
        scenario=scenario,
        posterior=posterior,
        values=values,
        delays=problem.delays_at(values),
        loss=problem.loss(weeks["median"].to_numpy()),
        undetected_per_detected=(1 - rate) / rate if rate else np.inf,
        parameters=_parameter_table(problem, values, posterior),
        pairs=pairs,
        weeks=weeks,
        errors=errors,
        trials=trials,
        warnings=warnings,
        _problem=problem,
        _died_out=died_out,
    )


def _deaths_observed(problem: Problem) -> dict[str, Any]:
    """The keys with which a fitted scenario carries its data."""
    weeks = [week for week in problem.all_weeks if week.series == DEATHS]
    if not weeks:
        return {}
    days = [weeks[0].days[0] - 1, *(week.days[-1] for week in weeks)]
    files = ", ".join(Path(source).name for source in problem.sources)
    before = problem.scenario.observed
    source = before.source or files
    if before.dates:  # its source is that of the deaths which these replace
        source = f"Deaths: {files}. {before.source_of_gdp}".strip()
    return {
        "observed.source": source[:1_000] or None,
        "observed.dates": tuple(problem.scenario.start + dt.timedelta(day) for day in days),
        "observed.total_deaths": tuple(accumulate((week.people for week in weeks), initial=0.0)),
    }


def _median(each: Range, values: list[Any]) -> Any:
    if each.kind == "number":
        return float(f"{statistics.median(values):.6g}")
    return statistics.mode(values) if each.kind == "choice" else statistics.median_low(values)


def _trial_table(problem: Problem, rounds: Sequence[Sequence[Member]]) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "round": number,
            **{each.name: member.values[each.name] for each in problem.ranges},
            "loss": np.nan if member.note else problem.loss(member.counts.mean(axis=0)),
            "died_out": np.nan if member.note else member.died_out.sum(),
            "close": number == len(rounds) and not member.note,
            "note": member.note,
        }
        for number, members in enumerate(rounds, 1)
        for member in members
    )
    table["fresh_loss"] = table["loss"].where(table["close"])
    return table.rename_axis("trial").reset_index()


def _parameter_table(
    problem: Problem, medians: dict[str, Any], posterior: pd.DataFrame
) -> pd.DataFrame:
    rows = []
    for each in problem.ranges:
        draws = sorted(posterior[each.name].tolist(), key=each.share_of)
        # A further draw is equally likely to fall into each of the gaps that these leave.
        outside = max(round(0.05 * (len(draws) + 1)) - 1, 0)
        rows.append(
            {
                "key": each.name,
                "before": value_in(problem.scenario, each.keys[0]),
                "fitted": medians[each.name],
                "low": draws[outside],
                "high": draws[-1 - outside],
                "prior_low": each.at(0.05),
                "prior_high": each.at(0.95),
                "range": str(each).partition("=")[2],
            }
        )
    return pd.DataFrame(rows, dtype=object).set_index("key")


def _pair_table(ranges: Sequence[Range], shares: np.ndarray) -> pd.DataFrame:
    """On the scale where the priors are normal, the strongest first."""
    points = pd.DataFrame(ndtri(shares.clip(1e-6, 1 - 1e-6)), columns=[x.name for x in ranges])
    found = points.corr(min_periods=3)
    rows = [(one, other, found.loc[one, other]) for one, other in combinations(points, 2)]
    table = pd.DataFrame(rows, columns=["first", "second", "correlation"]).dropna()
    table = table.sort_values("correlation", key=abs, ascending=False, ignore_index=True)
    return table.assign(tangled=table["correlation"].abs() >= _TANGLED)


def _week_table(problem: Problem, counts: np.ndarray) -> pd.DataFrame:
    weeks, start = problem.all_weeks, problem.scenario.start
    table = pd.DataFrame(
        {
            "series": [week.series for week in weeks],
            "period": ["fitted"] * len(problem.weeks) + ["held back"] * len(problem.held_back),
            "first": pd.to_datetime([start + dt.timedelta(week.days[0]) for week in weeks]),
            "last": pd.to_datetime([start + dt.timedelta(week.days[-1]) for week in weeks]),
            "days": [len(week.days) for week in weeks],
            "observed": [week.people for week in weeks],
            "mean": counts.mean(axis=0),
            "median": np.median(counts, axis=0),
        }
    )
    for series, rows in table.groupby("series").groups.items():
        band = noise.predictive_band(counts[:, rows], problem.floor(series), series)
        table.loc[rows, ["low", "high"]] = band.T
    return table


def _error_table(weeks: pd.DataFrame, counts: np.ndarray) -> pd.DataFrame:
    rows = []
    for (period, series), part in weeks.groupby(["period", "series"]):
        observed, totals = part["observed"].sum(), counts[:, part.index].sum(axis=1)
        rows.append(
            {
                "series": series,
                "period": period,
                "observed": observed,
                "mean": totals.mean(),
                "median": np.median(totals),
                "total_error": totals.mean() / observed - 1 if observed else np.nan,
                "weekly_error": weekly_miss(part["median"], part["observed"]),
                "in_band": part["observed"].between(part["low"], part["high"]).mean(),
            }
        )
    return pd.DataFrame(rows).set_index(["series", "period"])
