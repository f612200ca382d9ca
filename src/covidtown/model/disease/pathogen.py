"""Works an illness's stages and shares out of the few figures that describe a new pathogen."""

import functools
import math
from typing import Any

import numpy as np

from covidtown.engine.sums import dot
from covidtown.model.clock import PHASES_A_DAY
from covidtown.scenario.illness_keys import Duration, Illness
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import AGE_GROUPS

# These three are as in COVID-19, whatever the pathogen.
_WIDTH = 0.73  # of infectiousness, at the height of its peak, over the generation time
_SPREAD = 0.44  # of the incubation, over its mean
_MILD = 4.2  # a mild illness, over the mean time for which infectiousness outlasts its peak
AT_LARGE = 0.85  # of the infectiousness after symptoms, as some stay in bed
_MOST_FATAL = 0.95
_STAYS = ("ward_survivor", "ward_fatal", "icu_survivor", "icu_fatal", "after_icu")


def illness_of(scenario: Scenario) -> Illness:
    """With every key that others take the place of filled in from those."""
    return _filled_in(scenario.illness)


def gravity_of(scenario: Scenario) -> float:
    """How deadly the illness is, against one that alarms as COVID-19 did."""
    if (alarming := scenario.behaviour.alarming_fatality) is None:
        return 1.0
    town, illness = scenario.town, illness_of(scenario)
    return dot(town.age_shares, town.at_each_age(illness.fatality)) / alarming


@functools.lru_cache(256)
def _filled_in(illness: Illness) -> Illness:
    keys: dict[str, Any] = {}
    if illness.generation_time:
        keys |= _timing(illness.generation_time, illness.before_symptoms)
    if illness.asymptomatic is not None:
        keys["symptomatic"] = (1 - illness.asymptomatic,) * AGE_GROUPS
    if illness.severity != 1:
        keys["fatality"] = tuple(min(x * illness.severity, _MOST_FATAL) for x in illness.fatality)
    if illness.admission:
        ages = max(len(illness.fatality), len(illness.admission))
        dying, admitted = (
            np.pad(x, (0, ages - len(x)), "edge") for x in (illness.fatality, illness.admission)
        )
        in_hospital = dying * (1 - illness.deaths_outside) / np.maximum(admitted, 1e-12)
        keys["hospital_fatality"] = tuple(in_hospital.clip(1e-9, 1).tolist())
    if illness.stay_days:
        factor = illness.stay_days / illness.ward_survivor.mean
        for name in _STAYS:
            usual = getattr(illness, name)
            keys[name] = Duration.model_construct(mean=factor * usual.mean, sd=factor * usual.sd)
    return illness.model_copy(update=keys)


def _timing(generation_time: float, before_symptoms: float) -> dict[str, Any]:
    """Infectiousness rises on a straight line until symptoms, and then fades exponentially."""
    phase = 1 / PHASES_A_DAY
    odds = AT_LARGE * before_symptoms / (1 - before_symptoms)
    after = _WIDTH * generation_time / (1 + odds)
    rise, fading = 2 * odds * after + phase, max(after - phase / 2, phase / 4)  # sums over phases
    incubation = generation_time - (1 - before_symptoms) * fading + before_symptoms * rise / 3
    mild = max(_MILD * fading, 2.0)
    return {
        "rise_days": rise,
        "half_life_days": math.log(2) * fading,
        "incubation": Duration.model_construct(mean=incubation, sd=_SPREAD * incubation),
        "mild": Duration.model_construct(mean=mild, sd=mild / 4.5),
    }
