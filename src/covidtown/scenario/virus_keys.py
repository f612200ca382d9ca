"""Keys for what the paper leaves out: imports, waning, seasons, variants and a late start."""

from covidtown.scenario.dated import Dated
from covidtown.scenario.fields import MAX_DAYS, Amount, Per100k, Section, Share, key
from covidtown.scenario.policies import Day
from covidtown.scenario.programmes import Efficacy
from covidtown.scenario.town_keys import AmountsByAge, by_age

MAX_VARIANTS = 7  # a person's past variants, the original included, are the bits of one byte


class Virus(Section):
    """The virus beyond the first wave. The defaults leave all of it out, as the paper does."""

    imported_per_100k: Dated[Per100k] = key(
        "People a day who are exposed outside the town", "per 100,000, by date"
    )
    imports_until: Day | None = key("Last day with imports, or none", "day or date")
    immunity_days: float | None = key(
        "Mean time until immunity from an infection is lost, or none",
        "days",
        ge=1,
        le=100 * MAX_DAYS,
    )
    reinfection_severity: Amount = key("Multiplies a reinfection's chance of hospital", "factor")
    seasonality: Share = key("Rise of transmission at its yearly peak, and fall half a year on")
    proportional: bool = key(
        "With diaries: seasons and variants multiply a case's exposures, as studies measure them, "
        "and not a contact's risk, which cannot pass 1",
        "switch",
    )
    seasonal_peak: int = key("When transmission peaks", "day of the year", ge=1, le=366)
    initially_immune: Share = key("People who have recovered before day 0")
    immune_ages: AmountsByAge | None = by_age(
        "Their pattern, or none. With one, that immunity is of long ago, and lasts", "weight"
    )
    mid_epidemic: bool = key(
        "Spread the first cases evenly over the course of a mild illness", "switch"
    )


class Variant(Section):
    """A variant, against the original virus. Imported cases are of the latest to arrive.

    Of those that arrive on one day, that is the most transmissible.
    """

    arrival: Day = key("Its first cases are infected on this morning", "day or date")
    cases_per_100k: Per100k = key(
        "Its first cases; one agent at least", "per 100,000", default=10.0
    )
    share: Share | None = key(
        "In place of such cases: the current ones that turn out to be of this variant", default=None
    )
    transmissibility: Amount = key("Multiplies the infection probability", "factor", default=1.0)
    severity: Amount = key("Multiplies the chance of needing a hospital", "factor", default=1.0)
    immune_escape: Share = key(
        "Protection against infection, from other variants or vaccines, that fails", default=0.0
    )
    efficacy: Efficacy | None = None  # where the vaccine has one: in its place, without the escape
