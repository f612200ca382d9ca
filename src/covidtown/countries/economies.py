"""The world's trade from 2020 on, what differs between economies, and whose industries stand in."""

import datetime as dt

import numpy as np

from covidtown.data.countries.figures import Country, countries
from covidtown.data.countries.history import Steps
from covidtown.data.industries import SHIPPED


def _by_month(*values: float) -> Steps:
    """From March 2020 on."""
    return {dt.date(2020 + n // 12, n % 12 + 1, 1): each for n, each in enumerate(values, 2)}


# Against 2019.
ABROAD = {
    "exports": (
        "Assumed, after Europe's exports in the CPB's World Trade Monitor",
        _by_month(0.91, 0.72, 0.81, 0.89, 0.93, 0.95, 0.97, 0.98, 0.99),
    ),
    "visitors": (
        "Assumed, after Europe's international arrivals as the UNWTO counted them",
        _by_month(0.4, 0.02, 0.04, 0.13, 0.3, 0.33, 0.28, 0.23, 0.15)
        | {dt.date(2021, month, 1): x for month, x in ((5, 0.2), (6, 0.3), (7, 0.55), (8, 0.6))}
        | {dt.date(2022, 4, 1): 0.75},
    ),
}

# Growth in 2020, as the IMF's World Economic Outlook of October 2019 expected it.
WORLD_GROWTH = 0.034
TREND_GROWTH = {
    **{"AUT": 0.017, "BEL": 0.013, "CHE": 0.013, "CZE": 0.026, "DEU": 0.012, "DNK": 0.019},
    **{"ESP": 0.018, "FIN": 0.015, "FRA": 0.013, "GBR": 0.014, "GRC": 0.022, "IRL": 0.035},
    **{"ITA": 0.005, "NLD": 0.016, "NOR": 0.024, "POL": 0.031, "PRT": 0.016, "SWE": 0.015},
    "USA": 0.021,
}
# Most offices value schools and hospitals by what they cost. The United Kingdom's counts lessons
# and treatments: ONS and OECD (2022), "International comparisons of the measurement of non-market
# output during the COVID-19 pandemic". The shares are round figures, chosen with its 2020 in view.
COUNTED_BY_VOLUME = {"GBR": {"school_output_lost": 0.5, "postponed_treatment": 0.4}}

# Oil, and the books of multinationals, make these like no other.
_UNLIKE = ("NOR", "IRL", "CHE")


def like_economy(country: Country) -> Country:
    """The nearest in size, which says how open it is, and in the way that its people live."""

    def traits(each: Country) -> np.ndarray:
        household = np.dot(each.household_sizes, np.arange(1, len(each.household_sizes) + 1))
        return np.array([np.log(each.people), 4 * np.log(household), abs(each.latitude) / 10])

    candidates = [countries()[code] for code in SHIPPED if code not in _UNLIKE]
    return min(candidates, key=lambda each: np.square(traits(each) - traits(country)).sum())
