"""Immunity is lost all at once, with the same chance on every day."""

import numpy as np

from covidtown.engine.random import purpose
from covidtown.model.codes import Health
from covidtown.model.columns import column
from covidtown.model.state import State
from covidtown.model.world import IMMUNE

_WANING = purpose(22)
_VACCINE_WANING = purpose(23)


IMMUNITY_LOST = column(
    "immunity_lost",
    "Recovered people who became susceptible on this day",
    "agents",
    "People losing their immunity a day",
)


def lose_immunity(state: State) -> None:
    agents = state.world.agents
    if days := state.scenario.virus.immunity_days:
        immune = np.flatnonzero(agents.health == np.uint8(Health.RECOVERED))
        immune = immune[agents.times_infected[immune] > 0]  # the others' is of long ago
        waned = immune[state.draw(_WANING, immune) < 1 / days]
        agents.health[waned] = Health.WANED
        agents.variants_had[waned] = 0
        state.world.counts[IMMUNE] -= len(waned)
        state.count(IMMUNITY_LOST, len(waned))
    if (days := state.scenario.vaccine.protection_days) and not state.scenario.vaccine.efficacy:
        protected = np.flatnonzero(agents.effective_doses)
        waned = protected[state.draw(_VACCINE_WANING, protected) < 1 / days]
        agents.effective_doses[waned] = 0
