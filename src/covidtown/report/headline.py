"""The answer in one plain sentence."""

from covidtown.ensemble.credible import Estimate
from covidtown.ensemble.sweeps import points_of
from covidtown.report.measures import Measure, measures, told, topics_of
from covidtown.report.naming import pathogen_of
from covidtown.report.outcomes import outcomes, ranges_in_words
from covidtown.report.study import Study
from covidtown.report.totals import changes
from covidtown.report.whole_cost import whole_saving
from covidtown.report.wording import as_known, day_in_words
from covidtown.support.listing import counted, listed

ENOUGH_RUNS = 20
_LIKELY = 0.85
_UNCLEAR = "no clear change in "


def headline(study: Study) -> str:
    """Of several scenarios beside the reference, it tells of the `leader`."""
    first, rivals, words = study.reference.name, study.rivals, study.words
    if len(study.results.scenarios) == 1:
        return _alone(study)
    # The first point of a sweep is no natural reference, so its headline gives the range.
    if not rivals or (len(rivals) > 1 and first in points_of(study.results.scenarios)):
        return ranges_in_words(outcomes(study))
    name = leader(study)
    change, known = study.change(name), measures(study)
    opening = f"With {words[name].phrase}"
    saved = whole_saving(study, name)
    if len(rivals) > 1:
        opening += f", the alternative with the {'least whole cost' if saved else 'fewest deaths'}"
    topics = set(topics_of(study, name))
    about = [x for x in known if x in topics and change[x].runs.any()]
    parts = [_change(known[x], change[x]) for x in (*about, "total_deaths", "loss")]
    if all(each.startswith(_UNCLEAR) for each in parts[-2:]):
        parts[-2:] = [f"{parts[-2]} or {parts[-1].removeprefix(_UNCLEAR)}"]
    if not any(change[x].runs.any() for x in (*about, "total_deaths", "loss")):
        parts = [f"the same deaths and {study.terms.product}"]
    runs = len(change["loss"].runs)
    worth = ""
    if saved and saved.low * saved.high > 0:
        amount = study.terms.price(abs(as_known(saved)[0]))
        worth = f", and be about {amount} {'better' if saved.mean > 0 else 'worse'} off in all"
    return (
        f"{opening}, {study.place} would have {listed(parts)} {_when(study)}{worth}, compared "
        f"with {words[first].phrase}{_on(runs)}."
    )


def leader(study: Study) -> str:
    """The alternative with the least whole cost, or without that the one with the fewest deaths."""

    def harm(name: str) -> float:
        saved = whole_saving(study, name)
        return -saved.mean if saved else changes(study.totals, name, first)["total_deaths"].mean()

    first = study.reference.name
    return min(told(study), key=harm)


def _alone(study: Study) -> str:
    name, known = study.reference.name, measures(study)
    own = study.own(name)
    deaths, product = (known[x].total(own[x])[0] for x in ("total_deaths", "loss"))
    return (
        f"With {study.words[name].phrase}, {study.place} has about {deaths} deaths "
        f"{_when(study)}, and its {study.terms.product} is {product}{_on(len(own['loss'].runs))}."
    )


def _change(measure: Measure, estimate: Estimate) -> str:
    """Where the interval holds zero, the mean would pass for an answer."""
    text, interval = measure.change(estimate)
    if estimate.low < 0 < estimate.high:
        is_likely = abs(estimate.chance_below_zero - 0.5) > _LIKELY - 0.5 and estimate.is_settled
        way = measure.way(measure.sign * estimate.mean)
        return f"probably {way} {measure.noun}" if is_likely else _UNCLEAR + measure.noun
    if text.endswith("change"):
        return f"{text} in {measure.noun}"
    return f"{'about ' * bool(interval)}{text} {measure.noun}"


def _when(study: Study) -> str:
    last, days = day_in_words(study.reference.end), counted(study.reference.days, "day")
    when = f"by {last}" if study.terms.currency else f"in the {days} to {last}"
    pathogen, *others = {pathogen_of(each) for each in study.results.scenarios.values()}
    return when + f" in a pandemic like {pathogen}" * bool(pathogen and not others)


def _on(runs: int) -> str:
    if runs == 1:
        return ", in a single run that should not be quoted"
    return f", on only {runs} runs" * (runs < ENOUGH_RUNS)
