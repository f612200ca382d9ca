"""The keys that change by date, as kernels see them."""

from typing import Self

import numpy as np

from covidtown.engine.arrays import Floats
from covidtown.engine.compiler import inlined
from covidtown.model.declare import Lookup
from covidtown.scenario.census import count_beds, count_icus
from covidtown.scenario.dated import by_day
from covidtown.scenario.parameters import Scenario


class Calendar(Lookup):
    """By day, up to the last change. Read them with `on_day`."""

    beds: Floats
    icus: Floats
    icu_use: Floats
    treatment: Floats
    imports: Floats  # per 100,000

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        start = scenario.start
        listed = (
            count_beds(scenario),
            count_icus(scenario),
            by_day(scenario.hospital.icu_use, start),
            by_day(scenario.hospital.treatment, start),
            by_day(scenario.virus.imported_per_100k, start),
        )
        return cls(*(np.array(values, float) for values in listed))


@inlined
def on_day(values: Floats, day: int) -> float:
    return values[min(day, len(values) - 1)]
