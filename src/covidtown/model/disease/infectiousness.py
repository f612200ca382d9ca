"""How infectious a case is: it rises before symptoms, fades, and differs between people.

In the paper's illness it is 1 for everyone, from the end of the latent period to recovery.
"""

import functools
import math
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from covidtown.engine.arrays import NOBODY, Floats, Ints, Singles
from covidtown.engine.compiler import entry, inlined
from covidtown.engine.random import below, purpose, stream
from covidtown.engine.sums import convolve, dot
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.declare import Lookup, Register, array
from covidtown.model.disease.course import Span, has_symptoms, is_varied, stage_lengths
from covidtown.model.disease.pathogen import AT_LARGE, illness_of
from covidtown.model.world import CASE_COUNT, World
from covidtown.scenario.parameters import Scenario

_SPREADING = purpose("spreading")

_LATENT_PHASES = PHASES_A_DAY  # in COVID-19, nobody infects on their first day
_HALF_LIVES = 7  # after which nothing is left
_QUANTILES = 1_024
_WHOLE = 10.0  # phases at full infectiousness, about as in COVID-19


class Shedding(Register):
    onset: Ints = array("cases", when=is_varied)  # the phase in which incubation ends
    peak: Singles = array("cases", when=is_varied)  # infectiousness then


class Profile(Lookup):
    is_varied: bool
    latent_phases: int
    rise_phases: int
    curve: Floats  # by phase, from `rise_phases` before onset; its last value is 0
    peaks: Floats  # equally likely, with a mean of 1
    chance_kept: float = 1.0  # in the mean peak of a day's cases
    saturates: bool = True  # whether a contact can infect only once

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        if not is_varied(scenario):
            return cls(False, scenario.disease.latent_phases, 0, np.zeros(1), np.ones(1))
        illness = illness_of(scenario)
        rise = max(1, round(illness.rise_days * PHASES_A_DAY))
        half_life = illness.half_life_days * PHASES_A_DAY
        fading = [0.5 ** (n / half_life) for n in range(math.ceil(_HALF_LIVES * half_life))]
        curve = np.concatenate([np.arange(rise) / rise, fading, [0]])
        share = min(scenario.town.population / scenario.town.represents, 1.0)
        kept = math.sqrt(share) if illness.averaged else 1.0
        if not illness.generation_time:
            return cls(True, _LATENT_PHASES, rise, curve, _gamma(illness.dispersion), kept)
        # A case's whole infectiousness is the same for every pathogen, and so nearly is its R0.
        rise = math.ceil(exact := illness.rise_days * PHASES_A_DAY)
        rising = 1 - np.minimum(np.arange(rise, 0, -1) / exact, 1)
        ill = dot(scenario.town.age_shares, scenario.town.at_each_age(illness.symptomatic))
        before, after = math.fsum(rising), math.fsum(fading)
        whole = ill * (before + AT_LARGE * after)
        whole += (1 - ill) * illness.asymptomatic_infectiousness * (before + after)
        curve = np.concatenate([rising, fading, [0]]) * (_WHOLE / max(whole, 1e-9))
        return cls(True, 1, rise, curve, _gamma(illness.dispersion), kept, saturates=False)


@inlined
def draw_infectiousness(world: World, case: int, factor: float) -> None:
    """For a new case. An imported one is average, so that the start depends less on chance."""
    if not world.profile.is_varied:
        return
    peak = 1.0 if world.cases.source[case] == NOBODY else _drawn_peak(world, case)
    if not has_symptoms(world, case):
        peak *= world.illness.asymptomatic_infectiousness
    world.shedding.onset[case], world.shedding.peak[case] = world.cases.due[case], peak * factor


@inlined
def _drawn_peak(world: World, case: int) -> float:
    person, peaks = world.cases.person[case], world.profile.peaks
    key = stream(world.seed, _SPREADING, world.agents.times_infected[person])
    return peaks[below(key, person, len(peaks))]


@entry
def average_infectiousness(world: World, day: int) -> None:
    """Scale today's cases alike, so that their mean strays from 1 as little as the region's.

    They keep their ranks, and so their superspreaders and their common random numbers.
    """
    cases, kept = world.cases, world.profile.chance_kept
    first = stop = world.counts[CASE_COUNT]
    total, count = 0.0, 0
    while kept < 1 and first and cases.infected_at[first - 1] > PHASES_A_DAY * (day - 1):
        first -= 1
        if cases.source[first] != NOBODY:
            total, count = total + _drawn_peak(world, first), count + 1
    for case in range(first, stop):
        if cases.source[case] != NOBODY and total > 0:
            world.shedding.peak[case] *= kept + (1 - kept) * count / total


@inlined
def infectiousness(world: World, case: int, phase: int) -> float:
    """Of a case that is past its latent period."""
    if not world.profile.is_varied:
        return 1.0
    return world.shedding.peak[case] * _on_curve(world, case, phase)


@inlined
def is_infectious(world: World, case: int, phase: int) -> bool:
    profile = world.profile
    if phase - world.cases.infected_at[case] < profile.latent_phases:
        return False
    return not profile.is_varied or _on_curve(world, case, phase) > 0


@inlined
def _on_curve(world: World, case: int, phase: int) -> float:
    curve = world.profile.curve
    elapsed = phase - world.shedding.onset[case] + world.profile.rise_phases
    return curve[min(max(elapsed, 0), len(curve) - 1)]


def generation_weights(scenario: Scenario, ages: ArrayLike = (0, 1, 2)) -> Floats:
    """A mild case's share of its infectiousness on each day, from day 0 on.

    Args:
        ages: The phases that it may have been infected for when day 0 ends, equally likely.
    """
    profile, phases = Profile.of(scenario), stage_lengths(scenario)
    if profile.is_varied:
        by_phase = convolve(np.bincount(phases[Span.INCUBATION]), profile.curve)
        by_phase = by_phase[profile.rise_phases :]
    else:
        by_phase = np.ones(phases[Span.INCUBATION, 0] + phases[Span.MILD, 0])
    by_phase[: profile.latent_phases] = 0
    since = np.subtract.outer(np.arange(len(by_phase)), ages)  # phases from the end of day 0
    days, weights = -(-since // PHASES_A_DAY), np.broadcast_to(by_phase[:, None], since.shape)
    is_to_come = days >= 0
    return np.bincount(days[is_to_come], weights[is_to_come], 1) / (weights.sum() or 1)


@functools.lru_cache(16)
def _gamma(shape: float) -> Floats:
    from scipy.special import gammaincinv  # slow to import, and the paper does without it

    values = gammaincinv(shape, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
    return values / values.mean()
