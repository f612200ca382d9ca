"""The six fitted presets. docs/validation.md judges them on many runs; these are quick checks."""

import numpy as np
import pandas as pd
import pytest

import covidtown as ct
from covidtown.model.outputs.quarters import quarterly_gdp
from tests import ROOT

SIX = {
    "germany": "DEU",
    "austria": "AUT",
    "italy": "ITA",
    "netherlands": "NLD",
    "sweden": "SWE",
    "united-kingdom": "GBR",
}


@pytest.mark.parametrize(("preset", "code"), SIX.items())
def test_a_preset_has_its_country_a_posterior_and_what_happened(preset, code):
    scenario = ct.load_scenario(preset)
    assert (scenario.town.country, scenario.industries.table) == (code, code)
    assert (str(scenario.end), str(scenario.observed.dates[-1])) == ("2020-12-31", "2021-12-31")
    assert len(scenario.observed.quarterly_gdp) == 8
    draws = scenario.posterior["disease.infection_probability"]
    assert len(set(draws)) > 30
    assert len(set(scenario.posterior["industries.accelerator"])) > 30
    assert scenario.disease.infection_probability == pytest.approx(np.median(draws))


def test_germany_has_two_waves_and_its_recession():
    results = ct.run("germany", runs=1)
    scenario = results.scenarios["germany"]
    deaths = results.daily.groupby("date")["reported_deaths"].mean().resample("MS").sum()
    assert deaths["2020-12-01"] > deaths["2020-04-01"] > 3 * deaths["2020-08-01"]
    gdp = quarterly_gdp(
        results.daily["date"], results.daily["gdp"], scenario.industries.trend_growth
    )
    assert abs(gdp.to_numpy() - scenario.observed.quarterly_gdp[:4]).mean() < 1.5


def test_the_examples_keep_the_draws_of_germany():
    files = sorted((ROOT / "examples").glob("*.toml"))
    germany = ct.load_scenario("germany")
    assert len(files) == 2
    assert all(ct.load_scenario(file).posterior == germany.posterior for file in files)


def test_a_quarter_counts_the_days_before_the_run_as_normal_and_must_be_over():
    dates = pd.Series(pd.date_range("2020-03-01", "2020-08-15"))
    gdp = quarterly_gdp(dates, pd.Series(0.9, dates.index))
    assert gdp.tolist() == pytest.approx([-10 * 31 / 91, -10])


def test_real_gdp_would_have_grown_by_the_trend():
    dates = pd.Series(pd.date_range("2020-03-01", "2020-12-31"))
    gdp = quarterly_gdp(dates, pd.Series(1.0, dates.index), trend_growth=1.01**4 - 1)
    assert gdp.tolist() == pytest.approx([1, 2.01, 3.0301, 4.060401])
