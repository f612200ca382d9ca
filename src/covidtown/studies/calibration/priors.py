"""What is fitted by default, and what is believed of it before the data are seen."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from scipy.special import expit, logit, ndtr, ndtri

from covidtown.scenario import Scenario
from covidtown.scenario.draws import range_of
from covidtown.scenario.ranges import Range
from covidtown.scenario.values import value_of
from covidtown.studies.calibration.weeks import CASES, DEATHS
from covidtown.studies.trials.targets import DETECTION_RATE

FIRST_CASES = "disease.initially_infected"


class Belief(NamedTuple):
    """Nine tenths of a prior lie from `low` to `high`."""

    low: float
    high: float
    is_share: bool = True  # normal on the logit scale; otherwise on the log scale
    needs: str = ""  # without this series, the key stays at its prior
    is_relative: bool = False  # the ends are multiples of the scenario's own value


# For scenarios with the contacts of covid-2020. A source is that of the centre, as in that preset
# or in defaults.toml. Every width is assumed.
PRIORS = {
    # An R0 of 3 at 0.22: Billah et al. (2020), PLoS One 15
    "disease.infection_probability": Belief(0.15, 0.34),
    # Assumed: in late February, countries were weeks apart
    FIRST_CASES: Belief(2e-5, 5e-3),
    "virus.imported_per_100k": Belief(0.1, 2, is_share=False),
    # Assumed: on a contact's risk, and without school holidays, it must exceed the published swing
    "virus.seasonality": Belief(0.7, 2.1, is_relative=True),
    # Assumed, around the values that all countries share
    "containment.compliance": Belief(0.6, 0.93),
    "behaviour.distance": Belief(0.35, 0.8),
    # Tomori et al. (2021), BMC Medicine 19: contacts stayed far below normal when reports were few
    "behaviour.habit": Belief(0.12, 0.6),
    "behaviour.fatigue": Belief(0.55, 0.94),
    "behaviour.defiance": Belief(0.35, 0.82),
    # Assumed, within the range of serological surveys
    "disease.detection_rate.initial": Belief(0.05, 0.3, needs=CASES),
    "disease.detection_rate.2020-06-01": Belief(0.12, 0.45, needs=CASES),
    "disease.detection_rate.2020-08-01": Belief(0.18, 0.55, needs=CASES),
    # Karlinsky and Kobak (2021), eLife 10: excess deaths were up to twice those reported, or more
    "reporting.death_share": Belief(0.45, 0.97, needs=DEATHS),
    # Assumed: some series are by date of death, and others were reported weeks late
    "reporting.death_delay": Belief(1.5, 12, is_share=False, needs=DEATHS),
    # RECOVERY (2021), NEJM 384; Docherty et al. (2021), Lancet Respir Med 9
    "hospital.treatment.2020-06-16": Belief(0.55, 0.88),
}
# In their place for any-country, whose seasons act as studies measure them.
_OF_COUNTRIES = {
    # Gavenciak et al. (2022), PLoS Comput Biol 18: 0.27 (0.14 to 0.36), times the latitude's share
    "virus.seasonality": Belief(0.14 / 0.27, 0.36 / 0.27, is_relative=True),
    # Smith et al. (2021), BMJ 372: under half of those with symptoms kept to their isolation
    "containment.compliance": Belief(0.4, 0.9),
    # Germany's deaths of the winter were reported about three weeks after they happened
    "reporting.death_delay": Belief(1.5, 21, is_share=False, needs=DEATHS),
    # Campbell et al. (2021), Eurosurveillance 26: a variant's advantage differed between countries
    "variants.alpha.transmissibility": Belief(0.85, 1.18, is_share=False, is_relative=True),
    "variants.delta.transmissibility": Belief(0.8, 1.25, is_share=False, is_relative=True),
}

_Z = float(ndtri(0.95))


@dataclass(frozen=True)
class Prior(Range):
    """Normal on the log scale, or else on the logit scale. 90% lie from `low` to `high`."""

    def at(self, share: float) -> float:
        centre, spread = self._normal()
        scaled = centre + spread * ndtri(min(max(share, 1e-9), 1 - 1e-9))
        return float(f"{math.exp(scaled) if self.log else expit(scaled):.4g}")

    def share_of(self, value: Any) -> float:
        centre, spread = self._normal()
        return float(ndtr((self._scaled(value) - centre) / spread))

    def __str__(self) -> str:
        return (
            f"{self.name}={self.low:g}:{self.high:g} (90%, {'log' if self.log else 'logit'}-normal)"
        )

    def _scaled(self, value: float) -> float:
        return math.log(value) if self.log else float(logit(value))

    def _normal(self) -> tuple[float, float]:
        low, high = self._scaled(self.low), self._scaled(self.high)
        return (low + high) / 2, (high - low) / (2 * _Z)


def default_ranges(scenario: Scenario, counted: Collection[str], last: int) -> list[Range]:
    """A range of the user's own under `[uncertainty]` takes the place of a key's default."""
    usual = _realistic(scenario) if scenario.has_diaries else _papers(scenario, counted, last)
    own = scenario.uncertainty
    return [range_of(scenario, each.name) if each.name in own else each for each in usual]


def variant_of(key: str) -> str | None:
    return key.split(".")[1] if key.startswith("variants.") else None


def _realistic(scenario: Scenario) -> Iterator[Range]:
    shared = scenario.shared_draws
    for key, belief in (PRIORS | (_OF_COUNTRIES if scenario.virus.proportional else {})).items():
        if (variant := variant_of(key)) and variant not in scenario.variants:
            continue
        own = value_of(scenario, key)
        is_off = key in shared or (key.startswith("behaviour.") and not scenario.behaviour.enabled)
        # A value of 0 turns a mechanism off, and one with other dates is the user's own.
        if isinstance(own, float) and own > 0 and not is_off:
            low, high = (end * (own if belief.is_relative else 1) for end in belief[:2])
            high = min(high, 0.99) if belief.is_share else high
            yield Prior(key, "number", round(low, 9), round(high, 9), log=not belief.is_share)


def _papers(scenario: Scenario, counted: Collection[str], last: int) -> Iterator[Range]:
    one_agent = float(f"{1 / scenario.town.population:.2g}")
    most = float(f"{min(max(0.002, 20 * one_agent), 0.5):g}")
    yield Range("disease.infection_probability", "number", 0.03, 0.25, log=True)
    yield Range(FIRST_CASES, "number", one_agent, most, log=True)
    distancing = [each for each in scenario.policies.values() if each.type == "social_distancing"]
    if any(day < last for each in distancing for day in scenario.days_in_force(each)):
        yield Range("containment.distancing_contacts", "number", 0.1, 1.0)
    if CASES in counted and DEATHS in counted:  # cases alone cannot tell how many were missed
        yield Range(DETECTION_RATE, "number", 0.05, 0.8)
        yield Range("death_delay", "number", 0.0, 21.0)
