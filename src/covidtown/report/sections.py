"""The sections of the report. To add one, write a function and list it in FOLDS."""

from collections.abc import Callable, Sequence
from pathlib import Path

import altair as alt

from covidtown.charts import series, style
from covidtown.charts.totals import ages_chart, deaths_by_age_charts, places_chart
from covidtown.report import economy, mechanisms, value
from covidtown.report.answer import answer
from covidtown.report.blocks import (
    Block,
    Cell,
    Charts,
    Note,
    Section,
    Table,
)
from covidtown.report.causes import causes
from covidtown.report.caveats import caveats
from covidtown.report.differences import differences
from covidtown.report.fit import fit
from covidtown.report.health import qalys
from covidtown.report.limits import LIMITS
from covidtown.report.method import how_to_read
from covidtown.report.outcomes import outcomes
from covidtown.report.periods import over_time
from covidtown.report.settings import Rows, changed_rows, policy_rows
from covidtown.report.study import Study
from covidtown.report.summary import difference_table, outcome_table
from covidtown.report.sweep_charts import sweep_charts
from covidtown.report.sweep_view import short_labels
from covidtown.report.transmission import transmission
from covidtown.report.who_pays import who_pays
from covidtown.report.whole_cost import whole_cost
from covidtown.scenario.census import count_beds, count_icus
from covidtown.scenario.parameters import Scenario


def sweep(study: Study) -> Section | None:
    charts = sweep_charts(study.results, study.scale)
    text = "Dots are means over the runs, and upright lines their 95% intervals."
    return Section("Sweep", text, [Charts(charts)]) if charts else None


def comparison(study: Study) -> Section | None:
    if not (found := differences(study)):
        return None
    text = (
        f"Each scenario less {found.reference}. A difference is coloured where its interval "
        "leaves out zero."
    )
    table = difference_table(study, found, short_labels(study.results)[0])
    notes = ["Scroll the table for every scenario."] * table.scrolls + found.notes
    return Section("Comparison", text, [table, Note(" ".join(notes))])


def infections(study: Study) -> Section:
    chart = study.chart("new_infections")
    text = "Everyone who catches the virus, detected or not, on the day they catch it."
    if "observed" in chart.datasets:
        rates = study.reference.detection_rates[: study.reference.days + 1]
        rate = " to ".join(dict.fromkeys(f"{each:.1%}" for each in (min(rates), max(rates))))
        text += (
            f" Black dots are the reported cases in {_source(study, 'new_cases')}, divided by the "
            f"detection rate of {rate}{_rescaled(study)}. They stand on the file's own dates, "
            "which are some days after infection."
        )
    return Section("Infections", text, [Charts([chart])])


def deaths(study: Study) -> Section:
    if study.terms.is_expected and "total_deaths" not in study.observed:
        chart = study.chart("expected_deaths", cumulative=True)
    else:
        chart = study.chart("total_deaths")
    text = "Deaths from the virus since the first day."
    if "observed" in chart.datasets:
        source = _source(study, "total_deaths")
        text += (
            f" Black dots are the reported deaths in {source}{_rescaled(study)}, counted from the "
            "same day unless the legend names another."
        )
    daily = _recorded(study, "expected_deaths")
    if daily:
        text += (
            " Expected deaths add up each case's chance of dying on a day, and vary far less than "
            "the count."
        )
    return Section("Deaths", text, [Charts([chart, *daily])])


def rt(study: Study) -> Section | None:
    text = (
        "The last seven days' infections in town, for each case that was infectious in them. "
        "Below 1, the epidemic shrinks. Runs with hardly a case are left out."
    )
    charts = _recorded(study, "rt")
    return Section("Rt", text, [Charts(charts)]) if charts else None


def reports(study: Study) -> Section | None:
    reporting = [each.reporting for each in study.drawn.scenarios.values()]
    if not any(each.case_delay or each.death_delay or each.death_share < 1 for each in reporting):
        return None
    cases, dead = study.chart("reported_cases"), study.chart("reported_deaths")
    text = "What becomes known, after its delay. Triggers and people react to this alone."
    charts = {"new_cases": cases, "total_deaths": dead}
    if sources := [_source(study, name) for name in charts if "observed" in charts[name].datasets]:
        text += f" Black dots are from {' and '.join(dict.fromkeys(sources))}{_rescaled(study)}."
    if (
        "observed" in cases.datasets
        and study.observed["new_cases"].attrs.get("cases_by") == "onset"
    ):
        text += " Those cases are dated by their symptoms, which come before the report."
    return Section("Reported cases and deaths", text, [Charts([cases, dead])])


def ages(study: Study) -> Section | None:
    if study.drawn.by_age.empty or not series.occurs(study.drawn, "new_infections"):
        return None
    titles = {"expected_deaths": "Expected deaths by age", "new_infections": "Infections by age"}
    charts = [ages_chart(study.drawn, *each, scale=study.scale) for each in titles.items()]
    text = "Totals over a whole run. Bars are medians, and thin lines span 90% of the runs."
    weeks = deaths_by_age_charts(study.drawn, scale=study.scale)
    text += " The weekly deaths are means over the runs." * bool(weeks)
    return Section("Ages", text, [Charts(charts + weeks)])


def hospital_load(study: Study) -> Section:
    text = "Patients at the end of each day. Those who find no free bed are turned away."
    text += _capacity(study)
    given = [name for name in ("in_hospital", "in_icu", "new_admissions") if name in study.observed]
    if sources := dict.fromkeys(_source(study, name) for name in given):
        text += f" Black dots are from {' and '.join(sources)}{_rescaled(study)}."
    charts = [study.chart("in_hospital"), study.chart("in_icu")]
    return Section("Hospital load", text, [Charts(charts + _recorded(study, "new_admissions"))])


def places_of_infection(study: Study) -> Section:
    text = (
        "Infections over a whole run; the first cases count as imported. Bars are medians, and "
        "thin lines span 90% of the runs."
    )
    return Section(
        "Places of infection", text, [Charts([places_chart(study.drawn, scale=study.scale)])]
    )


def policies(study: Study) -> Section | None:
    text = "When each policy holds, and its keys."
    return _settings(study, "Policies", text, "Policy", policy_rows)


def parameters(study: Study) -> Section | None:
    text = (
        "The keys that differ from the defaults, which are Germany's figures for spring 2020. "
        "The command covidtown describe measures the R0 and the contacts that follow from them."
    )
    return _settings(study, "Parameters", text, "Key", changed_rows)


def limits(_: Study) -> Section:
    return LIMITS


def in_full(study: Study) -> Section:
    told, rows = answer(study), outcomes(study)
    heading, _ = short_labels(study.results)
    blocks: list[Block] = [
        *told.paragraphs,
        told.method,
        outcome_table(study, rows, heading),
        *caveats(study.results),
        how_to_read(study, rows, heading),
    ]
    return Section("Scenarios", blocks=blocks)


Build = Callable[[Study], Section | None]

FOLDS: dict[str, Sequence[Build]] = {
    "The answer in full": (in_full, sweep, over_time, comparison),
    "Health against cost": (qalys, whole_cost, value.health_against_cost, value.best_at_each_value),
    "Who pays": (who_pays, mechanisms.school_and_care),
    "The epidemic": (
        *(infections, rt, deaths, reports, ages, hospital_load, mechanisms.behaviour),
        *(mechanisms.signals, mechanisms.tests_and_tracing, mechanisms.vaccination),
        *(mechanisms.virus, places_of_infection, transmission),
    ),
    "The economy": (
        *(economy.output, causes, economy.industries, economy.unemployment),
        *(mechanisms.short_time, economy.government_funds, mechanisms.relief),
    ),
    "Assumptions and limits": (
        *(fit, value.what_it_depends_on, mechanisms.timeline, policies, parameters, limits),
    ),
}


def _recorded(study: Study, column: str) -> list[alt.LayerChart]:
    """The column's chart, unless it would be empty, as for runs of an earlier version."""
    return [study.chart(column)] if series.occurs(study.drawn, column) else []


def _source(study: Study, name: str) -> str:
    return Path(str(study.observed[name].name)).name


def _rescaled(study: Study) -> str:
    """How the observed figures were brought to the chart's scale, and by whose parameters."""
    terms = {
        (*scenario.detection_rates, series.people_per_agent(scenario))
        for scenario in study.results.scenarios.values()
    }
    whose = f" (with the parameters of {study.reference.name})" if len(terms) > 1 else ""
    return (", scaled to the town" if study.scale == "town" else "") + whose


def _settings(
    study: Study, title: str, text: str, heading: str, list_rows: Callable[[list[Scenario]], Rows]
) -> Section | None:
    scenarios = study.drawn.scenarios
    rows = list_rows(list(scenarios.values()))
    names = [Cell(name, colour=colour) for name, colour in style.colours(scenarios).items()]
    table = Table([heading, *names], [[name, *cells] for name, cells in rows.items()], "text")
    return Section(title, text, [table]) if rows else None


def _capacity(study: Study) -> str:
    """The beds that the load is to be read against, if all scenarios have the same."""
    capacities = set()
    for scenario in study.results.scenarios.values():
        factor, days = series.scale_factor(scenario, study.scale), scenario.days + 1
        counts = count_beds(scenario)[:days], count_icus(scenario)[:days]
        ends = [(f"{min(each) * factor:,.0f}", f"{max(each) * factor:,.0f}") for each in counts]
        capacities.add(tuple(" to ".join(dict.fromkeys(each)) for each in ends))
    if len(capacities) > 1:
        return ""
    ((beds, icus),) = capacities
    return f" Ordinary beds: {beds}. Places in intensive care: {icus}."
