"""Keys of the economy of industries, and of the world outside."""

import functools
from typing import TYPE_CHECKING, Annotated

from pydantic import AfterValidator, Field

from covidtown.errors import InputError
from covidtown.scenario.dated import Dated
from covidtown.scenario.fields import MONEY, Amount, Section, Share, key

if TYPE_CHECKING:
    from covidtown.data.industries import IndustryTable

Lag = Annotated[float, Field(ge=1, le=1e6)]
Level = Annotated[float, Field(ge=0, le=10)]


@functools.lru_cache(32)
def table_from(text: str) -> "IndustryTable":
    """The table that the key `industries.table` names or holds."""
    from covidtown.data import industries  # slow to import, and the paper does without it

    if "\n" in text:
        return industries.parse_industries(text, "the table")
    return industries.shipped_industries(text)


def _is_a_table(text: str) -> str:
    if text != "DEU":  # the default, which most scenarios never read
        try:
            table_from(text)
        except InputError as error:
            raise ValueError(f"{error}. For a table of your own, set industries.file") from None
    return text


class Industries(Section):
    """A production network. These keys hold where economy.model is "industries"."""

    # Loading replaces it with the text of the table, so a scenario never holds it.
    file: str | None = key(
        "An input-output table of your own, relative to the scenario file",
        "file",
        default=None,
        exclude=True,
    )
    table: Annotated[str, AfterValidator(_is_a_table)] = key(
        "The country whose shipped table is used, or the text of a table", "ISO code, or text"
    )
    gdp: Annotated[float, Field(gt=0, le=1e20)] | None = key(
        "The region's GDP in a normal year. With none, it follows from the table, unless that is "
        "another country's: then results are in percent",
        "currency",
    )
    currency: Annotated[str, Field(min_length=1, max_length=20)] | None = key(
        "Labels amounts of money; with none, the currency of the table's country", "text"
    )
    tourism: Annotated[float, Field(ge=0, le=0.6)] | None = key(
        "Receipts from foreign visitors, with their fares; with none, as in the table",
        "share of GDP",
    )
    trend_growth: Annotated[float, Field(ge=-0.5, le=0.5)] = key(
        "Growth that was expected before the pandemic. It serves only to set real GDP beside gdp",
        "share, a year",
    )
    restocking_days: Lag = key("Each day, firms order this part of what their stocks lack", "days")
    firing_days: Lag = key("Mean time until a worker who is not needed is sent home", "days")
    hiring_days: Lag = key("Mean time until one who is needed again is back", "days")
    short_time_days: Lag = key("The same for one who is on short time", "days")
    labour_hoarding: Share = key("Unneeded workers who are kept on at full pay")
    overtime: Share = key("The most that an industry can make beyond the usual, to meet demand")
    short_time_coverage: Share = key("Workers whom short-time work at full strength covers")
    absence_cost: Share = key("Output lost with a worker who is ill, in quarantine or caring")
    school_output_lost: Share = key("Education of a pupil at home that GDP counts as lost")
    postponed_treatment: Share = key("The same for health care, at the greatest alarm")
    errand_sales: Share = key("On-site sales lost with each errand that is given up")
    precaution: Share = key("Households' other spending that is put off at the greatest alarm")
    spending_abroad: Share = key("Households' spending on trips abroad, which are imports")
    redirected_spending: Share = key("Spending forgone on site or abroad that buys other things")
    propensity_to_consume: Share = key("Of a change in income, what households pass on")
    propensity_by_quintile: tuple[Level, ...] = key(
        "Multiplies that, from the poorest fifth to the richest",
        "factors",
        min_length=5,
        max_length=5,
    )
    durables: Annotated[float, Field(ge=0, le=3)] = key(
        "How much more than other goods durable ones follow a slump; with 0, all follow alike",
        "number",
    )
    savings_days: Lag = key("Mean time until money that was saved up is spent", "days")
    accelerator: Level = key("Investment lost for each percent of GDP lost", "percent")
    expectation_days: Lag = key("Spending follows income and GDP with this mean lag", "days")
    adaptation: Share = key(
        "Of a loss from fear, errands or closed schools, what is avoided in the end"
    )
    adaptation_days: Lag = key("Time at that cause's worst in which 63% of it is learnt", "days")
    loss_factor: Level = key(
        "Multiplies a small loss of GDP as it is measured, and a deep one by less. Its draws carry "
        "the model's own error",
        "factor",
    )
    labour_tax: Share = key("Taxes and contributions", "share of labour costs")
    profit_tax: Share = key("Taxes on firms", "share of gross operating surplus")
    test_cost: Amount = key("What the government pays for a test", MONEY)
    dose_cost: Amount = key("The same for a dose of vaccine", MONEY)
    ward_day_cost: Amount = key("The same for a patient's day on a ward", MONEY)
    icu_day_cost: Amount = key("The same for a day in intensive care", MONEY)
    extra_bed_cost: Share = key("For each bed beyond the usual ones, this share of a patient's day")


class Abroad(Section):
    """The world outside, where economy.model is "industries". In normal times both are 1."""

    exports: Dated[Level] = key("Demand for exports", "factor, by date")
    visitors: Dated[Level] = key("Foreign visitors, and air travel", "factor, by date")
