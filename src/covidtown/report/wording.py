"""Estimates and dates in words."""

import datetime as dt
import math
from collections.abc import Callable

from covidtown.ensemble.credible import Estimate
from covidtown.report.totals import rounded, span

Spell = Callable[[float], str]

_MOST_RUNS = 10_000  # that it is worth asking for


def either_way(estimate: Estimate, spell: Spell, up: str, down: str, noun: str = "") -> str:
    """As in "averts 4,700 deaths (3,500 to 6,100; ±250)"."""
    if estimate.mean < 0:
        return f"{down} {figure(estimate.times(-1), spell, noun)}"
    return f"{up} {figure(estimate, spell, noun)}"


def figure(estimate: Estimate, spell: Spell, noun: str) -> str:
    text, low, high = spell(estimate.mean) + noun, spell(estimate.low), spell(estimate.high)
    if len(estimate.runs) < 2 or low == high:
        return text
    return f"{text} ({'; '.join(filter(None, [span(low, high), error_of(estimate, spell)]))})"


def error_of(estimate: Estimate, spell: Spell) -> str:
    """Empty if it is too small to show."""
    error = spell(float(f"{estimate.error:.2g}"))
    return "" if error == spell(0) or estimate.error < abs(estimate.mean) / 1e3 else f"±{error}"


def unsettled(estimate: Estimate, question: str) -> str:
    """A sentence after a space, if the Monte Carlo error hides the sign."""
    if estimate.is_settled or len(estimate.runs) < 2:
        return ""
    text = f" These {len(estimate.runs):,} runs cannot tell whether it {question} on average"
    if estimate.runs_needed > _MOST_RUNS:
        return f"{text}, and the effect may be too small for {_MOST_RUNS:,} to tell."
    needed = rounded(max(float(f"{estimate.runs_needed:.1g}"), 2 * len(estimate.runs)))
    return f"{text}; about {needed} runs would, if the effect is as large as it seems."


def chance_of(share: float) -> str:
    """Rounding must not turn "nearly always" into "always"."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def as_known(estimate: Estimate) -> tuple[float, float, float]:
    """The mean and its interval to two digits, or three where two would look alike.

    None is finer than a tenth of the interval.
    """
    width = estimate.high - estimate.low
    step = 10.0 ** math.floor(math.log10(width / 10)) if width > abs(estimate.mean) / 1e6 else 0

    def known(digits: int) -> tuple[float, float, float]:
        mean, low, high = (
            float(f"{(round(x / step) * step if step else x):.{digits}g}") for x in estimate[:3]
        )
        return mean, low, high

    return known(3) if step and len(set(known(2))) < 3 else known(2)


def ties_in(estimate: Estimate) -> str:
    """Empty unless some runs give the very same figure as the reference's."""
    tied = int((estimate.runs == 0).sum())
    return f"tied in {tied:,} of {len(estimate.runs):,} runs" if tied else ""


def day_in_words(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"
