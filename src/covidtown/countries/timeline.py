"""Writes the parts of a place's scenario that have dates, up to its last day."""

import math
import statistics
from collections.abc import Iterator

from covidtown.countries.economies import ABROAD
from covidtown.countries.lines import comment, dated_lines, key_lines
from covidtown.countries.place import START, Place
from covidtown.countries.rule import INDICATORS, MEASURES, STRENGTHS
from covidtown.countries.variants import SOURCE, VARIANTS
from covidtown.data.countries.history import Rollout, Steps, usual_uptake
from covidtown.data.countries.passes import policies_with_passes
from covidtown.data.variants import ARRIVAL_SHARE
from covidtown.scenario.shorthands import as_policy

# The package is of the size of Germany's grants, bonuses and cut in VAT.
_SIZES = {"higher_benefits": {"unemployment": 0.5}, "relief_package": {"size": 0.03}}
_PRIORITY = ["retirement_home", *(f"age {age}+" for age in (80, 70, 60, 50, 40, 20, 15, 10))]
OUT_OF_TURN = 0.44  # the median of Europe's rollouts, as scripts/derive_history.py prints it


def timeline(place: Place) -> Iterator[list[str]]:
    """Its tables."""
    history = place.history
    yield [
        "[abroad] # the world, the same for all countries",
        *(
            line
            for name, (source, steps) in ABROAD.items()
            for line in [*comment(source), *dated_lines(name, _so_far(place, steps) or {START: 1})]
        ),
    ]
    if holidays := _so_far(place, history.holidays):
        source = "UNESCO, Global Monitoring of School Closures"
        yield ["[contacts]", *dated_lines("school_holidays", holidays, source)]
    yield from _policies(place)
    if history.rollout and history.rollout.start <= place.end:
        yield list(_vaccination(place, history.rollout))
    for name, arrival in history.arrivals.items():
        if arrival <= place.end:
            yield [
                f"[variants.{name}] # {SOURCE}",
                *key_lines("arrival", arrival, "when it reached this share of the sequences"),
                *key_lines("share", ARRIVAL_SHARE),
                *(line for each in VARIANTS[name].items() for line in key_lines(*each)),
            ]


def outbreak(place: Place) -> list[str]:
    """The keys at the top of the file of a place without a history."""
    age = f", {place.start.year - 2020} years earlier" * (place.start.year > 2021)
    place.notes += [
        f"The population figures date from 2020{age}. Beds are of {place.country.beds_year}, "
        "intensive care of about 2010, and the industries of 2014 at the GDP of 2019.",
        "People and firms behave as they did in 2020, which may not hold in the next pandemic. "
        "Exports and tourism are assumed to fall as they did then, or less for a milder illness.",
    ]
    return [
        *key_lines("start", place.start),
        *key_lines("days", (place.end - place.start).days),
        *key_lines("pathogen", place.pathogen, "`covidtown pathogens` lists the shipped ones"),
        *key_lines("strategy", "none", "or mitigation, school-closures, suppression, elimination"),
    ]


def _so_far(place: Place, steps: Steps) -> Steps:
    return {date: value for date, value in steps.items() if date <= place.end}


def _policies(place: Place) -> Iterator[list[str]]:
    history = place.history
    if not place.policies_source:
        yield comment("There is no policy. `covidtown country --policies` adds the real ones.")
        return
    yield ["[observed]", *key_lines("inputs_until", min(place.end, history.until))]
    yield comment(f"{place.policies_source} Each strength holds until the next.")
    for policy, all_steps in policies_with_passes(history).items():
        if steps := _so_far(place, all_steps):
            indicators = "; ".join(f"{code}, {INDICATORS[code]}" for code in STRENGTHS[policy])
            indicators += "; the ECDC's measures" * (history.has_measures and policy in MEASURES)
            lines = [f"[policies.{policy}] # {indicators}"]
            for name, value in _SIZES.get(policy, {}).items():
                lines += key_lines(name, value, "Assumed: the tracker gives no amounts")
            yield lines + [x for each in as_policy(steps, START).items() for x in key_lines(*each)]


def _vaccination(place: Place, rollout: Rollout) -> Iterator[str]:
    yield "[policies.vaccination] # the real doses, by week"
    yield from key_lines("start", rollout.start)
    yield from key_lines("priority", _PRIORITY, "Assumed")
    yield from key_lines("out_of_turn", OUT_OF_TURN, "as in Europe")
    if rollout.uptake:
        yield from key_lines("uptake", rollout.uptake, "those who had a dose at the last report")
    else:
        uptake = _uptake_like_europes(place.ages, rollout.reached[0][-1])
        yield from key_lines("uptake", uptake, "A stand-in: Europe's by age, moved to the total")
    for name, weeks in zip(("first", "second", "third"), rollout.reached, strict=False):
        yield from key_lines(f"{name}_doses", weeks)


def _uptake_like_europes(ages: tuple[float, ...], total: float) -> list[float]:
    """The odds at each age are multiplied alike."""

    def times(factor: float) -> list[float]:
        return [factor * x / (1 - x + factor * x) for x in usual_uptake()]

    factors = (math.exp(step / 50) for step in range(-400, 401))
    best = min(factors, key=lambda each: abs(statistics.fmean(times(each), ages) - total))
    return [round(each, 2) for each in times(best)]
