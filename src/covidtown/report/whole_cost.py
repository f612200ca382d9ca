"""Life-years, GDP and schooling side by side, and as one sum at the reader's values."""

import pandas as pd

from covidtown.ensemble.credible import Estimate
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.report.blocks import Cell, Note, Section, Table
from covidtown.report.study import Study
from covidtown.report.totals import changes, per_head, rounded, span
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS

# In years of GDP per head. DAEDALUS values a lost year at 1.57, and remote teaching saves a third.
SCHOOL_YEAR = 1.57 * 2 / 3
_SCHOOL_DAYS = DAYS_A_YEAR * WORKDAYS / DAYS_A_WEEK  # the model's year, were there no holidays


def school_year_value(study: Study) -> float:
    """In the unit in which a life-year is priced."""
    usual = SCHOOL_YEAR * per_head(study.reference, study.terms)
    return usual if study.school_year_value is None else study.school_year_value


def costs(study: Study) -> pd.DataFrame:
    """For each run, what it loses against normal times; and the `whole`, if that has a value."""
    runs = study.totals[["scenario", "seed", "life_years", "cost", "school_days"]]
    runs = runs.assign(school_years=runs["school_days"] / _SCHOOL_DAYS).drop(columns="school_days")
    if (worth := study.life_year_value) is None:
        return runs
    schooling = school_year_value(study) * runs["school_years"]
    return runs.assign(whole=worth * runs["life_years"] + runs["cost"] + schooling)


def whole_saving(study: Study, name: str) -> Estimate | None:
    """Against the reference. It needs the value of a life-year."""
    runs, first = costs(study), study.reference.name
    if "whole" not in runs or runs["whole"].isna().any():
        return None
    return study.effects.estimate(-changes(runs, name, first)[["whole"]], name, first)["whole"]


def cost_table(study: Study) -> Table | None:
    runs, first = costs(study), study.reference.name
    if not study.terms.has_gdp or runs.isna().any(axis=None):
        return None
    columns = {
        "life_years": "Life-years lost",
        "cost": "GDP lost",
        "school_years": "School years lost",
    }
    columns |= {"whole": "Whole cost"} if "whole" in runs else {}

    def cell(column: str, found: Estimate) -> Cell:
        spell = study.terms.price if column in ("cost", "whole") else rounded
        return Cell(spell(found[0]), [span(spell(found.low), spell(found.high))])

    rows = []
    for name in [first, *study.rivals]:
        own = runs[runs["scenario"] == name].drop(columns="scenario").set_index("seed")
        found = study.total(own, name)
        row = [study.names[name], *(cell(column, found[column]) for column in columns)]
        if study.rivals and (saved := whole_saving(study, name)):
            row.append(Cell("") if name == first else cell("whole", saved))
        rows.append(row)
    headings = ["Scenario", *columns.values(), f"Saved against {first}"]
    return Table(headings[: len(rows[0])], rows)


def values_used(study: Study) -> Note:
    schooling = f"a school year at {study.terms.price(school_year_value(study))}"
    if study.school_year_value is None:
        schooling += (
            f", which is {SCHOOL_YEAR:.2f} times a year's GDP per head as in DAEDALUS; "
            "--school-year-value changes that"
        )
    if study.life_year_value is None:
        return Note(f"With --life-year-value, the three are added up, with {schooling}.")
    worth = study.terms.price(study.life_year_value)
    return Note(f"The whole cost counts a life-year at {worth}, and {schooling}.")


def whole_cost(study: Study) -> Section | None:
    if (table := cost_table(study)) is None:
        return None
    text = (
        "What each scenario loses against normal times, with 90% credible intervals. A school year "
        "is one pupil's, and counts days missed for illness and quarantine too."
    )
    return Section("The whole cost", text, [table, values_used(study)])
