"""The answer in full, with which the report, the terminal and the lab go on."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from covidtown.charts.series import QUANTILES
from covidtown.ensemble.comparison import unlike
from covidtown.ensemble.credible import Estimate
from covidtown.ensemble.sweeps import points_of
from covidtown.report.blocks import Note, Paragraph
from covidtown.report.caveats import notes_on
from covidtown.report.fit import beside_what_happened
from covidtown.report.headline import ENOUGH_RUNS, headline
from covidtown.report.measures import told
from covidtown.report.no_effect import why_the_same
from covidtown.report.periods import in_words, periods
from covidtown.report.study import Study
from covidtown.report.totals import Terms, changes, has_own_chance, rounded, span, spread
from covidtown.report.what_if import what_it_is
from covidtown.report.wording import chance_of, day_in_words, either_way, figure, ties_in, unsettled
from covidtown.support.listing import counted, some_of


class Answer(NamedTuple):
    headline: str
    cautions: list[Paragraph]  # what changes how all else is read
    paragraphs: list[Paragraph]
    method: Note


def answer(study: Study) -> Answer:
    """What the first scenario comes to, and what each of the others changes."""
    first, names, scenarios = study.reference.name, told(study), study.results.scenarios
    swept, paragraphs = points_of(scenarios), []
    for name in names:
        change = what_it_is(scenarios[name], study.reference, is_named_so=name in swept)
        if not changes(study.totals, name, first).any(axis=None):
            change += why_the_same(study.results, name, first)
        paragraphs.append(Paragraph(_against_reference(study, name) + change, name))
    paragraphs.append(_alone(study))
    if 0 < len(names) < len(scenarios) - 1:
        text = f"Of the scenarios beside {first}, these lose the fewest lives and the least money."
        paragraphs.insert(0, Paragraph(text))
    return Answer(headline(study), _cautions(study), paragraphs, _method(study))


def _alone(study: Study) -> Paragraph:
    own = study.own(study.reference.name)
    text = f"has {figure(own['total_deaths'], rounded, ' deaths')}"
    if "life_years" in own:
        text += f", which cost {figure(own['life_years'], rounded, ' life-years')}"
    text += "." + by_chance(study, own["total_deaths"], "has") + _money(own, study.terms)
    return Paragraph(text + beside_what_happened(study), study.reference.name)


def _against_reference(study: Study, name: str) -> str:
    terms, first = study.terms, study.reference.name
    if not changes(study.totals, name, first).any(axis=None):
        return f"gives the same deaths and money as {first} in every run."
    change = study.change(name)
    deaths = change["total_deaths"]
    text = either_way(deaths, rounded, "adds", "averts", " deaths")
    if "life_years" in change:
        text += f" and {either_way(change['life_years'], rounded, 'loses', 'saves', ' life-years')}"
    text += f" against {first}.{unsettled(deaths, 'saves lives')}"
    text += by_chance(study, deaths, "averts" if deaths.mean < 0 else "adds")
    text += _money(change, terms) + unsettled(change["loss"], f"costs {terms.product}")
    text += "".join(in_words(study, name, period) for period in periods(study)[:2])
    if "life_years" in change:
        text += price_in_words(change, terms, first) + _chances(study, change, name)
    return text


def by_chance(study: Study, deaths: Estimate, verb: str) -> str:
    """The spread of what could happen, where the place is as small as the town."""
    runs = pd.Series(deaths.runs) * (-1 if verb == "averts" else 1)
    low, high = map(rounded, spread(runs))
    if low == high or not has_own_chance(study.reference, study.scale):
        return ""
    text = (
        f" In a place this small chance matters too: in 90% of the runs it {verb} {span(low, high)}"
    )
    if (median := runs.median()) < 0:
        return f"{text}. A few runs decide the mean, and in the median run it is {rounded(median)}."
    return f"{text}."


def _money(figures: dict[str, Estimate], terms: Terms) -> str:
    loss = either_way(figures["loss"], terms.loss, "loses", "gains", terms.of_product)
    if "public" not in figures:
        return f" It {loss}."
    verbs = "costs the government", "saves the government"
    return f" It {loss}, and {either_way(figures['public'], terms.public, *verbs)}."


def price_in_words(change: dict[str, Estimate], terms: Terms, first: str | None) -> str:
    """The cost for each life-year, where one must be given up for the other.

    Without the name of the reference, `first`, it is briefer and has two digits.
    """
    saved, cost = change["life_years"].times(-1), change["cost"]
    if not (saved.is_settled and cost.is_settled):
        return ""
    if saved.mean * cost.mean <= 0:
        if not (first and (gain := saved.mean or -cost.mean)):
            return ""
        return (
            f" On average {'it' if gain > 0 else first} gives up neither health nor "
            f"{terms.product}, so there is no cost for each life-year."
        )

    def price(amount: float) -> str:
        return terms.price(amount if first else float(f"{amount:.2g}"))

    whose = "it saves costs"
    if saved.mean < 0:
        saved, cost = saved.times(-1), cost.times(-1)
        whose = f"{first} saves instead costs" if first else "it gives up gains"
    text = f" Each life-year that {whose} {price(cost.mean / saved.mean)}"
    text += f" of {terms.product}" * bool(terms.currency)
    # No price is high enough where no life-year is saved.
    years = pd.Series(saved.expected)
    prices = (cost.expected.clip(0) / years).where(years > 0, np.inf)
    low = np.quantile(prices, QUANTILES["low"], method="lower")
    high = np.quantile(prices, QUANTILES["high"], method="higher")
    start = price(low) if low else "nothing"
    if np.isinf(high):
        return f"{text} (from {start} upwards, as it may save none)."
    return f"{text} ({span(start, price(high))})."


def _chances(study: Study, change: dict[str, Estimate], name: str) -> str:
    terms, first = study.terms, study.reference.name
    harms = {"on health": change["life_years"], f"on {terms.product}": change["cost"]}
    if (value := study.life_year_value) is not None:
        runs = changes(study.totals, name, first)
        in_all = (value * runs["life_years"] + runs["cost"]).to_frame(
            f"in all if a life-year is worth {terms.price(value)}"
        )
        harms |= study.effects.estimate(in_all, name, first)
    known = [
        f"{chance_of(harm.chance_below_zero)} {where}" + f" ({ties_in(harm)})" * bool(ties_in(harm))
        for where, harm in harms.items()
        if not harm.is_noise and harm.runs.any()
    ]
    return f" The chance that {name} beats {first} is {' and '.join(known)}." if known else ""


def _cautions(study: Study) -> list[Paragraph]:
    scenarios, found = study.results.scenarios.values(), []
    if unfitted := [each.name for each in scenarios if not (each.is_fitted or each.has_pathogen)]:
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
    text = "One run gives no interval, and chance plays a large part in it."
    if runs > 1:
        cause = "the Monte Carlo error alone, as no parameter is given as uncertain"
        if terms.is_uncertain:
            cause = "the uncertainty of the parameters, of which each run has its own draw"
        text = (
            f"Figures are means of {counted(runs, 'run')}"
            f"{', compared seed by seed' * bool(study.rivals)}. "
            f"Brackets hold the 90% credible interval of the expected figure, which shows {cause}. "
            f"The chance of a town of {scenario.town.population:,} agents is taken out of it. "
            "After ± stands the Monte Carlo standard error, which more runs shrink."
        )
        text += f" Under {ENOUGH_RUNS} runs give only a rough interval." * (runs < ENOUGH_RUNS)
    if terms.is_expected:
        text += " Deaths and life-years add up each case's chance of dying."
    return Note(f"{text} Nothing after {day_in_words(scenario.end)} is counted.")
