"""Shows the state of a run as pandas tables."""

import numpy as np
import pandas as pd

from covidtown.engine.arrays import NOBODY, NOWHERE
from covidtown.model.codes import Health, Setting, Stage, Status
from covidtown.model.outputs.tree import read_tree
from covidtown.model.outputs.who_pays import who_pays_columns
from covidtown.model.state import State
from covidtown.scenario.industries import industry_names
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import YEARS_PER_GROUP
from covidtown.town.layout import Kind, Role


def dated_table(scenario: Scenario, seed: int, columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """Columns of one run that start with the day, with the run's name and the date."""
    day = columns["day"]
    naming = {"scenario": scenario.name, "seed": seed, "day": day, "date": _dates(scenario, day)}
    return pd.DataFrame(naming | columns)


def people_table(state: State) -> pd.DataFrame:
    """A row for each agent. It is a copy, and does not follow the run."""
    world = state.world
    people, status, health = world.town.people, world.agents.status, world.agents.health
    roles = [role.name.lower() for role in Role]
    has_no_workplace = (people.workplace == NOWHERE) | (status & Status.UNEMPLOYED > 0)
    columns = {
        "age_group": people.age.astype(np.int64) * YEARS_PER_GROUP,
        "role": pd.Categorical.from_codes(people.role.astype(np.int8), pd.Index(roles)),
        "home": people.home,
        "in_retirement_home": world.town.places.kind[people.home] == Kind.RETIREMENT_HOME,
        "workplace": pd.arrays.IntegerArray(people.workplace, has_no_workplace),
        "unemployed": status & (Status.UNEMPLOYED | Status.DEAD) == Status.UNEMPLOYED,
        "infected": health == Health.INFECTED,
        "ever_infected": world.agents.times_infected > 0,
        "times_infected": world.agents.times_infected.astype(np.int64),
        "vaccine_doses": world.vaccinations.doses.astype(np.int64),
        "on_short_time": status & Status.SHORT_TIME > 0,
        "isolated": status & (Status.ISOLATED | Status.QUARANTINED) > 0,
        "in_hospital": status & Status.IN_HOSPITAL > 0,
        "dead": health == Health.DEAD,
        "funds": world.wallets.funds,
        "leisure_savings": world.wallets.leisure_savings,
    }
    names, industry = industry_names(state.scenario), np.full(people.count, -1)
    if names:
        industry = np.where(world.jobs.industry < len(names), world.jobs.industry.astype(int), -1)
        columns |= {"funds": np.nan, "leisure_savings": np.nan}
    columns["industry"] = pd.Categorical.from_codes(industry, pd.Index(names, object))
    return pd.DataFrame(columns, copy=True).rename_axis("person")


def who_pays_table(state: State) -> pd.DataFrame:
    """A row for each group of people, with its outcomes so far. It needs `record.who_pays`."""
    return pd.DataFrame(who_pays_columns(state))


def infections_table(state: State) -> pd.DataFrame:
    """A row for each infection so far, in the order in which they happened."""
    tree, cases = read_tree(state), state.world.cases
    count, is_imported = len(tree.person), tree.source == NOBODY
    place = cases.place[:count]
    settings = pd.Index([setting.name.lower() for setting in Setting])
    outcome = (tree.stage >= Stage.RECOVERED).astype(np.int8) + (tree.stage == Stage.DIED)
    columns = {
        "person": tree.person,
        "age_group": state.world.town.people.age[tree.person].astype(np.int64) * YEARS_PER_GROUP,
        "source_case": pd.arrays.IntegerArray(tree.source, is_imported),
        "source_person": pd.arrays.IntegerArray(tree.person[tree.source], is_imported.copy()),
        "day": tree.day,
        "date": _dates(state.scenario, tree.day),
        "phase": tree.phase,
        "setting": pd.Categorical.from_codes(cases.setting[:count].astype(np.int8), settings),
        "place": pd.arrays.IntegerArray(place, place == NOWHERE),
        "variant": np.array(["original", *state.scenario.variants], object)[cases.variant[:count]],
        "detected": cases.detected_at[:count] != 0,
        "outcome": pd.Categorical.from_codes(outcome, pd.Index(["open", "recovered", "died"])),
        "secondary_cases": np.bincount(tree.source[~is_imported], minlength=count),
    }
    return pd.DataFrame(columns, copy=True).rename_axis("case")


def _dates(scenario: Scenario, days: np.ndarray) -> np.ndarray:
    return (np.datetime64(scenario.start) + days).astype("datetime64[ns]")
