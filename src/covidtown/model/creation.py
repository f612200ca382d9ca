"""Makes room for the state of a run."""

import numpy as np

from ..engine.crew import BLOCK
from ..engine.groups import Groups
from ..engine.instructions import LANES
from ..scenario.parameters import Scenario
from ..town.census import Census
from ..town.layout import Kind, Outing, Role, Town
from ..town.rosters import WORKDAYS
from .payroll import draw_up_payroll
from .rules import Rules
from .tally import Column, Count, Sum
from .world import Account, Agents, Cases, Firms, Outings, Wallets, World


def create_world(scenario: Scenario, census: Census, town: Town, seed: int) -> World:
    """A world with no money, no virus and no rules yet.

    Lists get room for the worst case, since zeroed memory costs nothing until it is written to.
    """
    people, firms = town.people.count, town.places.firms
    public = int(town.places.first[Kind.HOUSEHOLD])
    roles = np.array([census.roles[role.name.lower()] for role in Role])

    def zeros(dtype: type, *shape: int) -> np.ndarray:
        return np.zeros(shape or people, dtype)

    return World(
        seed=seed,
        disease=scenario.disease,
        hospital=scenario.hospital,
        economy=scenario.economy,
        leisure=scenario.leisure,
        containment=scenario.containment,
        rules=Rules(),
        town=town,
        agents=Agents(
            activity=zeros(np.uint8),
            duty=zeros(np.uint8),
            status=zeros(np.uint8),
            orders=zeros(np.uint8),
            health=zeros(np.uint8),
            quarantined_until=zeros(np.int32),
            quarantined=zeros(np.int32),
        ),
        cases=Cases(
            person=zeros(np.int32),
            source=zeros(np.int32),
            infected_at=zeros(np.int32),
            setting=zeros(np.uint8),
            severity=zeros(np.float32),
            stage=zeros(np.uint8),
            due=zeros(np.int32),
            detected=zeros(np.uint8),
            active=zeros(np.int32),
        ),
        outings=Outings(
            destination=zeros(np.int32),
            wishers=zeros(np.int32, -(-people // BLOCK), BLOCK + LANES),
            wishes=zeros(np.int32, -(-people // BLOCK), BLOCK + LANES),
            wish_ends=zeros(np.int32, -(-people // BLOCK), len(Outing)),
            guests=zeros(np.int32, public),
            last_arrival=zeros(np.int32, public),
            earlier_arrival=zeros(np.int32),
            arriving=zeros(np.int32),
            occupants=zeros(np.int32, 3 * people + 1),
            listed_in=zeros(np.int32, public),
            listed_from=zeros(np.int32, public),
            listed_to=zeros(np.int32, public),
        ),
        wallets=Wallets(
            funds=zeros(np.float64),
            leisure_savings=zeros(np.float64),
            saving_rate=zeros(np.float32),
            income=zeros(np.float32, WORKDAYS, people),
            heir=zeros(np.int32),
        ),
        firms=Firms(
            funds=zeros(np.float64, firms),
            output=zeros(np.float64, firms),
            week_revenue=zeros(np.float64, firms),
            week_costs=zeros(np.float64, firms),
            week_guests=zeros(np.int32, firms),
            week_open_shifts=zeros(np.int32, firms),
            price=zeros(np.float64, firms),
            rents_weekly=scenario.economy.leisure_rents == "weekly",
        ),
        payroll=draw_up_payroll(scenario.economy),
        jobseekers=Groups(
            start=(np.cumsum(roles) - roles).astype(np.int32),
            size=zeros(np.int32, len(Role)),
            members=zeros(np.int32),
            used=np.array([people], np.int64),
        ),
        jobless=zeros(np.int64, len(Role)),
        labour_force=roles.astype(np.int64),
        closed=zeros(np.uint8, public),
        small_children=zeros(np.uint8, len(town.places.kind)),
        accounts=zeros(np.float64, len(Account)),
        counts=zeros(np.int64, len(Count)),
        sums=zeros(np.float64, max(people, firms) // BLOCK + 1, len(Sum)),
        today=zeros(np.float64, len(Column)),
    )
