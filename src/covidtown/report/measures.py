"""The few figures of the first screen: which they are, and how each is put in words."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from covidtown.ensemble.credible import Estimate
from covidtown.report.blocks import Cell, Table, Tone
from covidtown.report.study import Study
from covidtown.report.totals import rounded, span
from covidtown.report.what_if import changed_keys
from covidtown.report.whole_cost import whole_saving
from covidtown.report.wording import Spell, as_known
from covidtown.scenario.policies import SUPPORT

_MOST_TOLD = 3  # scenarios beside the reference; of more, only the best two are shown
_MOST_KINDS = 3  # of change, in a question that has a topic
_RELIEF = set(SUPPORT) - {"vaccination", "booster"}


class Measure(NamedTuple):
    column: str  # of `Study.totals`
    title: str
    noun: str  # follows "more"
    spell: Spell = rounded
    less: str = "fewer"
    sign: int = 1  # of the column, against what the title names
    is_good: bool = False
    against_normal: bool = False

    def way(self, value: float) -> str:
        return "more" if value > 0 else self.less

    def change(self, estimate: Estimate) -> tuple[str, str]:
        """As in "6,000 fewer" and "4,700 to 7,300 fewer". One run has no interval."""
        if not estimate.runs.any():
            return "no change", ""
        mean, low, high = as_known(estimate.times(self.sign))
        text = f"{self.spell(abs(mean))} {self.way(mean)}" if mean else "no clear change"
        if not low < high:
            return text, ""
        if low < 0 < high:
            text = f"perhaps {text}" if mean else text
            return text, f"{self.spell(-low)} {self.less} to {self.spell(high)} more"
        ends = sorted((abs(low), abs(high)))
        return text, f"{span(*map(self.spell, ends))} {self.way(low + high)}"

    def total(self, estimate: Estimate) -> tuple[str, str]:
        mean, low, high = as_known(estimate.times(self.sign))
        way = " below normal" if mean < 0 else " above normal"
        if self.against_normal and mean < 0:
            mean, low, high = -mean, -high, -low
        text = self.spell(mean) + way * self.against_normal
        return text, span(self.spell(low), self.spell(high)) if low < high else ""

    def tone(self, estimate: Estimate) -> Tone:
        if not estimate.low * estimate.high > 0:
            return "unclear"
        return "better" if (self.sign * estimate.mean > 0) == self.is_good else "worse"


def told(study: Study) -> list[str]:
    """The scenarios that stand beside the reference."""
    others = study.rivals
    if len(others) <= _MOST_TOLD:
        return others
    means = study.totals.groupby("scenario")[["total_deaths", "cost"]].mean().loc[others]
    return list(dict.fromkeys(means.idxmin()))


def measures(study: Study) -> dict[str, Measure]:
    """By column: what the question is about, and then what every answer has."""
    terms, product = study.terms, study.terms.product
    lost = product[0].upper() + product[1:] + terms.period * (not terms.currency)
    loss: Spell = terms.money if terms.currency else lambda x: f"{rounded(x)}%"
    gain = partial(Measure, is_good=True, against_normal=True)
    known = [
        gain("job_years", "Years of employment", "years of employment"),
        gain("income", "People's net income", "net income", terms.money, "less"),
        Measure("turned_away", "Patients without a bed", "patients without a bed"),
        Measure("total_deaths", "Deaths", "deaths"),
        Measure("life_years", "Life-years lost", "life-years lost"),
        Measure("qalys", "Healthy life-years lost (QALYs)", "QALYs lost"),
        Measure("school_days", "School days missed", "missed school days"),
        gain("loss", lost, product, loss, "less", -1),
        Measure(
            "public", "Government borrowing", "borrowing", terms.public, "less", 1, False, True
        ),
    ]
    about = topics(study)
    known.sort(key=lambda each: each.column not in about)
    wanted = {*about, "total_deaths", "life_years", "qalys", "loss", "public"}
    wanted |= {"school_days"} if study.life_year_value else set()  # as the whole cost counts it
    return {
        x.column: x for x in known if x.column in wanted and study.totals[x.column].notna().all()
    }


def whole(study: Study) -> Measure:
    return Measure("whole", "Whole cost", "whole cost", study.terms.price, "less")


def topics(study: Study) -> set[str]:
    """The columns that a question is about, if it is one of relief, schools or beds."""
    return {column for name in told(study) for column in topics_of(study, name)}


def topics_of(study: Study, name: str) -> Iterator[str]:
    scenario, reference = study.results.scenarios[name], study.reference
    policies = reference.policies | scenario.policies
    kinds = {
        policies[str(path[1])].type if path[0] == "policies" else path[0]
        for path in changed_keys(scenario, reference)
    }
    if len(kinds) > _MOST_KINDS:  # a whole strategy has no one topic
        kinds &= {"school_closure"} if scenario.strategy == "school-closures" else set()
    if kinds & {*_RELIEF, "economy"}:
        yield from ("job_years", "income")
    if "school_closure" in kinds:
        yield "school_days"
    if "hospital" in kinds:
        yield "turned_away"


def effects_table(study: Study) -> Table:
    first, names = study.reference.name, told(study)
    own, changes = study.own(first), [study.change(name) for name in names]

    def heading(name: str, role: str) -> Cell:
        return Cell(study.words[name].label, [role], colour=study.names[name].colour)

    def cell(text: str, interval: str, tone: Tone = "") -> Cell:
        return Cell(text, [interval], tone)

    rows: list[list[Cell | str]] = [
        [
            each.title,
            *(cell(*each.change(x[column]), each.tone(x[column])) for x in changes),
            cell(*each.total(own[column])),
        ]
        for column, each in measures(study).items()
    ]
    if any(prices := [_price(study, each) for each in changes]):
        rows.append(["Cost of each life-year saved", *prices, ""])
    saved = [each for name in names if (each := whole_saving(study, name))]
    if saved and (value := study.life_year_value):
        title = Cell("Whole cost", [f"with schooling, and {study.terms.price(value)} a life-year"])
        cost, more = whole(study), [each.times(-1) for each in saved]
        rows.append([title, *(cell(*cost.change(x), cost.tone(x)) for x in more), ""])
    headings = [*(heading(x, "difference") for x in names), heading(first, "the model's total")]
    return Table(["", *headings], rows, "effects")


def _price(study: Study, change: dict[str, Estimate]) -> str:
    """Empty unless life-years are clearly saved, and money is clearly lost."""
    years, cost = change.get("life_years"), change["cost"]
    if not (years and years.high < 0 < cost.low):
        return ""
    amount = study.terms.price(float(f"{-cost.mean / years.mean:.2g}"))
    return amount + f" of {study.terms.product}" * bool(study.terms.currency)
