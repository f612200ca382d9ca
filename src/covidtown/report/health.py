"""The report's section on QALYs, with a check on the lives of care home residents."""

import numpy as np
import pandas as pd

from covidtown.charts.series import scale_factor
from covidtown.ensemble.qalys import USUAL, Valuation, qalys_lost, qalys_of_a_death
from covidtown.report.blocks import Block, Cell, Paragraph, Section, Table
from covidtown.report.measures import measures, told
from covidtown.report.study import Study
from covidtown.report.totals import rounded

_PARTS = {"deaths": "To deaths", "illness": "To the illness", "later": "To lasting illness"}


def qalys(study: Study) -> Section | None:
    if "qalys" not in (known := measures(study)):
        return None
    first, rows = study.reference.name, []
    for name in [first, *told(study)]:
        scenario, by_age = study.results.scenarios[name], study.results.by_age
        own = by_age[by_age["scenario"] == name]
        parts = qalys_lost(scenario, own, study.terms.is_expected, study.valuation).sum()
        parts *= scale_factor(scenario, study.scale) / own["seed"].nunique()
        total, interval = known["qalys"].total(study.own(name)["qalys"])
        row: list[Cell | str] = [study.names[name], *(rounded(parts[x]) for x in _PARTS)]
        rows.append([*row, Cell(total, [interval]), *[_price(study, name)] * bool(study.rivals)])
    headings = ["QALYs lost", *_PARTS.values(), "In all", f"{study.terms.product} for each QALY"]
    blocks: list[Block] = [Table(headings[: len(rows[0])], rows), *care_homes(study)]
    text = (
        f"A QALY is a year in full health. {values_of(study.valuation)} The option --qaly changes "
        "these values, with no need to run again."
    )
    return Section("Quality-adjusted life-years", text, blocks)


def values_of(valuation: Valuation) -> str:
    quality, changed = valuation.quality_of_life, valuation.changes
    ends = " to ".join(dict.fromkeys(f"{each:.2f}" for each in (quality[0], quality[-1])))
    text = (
        f"The years that a death costs are discounted by {100 * valuation.discount_rate:g}% a "
        f"year, and weighted by a quality of life of {ends}, from the youngest to the oldest. A "
        f"case with symptoms loses {valuation.illness:g} QALYs at once and "
        f"{valuation.lasting_illness:g} to lasting illness, and a patient {valuation.admission:g} "
        "more. The defaults are for COVID-19 in England"
    )
    return text + ("." if valuation == USUAL else f", and the reader set {', '.join(changed)}.")


def _price(study: Study, name: str) -> str:
    if name == study.reference.name:
        return ""
    saved, cost = (change := study.change(name))["qalys"].times(-1), change["cost"]
    if not (saved.is_settled and cost.is_settled):
        return "too few runs to tell"
    if saved.mean * cost.mean <= 0:
        return "no trade-off"
    way = "lost" if cost.mean > 0 else "gained"
    return f"{study.terms.price(cost.mean / saved.mean)} {way}"


def care_homes(study: Study) -> list[Paragraph]:
    """The life table gives a resident the years of anyone that old, and most have far fewer."""
    first, rows = study.reference.name, study.results.who_pays
    if rows.empty or "qalys" not in measures(study):
        return []
    sums = rows[rows["dimension"] == "household"].groupby(["scenario", "group"])
    sums = sums[["deaths", "life_years_lost"]].sum()
    names = [x for x in (first, *told(study)) if x in sums.index and sums.loc[x, "deaths"].any()]
    if first not in names:
        return []
    usual = study.totals.groupby("scenario")[["life_years", "qalys", "total_deaths"]].mean()
    fewer = pd.DataFrame({x: _overcount(study, x, sums.loc[x]) for x in names}).T
    fewer = usual.loc[names] - fewer.mul(usual["total_deaths"], axis=0)
    share = sums.loc[(first, "retirement_home"), "deaths"] / sums.loc[first, "deaths"].sum()

    def both(name: str, figures: pd.DataFrame) -> tuple[str, str]:
        own = figures.loc[first] - figures.loc[name] if name != first else figures.loc[first]
        return rounded(float(f"{own['life_years']:.2g}")), rounded(float(f"{own['qalys']:.2g}"))

    text = (
        f"They are {share:.0%} of the dead, and count with the years left to anyone of their age. "
        f"Suppose that they had {study.valuation.care_home_years:g} years left."
    )
    for name in names:
        (years, healthy), before = both(name, fewer), both(name, usual)
        if (years, healthy) == before:
            text += f" With {study.words[name].phrase}, that hardly changes the figures."
            continue
        text += (
            f" With {study.words[name].phrase}, {years} life-years and {healthy} QALYs would be "
            f"{'lost' if name == first else 'saved'}, in place of {before[0]} and {before[1]}."
        )
    return [Paragraph(text, "Care home residents.")]


def _overcount(study: Study, name: str, sums: pd.DataFrame) -> dict[str, float]:
    """For each death of a scenario. Its residents are taken to be all of their mean age."""
    scenario, (dead, years) = study.results.scenarios[name], sums.loc["retirement_home"]
    left = scenario.town.at_each_age(scenario.disease.life_expectancy)
    table = np.array(
        sorted([(0, 0), *zip(left, qalys_of_a_death(scenario, study.valuation), strict=True)])
    )
    counted = years / max(dead, 1)
    real = min(study.valuation.care_home_years, counted)
    healthy = np.interp([counted, real], *table.T)
    share = dead / sums["deaths"].sum()
    return {"life_years": share * (counted - real), "qalys": share * (healthy[0] - healthy[1])}
