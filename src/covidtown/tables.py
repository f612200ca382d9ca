"""Shows the state of a run as pandas tables."""

import numpy as np
import pandas as pd

from .engine.arrays import NOWHERE
from .model.codes import Health, Status
from .record import Record
from .scenario.parameters import Scenario
from .scenario.town_keys import YEARS_PER_GROUP
from .state import State
from .town.layout import Kind, Role


def daily_table(scenario: Scenario, record: Record) -> pd.DataFrame:
    """A row for each day of one run."""
    day = record.daily["day"]
    date = (np.datetime64(scenario.start) + day).astype("datetime64[ns]")
    naming = {"scenario": record.scenario, "seed": record.seed, "day": day, "date": date}
    return pd.DataFrame(naming | record.daily)


def people_table(state: State) -> pd.DataFrame:
    """A row for each agent. It is a copy, and does not follow the run."""
    world = state.world
    people, status, health = world.town.people, world.agents.status, world.agents.health
    roles = [role.name.lower() for role in Role]
    columns = {
        "age_group": people.age.astype(np.int64) * YEARS_PER_GROUP,
        "role": pd.Categorical.from_codes(people.role.astype(np.int8), pd.Index(roles)),
        "home": people.home,
        "in_retirement_home": world.town.places.kind[people.home] == Kind.RETIREMENT_HOME,
        "workplace": pd.arrays.IntegerArray(people.workplace, people.workplace == NOWHERE),
        "unemployed": status & Status.UNEMPLOYED > 0,
        "infected": health == Health.INFECTED,
        "ever_infected": world.agents.times_infected > 0,
        "times_infected": world.agents.times_infected.astype(np.int64),
        "vaccine_doses": state.registers.doses.astype(np.int64),
        "on_short_time": status & Status.SHORT_TIME > 0,
        "isolated": status & (Status.ISOLATED | Status.QUARANTINED) > 0,
        "in_hospital": status & Status.IN_HOSPITAL > 0,
        "dead": health == Health.DEAD,
        "funds": world.wallets.funds,
        "leisure_savings": world.wallets.leisure_savings,
    }
    return pd.DataFrame(columns, copy=True).rename_axis("person")
