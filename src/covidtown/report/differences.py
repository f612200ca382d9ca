"""Each scenario's differences from the first, in words, for the terminal and the page alike."""

import math
from dataclasses import dataclass

import pandas as pd

from covidtown.charts.series import Scale
from covidtown.ensemble.comparison import compare, unlike
from covidtown.ensemble.credible import Estimate
from covidtown.report.blocks import (
    Tone,
)
from covidtown.report.study import Study
from covidtown.report.totals import Terms, rounded, span
from covidtown.report.wording import chance_of, error_of, ties_in


@dataclass(frozen=True)
class Difference:
    mean: str
    interval: str  # this and the next three are empty for a single run
    error: str
    chance: str
    ties: str
    verdict: Tone  # "better" or "worse" if the interval leaves out zero, else "unclear"


@dataclass(frozen=True)
class Comparison:
    reference: str
    rows: dict[str, list[Difference]]  # by scenario, in the order of `Terms.titles`
    notes: list[str]


_FEWEST_RUNS = 4  # with fewer, a paired spread may be next to nothing by chance


def differences(study: Study) -> Comparison | None:
    """None if no scenario shares a seed with the first."""
    names, terms = list(study.results.scenarios), study.terms
    table = compare(study.totals[["scenario", "seed", *terms.titles]], names, names[0])
    table = table[table["runs"] > 0]
    if table.empty:
        return None
    rows = {}
    for name in table["scenario"].unique():
        change = study.change(name)
        rows[name] = [_describe(change[outcome], outcome, study.scale) for outcome in terms.titles]
    notes = [_method(table, terms), _saving(table), unlike(study.results.scenarios.values())]
    return Comparison(names[0], rows, [note for note in notes if note])


def _describe(effect: Estimate, outcome: str, scale: Scale) -> Difference:
    is_percent, runs = outcome == "output_lost_pct", len(effect.runs)
    decimals = 2 if is_percent else 1 if abs(effect.mean) < 100 and runs > 1 else 0

    def plain(value: float) -> str:
        return (
            rounded(value) if scale == "national" and not is_percent else f"{value:z,.{decimals}f}"
        )

    def signed(value: float) -> str:
        return "0" if plain(value) == plain(0) else "+" * bool(value > 0) + plain(value)

    if runs < 2:
        return Difference(signed(effect.mean), "", "", "", "", "unclear")
    if not effect.runs.any():
        return Difference("0", "always tied", "", "", "", "unclear")
    return Difference(
        mean=signed(effect.mean),
        interval=span(signed(effect.low), signed(effect.high)),
        error=error_of(effect, plain),
        chance="" if effect.is_noise else chance_of(effect.chance_below_zero),
        ties=ties_in(effect),
        verdict="better" if effect.high < 0 else "worse" if effect.low > 0 else "unclear",
    )


def _method(table: pd.DataFrame, terms: Terms) -> str:
    unit = f"{terms.headings[-1]} differs in percentage points."
    if table["runs"].max() < 2:
        return f"One run gives no interval, so a difference may be chance. {unit}"
    return (
        "These are expected differences, with their 90% credible intervals and Monte Carlo errors. "
        "A scenario wins with the chance that its expected figure is lower, which is left out "
        f"where the runs are too few to tell. {unit}"
    )


def _saving(table: pd.DataFrame) -> str:
    """What shared seeds are worth for deaths, where they help every comparison."""
    deaths = table[(table["outcome"] == "total_deaths") & (table["high"] > table["low"])]
    runs, worth = deaths["runs"].max(), deaths["unpaired_runs"].min()
    if not _FEWEST_RUNS <= runs < worth < math.inf:
        return ""
    return (
        f"Because the scenarios share their seeds, these {runs:,} runs compare deaths as precisely "
        f"as {worth:,.0f} independent runs would."
    )
