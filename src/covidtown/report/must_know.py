"""The few things that a careful reader must know, to follow the first screen."""

import datetime as dt
from collections.abc import Iterator

from covidtown.data.counts.weeks import POOR_MISS, weekly_miss
from covidtown.ensemble.credible import Estimate
from covidtown.ensemble.effects import ALWAYS, Period
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.report.answer import Answer, by_chance, price_in_words
from covidtown.report.blocks import Paragraph
from covidtown.report.fit import weekly_deaths
from covidtown.report.headline import leader
from covidtown.report.measures import Measure, measures, told
from covidtown.report.periods import periods, span_of
from covidtown.report.study import Study
from covidtown.report.totals import rounded
from covidtown.report.who_pays import gains_by_quintile
from covidtown.report.wording import as_known, day_in_words, unsettled
from covidtown.scenario.strategies import describe_strategy
from covidtown.town.quintiles import FIFTHS

_COLUMNS = {"deaths": "total_deaths", "gdp": "loss", "output": "loss"}  # by outcome
# The last day decides if the run's last month, or its last tenth, holds so much of an effect.
_LAST_DAYS, _LAST_PART, _DECISIVE = 31, 0.1, 0.3


def must_know(study: Study, answer: Answer) -> list[Paragraph]:
    found = [*_strategies(study), *answer.cautions, *last_day(study)]
    if study.rivals:
        found += [*_of_the_leader(study, leader(study))]
    return [*found, *_who_pays(study), _how_sure(study)]


def flags(answer: Answer) -> list[Paragraph]:
    """The gravest cautions in two words each, to stand above the headline."""
    leads = [each.lead for each in answer.cautions if each.lead.endswith(".")]
    return [Paragraph(lead=" ".join(leads))] if leads else []


def _strategies(study: Study) -> Iterator[Paragraph]:
    used = (study.results.scenarios[x].strategy for x in (study.reference.name, *told(study)))
    if names := [each for each in dict.fromkeys(used) if each != "none"]:
        texts = (f"{x.replace('-', ' ').capitalize()}: {describe_strategy(x)}" for x in names)
        yield Paragraph(" ".join(texts), "The strategies." if names[1:] else "The strategy.")


def last_day(study: Study) -> Iterator[Paragraph]:
    """Where an effect is still growing, or turning back, as the run ends."""
    scenario, known = study.reference, measures(study)
    earlier = scenario.end - dt.timedelta(min(_LAST_DAYS, round(_LAST_PART * scenario.days)))
    parts = []
    for name in told(study):
        for outcome in study.effects.outcomes(name):
            if outcome in _COLUMNS:
                measure = known[_COLUMNS[outcome]]
                whose = f" with {study.words[name].phrase}" * bool(study.rivals[1:])
                if text := _at_both_ends(study, name, outcome, measure, earlier):
                    parts.append(f"For {measure.noun}{whose}, the answer is {text}.")
    if parts:
        advice = "It is still changing then, so quote it only with its date, or run for longer."
        yield Paragraph(" ".join([*parts, advice]), "The last day decides.")


def _within(study: Study, name: str, outcome: str, period: Period) -> Estimate:
    """The effect in a period, in the sign and the unit of the table."""
    factor = study.in_scale(outcome) * (1 if outcome == "deaths" else -1)
    if outcome == "gdp" and not study.terms.currency:  # the table's percent is of the run's GDP
        factor *= DAYS_A_YEAR / study.reference.days
    return study.effects.of(name, outcome, period).times(factor)


def _at_both_ends(
    study: Study, name: str, outcome: str, measure: Measure, earlier: dt.date
) -> str | None:
    whole, before, since = (
        _within(study, name, outcome, period)
        for period in (ALWAYS, (ALWAYS[0], earlier), (earlier + dt.timedelta(1), ALWAYS[1]))
    )
    if not (
        since.is_settled and abs(since.mean) > _DECISIVE * max(abs(whole.mean), abs(before.mean))
    ):
        return None
    ends = (before, earlier), (whole, study.reference.end)
    return ", but ".join(f"{measure.change(x)[0]} by {day_in_words(day)}" for x, day in ends)


def _of_the_leader(study: Study, name: str) -> Iterator[Paragraph]:
    change, words = study.change(name), study.words
    deaths, whose = change["total_deaths"], f" {words[name].label}:" * bool(study.rivals[1:])
    doubts = unsettled(deaths, "saves lives")
    doubts += by_chance(study, deaths, "averts" if deaths.mean < 0 else "adds")
    if doubts:
        yield Paragraph((whose + doubts).strip(), "Chance matters.")
    for period in periods(study)[:1]:
        known, texts = measures(study), []
        for outcome in filter(_COLUMNS.__contains__, study.effects.outcomes(name)):
            part, measure = _within(study, name, outcome, period), known[_COLUMNS[outcome]]
            is_open = change[measure.column].low < 0 < change[measure.column].high
            if study.period or (outcome == "deaths" and is_open and part.low * part.high > 0):
                text, interval = measure.change(part)
                texts.append(f"{text}{f' ({interval})' * bool(interval)} for {measure.noun}")
        if texts:
            text = f"{whose} {span_of(period)}, the answer is {', and '.join(texts)}."
            yield Paragraph(text.strip(), "In part of the run.")
    if "life_years" in change and (trade := price_in_words(change, study.terms, None)):
        yield Paragraph((whose + trade).strip(), "Health against money.")


def _who_pays(study: Study) -> Iterator[Paragraph]:
    if (gains := gains_by_quintile(study)).empty:
        return
    first = study.reference.name
    name = leader(study) if study.rivals else first
    if not {name, first} <= set(gains):
        return
    change = gains[name] - gains[first] if study.rivals else gains[first]

    def amount(group: str) -> str:
        runs = change[group].dropna().to_frame(group)
        mean, *_ = as_known(study.effects.estimate(runs, *{name: 0, first: 0})[group])
        way = "more" if mean > 0 else "less"
        return f"{study.terms.money(abs(mean))} {way}" if round(mean) else "about the same"

    against = study.words[first].phrase if study.rivals else "normal times"
    text = (
        f"With {study.words[name].phrase}, a person in the poorest fifth has {amount(FIFTHS[0])} "
        f"net income in all, and one in the richest {amount(FIFTHS[-1])}, compared with {against}."
    )
    if change.any():
        yield Paragraph(text, "Who pays.")


def _how_sure(study: Study) -> Paragraph:
    text = "These are a model's figures."
    if study.totals["seed"].nunique() > 1:
        text += (
            " The range under each holds it with 90% probability, if the model's form is right. "
            "The real uncertainty is wider."
        )
    if len(weeks := weekly_deaths(study)) and (real := weeks["observed"].sum()):
        miss = weekly_miss(weeks["median"], weeks["observed"])
        text += (
            f" The model misses a week's reported deaths by {miss:.0%} on average"
            f"{', which is a poor match' * (miss > POOR_MISS)}. The table counts all deaths, "
            f"also those reported later or never. In these weeks, {rounded(real)} were reported."
        )
    return Paragraph(text, "How sure this is.")
