"""What the shared constants are fitted to and judged by: each country's record, beside a replay.

There is no virus here: fear follows the real reports, so that the epidemic's errors stay out.
"""

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from derive_industries import read_wiod
from pages import QUARTERS, SIX, against_2019, real_gdp

import covidtown as ct
from covidtown.countries.economies import COUNTED_BY_VOLUME
from covidtown.data.industries.nace import divisions_of
from covidtown.model.outputs.quarters import quarterly_gdp
from covidtown.scenario.industries import scale_of, table_of
from covidtown.scenario.values import with_values
from covidtown.simulation.replay import replay

SECTORS = {
    "C": ("Manufacturing", "C"),
    "F": ("Construction", "F"),
    "G-I": ("Trade, transport and hospitality", "GHI"),
    "J": ("Information", "J"),
    "K": ("Finance", "K"),
    "L": ("Real estate", "L"),
    "M_N": ("Business services", "MN"),
    "O-Q": ("Public services", "OPQ"),
    "R-U": ("Arts and other services", "RSTU"),
}
# Outings are visits to venues, and errands for shopping, services and transport.
# The weights of Google's categories are assumed.
OUTINGS = {"retail_and_recreation": 0.6, "grocery_and_pharmacy": 0.2, "transit_stations": 0.2}
MONTHS, LAST_DAY = range(3, 13), "2020-12-18"  # before Christmas
WORKING_MONTHS = [3, 4, 5, 6, 9, 10, 11, 12]  # the model has no holidays


class Year(NamedTuple):
    """A country's 2020, in percent against normal times or the last quarter of 2019."""

    gdp: np.ndarray  # by quarter
    sectors: np.ndarray  # [sector, quarter]; empty if not known
    outings: np.ndarray  # by month
    attendance: np.ndarray  # by working month


@functools.cache
def recorded(sources: Path, preset: str) -> Year:
    code = SIX[preset][1]
    visits = pd.read_csv(sources / "outcomes/to_2022/google_mobility_national.csv", parse_dates=[1])
    visits = visits[visits["country_code"] == code].set_index("date")
    outings = sum(weight * visits[name] for name, weight in OUTINGS.items())
    gdp = real_gdp(sources).loc[preset].to_numpy()
    return Year(gdp, _value_added(sources, code), *_by_month(outings, visits["workplaces"]))


def _value_added(sources: Path, code: str) -> np.ndarray:
    if code == "GBR":
        return _british_value_added(sources)
    levels = pd.read_csv(sources / "outcomes/eurostat_gva_a10_quarterly.csv", index_col=[0, 1])
    if code not in levels.index:
        return np.zeros((0, len(QUARTERS)))
    return against_2019(levels.loc[code]).loc[list(SECTORS)].to_numpy()


def _british_value_added(sources: Path) -> np.ndarray:
    """The ONS gives an index for each division. Its weight is its part of WIOD's value added."""
    rows = pd.read_csv(sources / "outcomes/uk_gva_division_quarterly.csv", dtype={2: str})[1:]
    changes = against_2019(rows.rename(columns=lambda title: title.replace(" Q", "-Q")))
    table = read_wiod(sources / "industries/niot2014/GBR.csv")
    first = rows["SIC 2007 division"].str[:2].astype(int)
    weights = pd.Series(0.0, rows.index)
    for code, added in zip(table.codes, table.total("VA", table.codes), strict=True):
        is_part = first.isin(divisions_of(code))
        weights += added * is_part / max(is_part.sum(), 1)
    section = rows["SIC 2007 section"].str[-1]
    parts = (section.isin(list(sections)) for _, sections in SECTORS.values())
    return np.array([np.average(changes[own], 0, weights[own]) for own in parts])


def _by_month(outings: pd.Series, attendance: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    outings, attendance = outings["2020-03-01":LAST_DAY], attendance["2020-03-01":LAST_DAY]
    attendance = attendance[attendance.index.weekday < 5]
    weeks = attendance.groupby(attendance.index.to_period("W")).transform("median")  # no feast days
    by_month = (each.groupby(each.index.month).mean() for each in (outings, weeks))
    return next(by_month)[list(MONTHS)].to_numpy(), next(by_month)[WORKING_MONTHS].to_numpy()


@functools.cache
def country(sources: Path, preset: str, has_ecdc: bool = True) -> tuple[ct.Scenario, np.ndarray]:
    """Its scenario, and the danger that the reports of the week before each day stood for."""
    name = SIX[preset][0]
    scenario = ct.country(name, "recorded" if has_ecdc else sources / "policies/timeseries_2022")
    weekly = []
    for file, column in (("deaths", "total_deaths"), ("cases", "new_cases")):
        read = ct.read_observed(sources / f"outcomes/confirmed_{file}.csv", name)
        series = read.set_index("date")[column]
        week = series.diff(7) if file == "deaths" else series.rolling(7).sum()
        days = pd.date_range(scenario.start, periods=scenario.days + 1) - pd.Timedelta(days=1)
        weekly.append(week.reindex(days).fillna(0).clip(lower=0) / scenario.town.represents)
    keys = scenario.behaviour
    danger = weekly[0] * 1e6 / 7 / keys.alarming_deaths + weekly[1] * 1e5 / keys.alarming_incidence
    return scenario, danger.to_numpy()


def run_of(sources: Path, preset: str, constants: dict, has_ecdc: bool = True) -> ct.Simulation:
    """A constant that the country's own file sets stays as it is."""
    scenario, danger = country(sources, preset, has_ecdc)
    own = COUNTED_BY_VOLUME.get(SIX[preset][1], {})
    shared = {key: value for key, value in constants.items() if key.split(".")[1] not in own}
    return replay(with_values(scenario, shared), danger)


def year_of(run: ct.Simulation) -> Year:
    daily, industries = run.daily.set_index("date"), table_of(run.scenario)
    trend, dates = run.scenario.industries.trend_growth, daily.index.to_series()
    added = run.by_industry.pivot(index="date", columns="industry", values="value_added")
    sectors = []
    for _, sections in SECTORS.values():
        own = added[list(np.compress([x in sections for x in industries.sector], industries.names))]
        sectors.append(quarterly_gdp(dates, own.sum(axis=1) / own.iloc[0].sum(), trend))
    made, usual = (daily[f"{x}venue_visits"] + daily[f"{x}errands"] for x in ("", "usual_"))
    months = _by_month(100 * (made / usual - 1), 100 * (daily["attendance"] - 1))
    return Year(quarterly_gdp(dates, daily["gdp"], trend).to_numpy(), np.array(sectors), *months)


def deficit_of(run: ct.Simulation) -> float:
    """In percent of a normal year's GDP."""
    return 100 * run.daily["deficit"].sum() / scale_of(run.scenario).gdp
