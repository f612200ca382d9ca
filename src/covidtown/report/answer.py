"""The answer in a few sentences, with which the report, the terminal and the lab open."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from covidtown.charts.in_force import date_of
from covidtown.charts.series import QUANTILES
from covidtown.ensemble.comparison import unlike
from covidtown.ensemble.sweeps import points_of
from covidtown.report.blocks import Note, Paragraph
from covidtown.report.caveats import notes_on
from covidtown.report.fit import beside_what_happened
from covidtown.report.no_effect import why_the_same
from covidtown.report.outcomes import counted, headline, outcomes
from covidtown.report.study import Study
from covidtown.report.totals import Terms, changes, rounded, span, spread
from covidtown.report.what_if import what_it_is
from covidtown.support.listing import some_of

_MOST_TOLD = 3  # scenarios beside the reference; of more, only the best two are put in words
_ENOUGH_RUNS = 20


class Answer(NamedTuple):
    headline: str
    cautions: list[Paragraph]  # to stand before all else
    paragraphs: list[Paragraph]
    method: Note


def answer(study: Study) -> Answer:
    """What the first scenario comes to, and what each of the others changes."""
    first, told, scenarios = study.reference.name, _told(study), study.results.scenarios
    swept, paragraphs = points_of(scenarios), []
    for name in told:
        change = what_it_is(scenarios[name], study.reference, is_named_so=name in swept)
        if not changes(study.totals, name, first).any(axis=None):
            change += why_the_same(study.results, name, first)
        paragraphs.append(Paragraph(_against_reference(study, name) + change, name))
    paragraphs.append(_alone(study))
    # The first point of a sweep is no natural reference, so its headline gives the range.
    if len(told) == 1 or (told and first not in swept):
        title = _headline(study)
    else:
        title = headline(outcomes(study.results, study.scale))
    if 0 < len(told) < len(scenarios) - 1:
        text = f"Of the scenarios beside {first}, these lose the fewest lives and the least money."
        paragraphs.insert(0, Paragraph(text))
    return Answer(title, _cautions(study), paragraphs, _method(study))


def _told(study: Study) -> list[str]:
    others = study.rivals
    if len(others) <= _MOST_TOLD:
        return others
    means = study.totals.groupby("scenario")[["total_deaths", "cost"]].mean().loc[others]
    return list(dict.fromkeys(means.idxmin()))


def _headline(study: Study) -> str:
    """Of several scenarios beside the reference, it tells of the one with the fewest deaths."""
    first, rivals, terms = study.reference.name, study.rivals, study.terms
    name = min(rivals, key=lambda each: changes(study.totals, each, first)["total_deaths"].mean())
    change = changes(study.totals, name, first)
    deaths, loss = change["total_deaths"].mean(), change["loss"].mean()
    text = (
        f"Against {first}, {name} {'adds' if deaths > 0 else 'averts'} "
        f"{rounded(abs(deaths))} deaths and {'saves' if loss < 0 else 'costs'} "
        f"{terms.loss(abs(loss))} of {terms.product} {_over(len(change))}."
    )
    if not change.any(axis=None):
        text = f"Against {first}, {name} changes neither deaths nor money."
    low, high = spread(change["total_deaths"])
    text += " The runs disagree on whether it saves lives." * bool(low < 0 < high)
    if len(rivals) > 1:
        text += f" Of the {len(rivals)} alternatives, it has the fewest deaths."
    return text


def _over(runs: int) -> str:
    if runs == 1:
        return "in a single run. Chance can reverse that, so do not quote it"
    return "on average" + f" over only {runs} runs" * (runs < _ENOUGH_RUNS)


def _alone(study: Study) -> Paragraph:
    terms, totals = study.terms, study.totals
    runs = totals[totals["scenario"] == study.reference.name]
    text = f"has {_figure(runs['total_deaths'], rounded, ' deaths')}"
    if runs["life_years"].notna().all():
        text += f", which cost {_figure(runs['life_years'], rounded, ' life-years')}"
    text += "." + _money(runs, terms) + beside_what_happened(study)
    return Paragraph(text, study.reference.name)


def _against_reference(study: Study, name: str) -> str:
    terms, first = study.terms, study.reference.name
    change = changes(study.totals, name, first)
    if not change.any(axis=None):
        return f"gives the same deaths and money as {first} in every run."
    deaths = _either_way(change["total_deaths"], rounded, "adds", "averts", " deaths")
    rest = f" against {first}.{_typical(change['total_deaths'])}{_money(change, terms)}"
    if change["life_years"].isna().any():
        return deaths + rest
    years = _either_way(change["life_years"], rounded, "loses", "saves", " life-years")
    text = f"{deaths} and {years}{rest}"
    return text + _price(change, terms, first) + _chances(study, change, name)


def _typical(deaths: pd.Series) -> str:
    if (median := deaths.median()) * deaths.mean() >= 0:
        return ""
    return (
        f" A few runs decide that mean: the median run {'adds' if median > 0 else 'averts'} "
        f"{rounded(abs(median))} deaths."
    )


def _money(runs: pd.DataFrame, terms: Terms) -> str:
    loss = _either_way(runs["loss"], terms.loss, "loses", "gains", f" of {terms.product}")
    if runs["public"].isna().any():
        return f" It {loss}."
    verbs = "costs the government", "saves the government"
    return f" It {loss}, and {_either_way(runs['public'], terms.public, *verbs)}."


def _price(change: pd.DataFrame, terms: Terms, first: str) -> str:
    """The cost for each life-year, where one must be given up for the other."""
    saved, cost = -change["life_years"], change["cost"]
    if saved.mean() * cost.mean() <= 0:
        if not (gain := saved.mean() or -cost.mean()):
            return ""
        return (
            f" On average {'it' if gain > 0 else first} gives up neither health nor "
            f"{terms.product}, so there is no cost for each life-year."
        )
    whose = "it saves"
    if saved.mean() < 0:
        saved, cost, whose = -saved, -cost, f"{first} saves instead"
    text = f" Each life-year that {whose} costs {terms.price(cost.mean() / saved.mean())}"
    text += f" of {terms.product}" * bool(terms.currency)
    if len(change) < 2:
        return f"{text}."
    # No price is high enough for a run that saves no life-year.
    prices = (cost.clip(lower=0) / saved).where(saved > 0, np.inf)
    low = np.quantile(prices, QUANTILES["low"], method="lower")
    high = np.quantile(prices, QUANTILES["high"], method="higher")
    start = terms.price(low) if low else "nothing"
    if np.isinf(high):
        return f"{text} (from {start} upwards, as some runs save none)."
    return f"{text} ({span(start, terms.price(high))})."


def _chances(study: Study, change: pd.DataFrame, name: str) -> str:
    if len(change) < 2:
        return ""

    def chance(harm: pd.Series) -> str:
        return f"{(harm < 0).mean() + (harm == 0).mean() / 2:.0%}"

    terms, years, cost = study.terms, change["life_years"], change["cost"]
    text = (
        f" The chance that {name} beats {study.reference.name} is {chance(years)} on health and "
        f"{chance(cost)} on {terms.product}"
    )
    if (value := study.life_year_value) is not None:
        text += f", and {chance(value * years + cost)} in all if a life-year is worth "
        text += terms.price(value)
    return f"{text}."


def _either_way(
    values: pd.Series, spell: Callable[[float], str], up: str, down: str, noun: str = ""
) -> str:
    if values.mean() < 0:
        return f"{down} {_figure(-values, spell, noun)}"
    return f"{up} {_figure(values, spell, noun)}"


def _figure(values: pd.Series, spell: Callable[[float], str], noun: str) -> str:
    text = spell(values.mean()) + noun
    low, high = map(spell, spread(values))
    return text if low == high else f"{text} ({span(low, high)})"


def _cautions(study: Study) -> list[Paragraph]:
    scenarios, found = study.results.scenarios.values(), []
    if unfitted := [each.name for each in scenarios if not each.posterior]:
        who = "No scenario here has a"
        if len(unfitted) == 1 or len(unfitted) < len(scenarios):
            who = f"{some_of(unfitted)} {'has' if len(unfitted) == 1 else 'have'} no"
        text = (
            f"{who} posterior from covidtown calibrate. Such figures show how the model behaves, "
            "and are not estimates for a real place."
        )
        found.append(Paragraph(text, "Not fitted."))
    if others := [each.name for each in scenarios if not study.is_like_reference(each)]:
        text = (
            f"The dates, the place or the economy of {some_of(others)} are not those of "
            f"{study.reference.name}. A what-if needs extends in its file, naming what it changes."
        )
        found.append(Paragraph(text, "Not like for like."))
    elif caution := unlike(scenarios):
        found.append(Paragraph(caution))
    return found + notes_on(scenarios)


def _method(study: Study) -> Note:
    scenario, terms = study.reference, study.terms
    runs = int((study.totals["scenario"] == scenario.name).sum())
    last = date_of(scenario, scenario.days)
    text = "One run gives no interval, and chance plays a large part in it."
    if runs > 1:
        cause = "chance alone, as no parameter is given as uncertain"
        if terms.is_uncertain:
            cause = "the uncertainty of the parameters, of which each run has its own draw"
        text = (
            f"Figures are means of {counted(runs, 'run')}. Brackets hold the middle 90% of the "
            f"runs{', compared seed by seed' * bool(study.rivals)}, and show {cause}. Chance in a "
            f"town of {scenario.town.population:,} agents makes them wider, and the chances less "
            "decided, than a larger town would."
        )
        text += f" Under {_ENOUGH_RUNS} runs give only a rough interval." * (runs < _ENOUGH_RUNS)
    if terms.is_expected:
        text += " Deaths and life-years add up each case's chance of dying."
    return Note(f"{text} Nothing after {last.day} {last:%B %Y} is counted.")
