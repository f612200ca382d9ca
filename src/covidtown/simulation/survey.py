"""The town's contacts in a normal week, as a contact survey would find them."""

import numpy as np
import pandas as pd

from covidtown.engine.threads import Threads
from covidtown.model.clock import PHASES_A_DAY, clock_at
from covidtown.model.codes import Setting
from covidtown.model.contacts.survey import note_contacts
from covidtown.model.day import begin_day, end_day
from covidtown.model.policy.decisions import Decision
from covidtown.model.policy.rules import fold
from covidtown.model.setup_day import start_run
from covidtown.model.step import run_phases
from covidtown.scenario import load_scenario
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import YEARS_PER_GROUP
from covidtown.town.rosters import DAYS_A_WEEK

BANDS = (0, 5, 10, 15, 20, 30, 40, 50, 60, 70)  # their lowest ages
SETTINGS = (Setting.HOME, Setting.WORK, Setting.SCHOOL, Setting.LEISURE)

_NORMAL_WEEK = {
    "days": DAYS_A_WEEK,
    "town.population": 100_000,
    "disease.initially_infected": 0,
    "virus.imported_per_100k": 0,
}


def survey_contacts(scenario: Scenario) -> pd.DataFrame:
    """Contacts a day for each setting, band of ages and band of those met."""
    alone = scenario.model_copy(
        update={"policies": {}, "variants": {}, "uncertainty": {}, "posterior": {}}
    )
    threads, groups = Threads(), scenario.town.age_groups
    state = start_run(load_scenario(alone, _NORMAL_WEEK), 0, threads)
    decision, met = Decision(fold(scenario, ()), ()), np.zeros((len(Setting), groups, groups))
    for _ in range(DAYS_A_WEEK):
        begin_day(state, decision, threads)
        for part in range(PHASES_A_DAY):
            threads.run(run_phases, state, part, part + 1)
            note_contacts(state.world, clock_at(state.day, state.weekday, part), met.ravel())
        end_day(state, decision, threads)

    first = np.array(BANDS) // YEARS_PER_GROUP
    ages = state.world.town.people.age[state.world.course.residents :]
    person_days = DAYS_A_WEEK * np.add.reduceat(np.bincount(ages, minlength=groups), first)
    banded = np.add.reduceat(np.add.reduceat(met[list(SETTINGS)], first, 1), first, 2)
    rows = pd.MultiIndex.from_product(
        [[setting.name.lower() for setting in SETTINGS], BANDS, BANDS],
        names=["setting", "age_group", "contact_age_group"],
    )
    contacts = banded / np.maximum(person_days, 1)[:, np.newaxis]
    return pd.DataFrame({"contacts": contacts.ravel()}, rows).reset_index()
