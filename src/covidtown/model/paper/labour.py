"""When a firm hires, fires or closes (sections 2.5.6 and 2.5.7)."""

from covidtown.engine.compiler import entry, kernel
from covidtown.engine.groups import join, members_of
from covidtown.engine.random import Key, below, branch, purpose, stream
from covidtown.model.clock import Clock
from covidtown.model.economy.jobseekers import enlist, leave_job, take_jobseeker
from covidtown.model.paper.incomes import role_employed_by
from covidtown.model.paper.short_time import put_on_short_time, recall, takes_part
from covidtown.model.policy.orders import orders_for
from covidtown.model.world import World
from covidtown.town.layout import Role
from covidtown.town.rosters import DAYS_A_WEEK, MONDAY_TO_FRIDAY, WORKDAYS, Part

_LABOUR = purpose(18)


@entry
def hire_and_fire(world: World, clock: Clock) -> None:
    """Each firm compares the week's profit rate with the expected one, and changes one job."""
    firms, economy, count = world.firms, world.economy, world.town.places.firms
    key = stream(world.seed, _LABOUR, clock.phase)
    first = below(key, count, count)  # so that no firm always has the first pick
    for turn in range(count):
        firm = first + turn - (count if first + turn >= count else 0)
        staff, costs = world.town.staff.size[firm], firms.week_costs[firm]
        has_had_shifts = costs > 0 or clock.day > DAYS_A_WEEK - WORKDAYS  # not just a weekend
        if staff > 0 and has_had_shifts:  # a firm with no staff is closed for good
            profit_rate = (firms.week_revenue[firm] - costs) / max(costs, 1e-12)
            surplus = profit_rate - economy.expected_profit_rate
            if surplus > economy.profit_buffer:
                lives_on_grants = world.rules.firm_grants and world.closed[firm] > 0
                if not lives_on_grants and not recall(world, firm):
                    _hire(world, branch(key, firm), firm)
            elif -surplus > economy.profit_buffer and takes_part(world, firm):
                put_on_short_time(world, key, firm)
            elif -surplus > economy.profit_buffer and (staff > 1 or firms.funds[firm] < 0):
                _fire(world, members_of(world.town.staff, firm)[below(key, firm, staff)])
        firms.week_revenue[firm] = firms.week_costs[firm] = 0.0


@kernel
def _hire(world: World, key: Key, firm: int) -> None:
    town, role = world.town, role_employed_by(world, firm)
    # Firms that cannot fire would take on another worker in every good week, until none was left.
    if world.labour.jobless[role] <= takes_part(world, firm) * world.labour.jobless_at_start[role]:
        return
    person = take_jobseeker(world, key, role)
    town.people.workplace[person] = firm
    if role == Role.SERVICE:
        line = town.service_rota[below(branch(key, -1), 0, len(town.service_rota))]
        for part in range(len(line)):
            town.people.roster[part, person] = line[part]
    else:
        town.people.roster[Part.MORNING, person] = MONDAY_TO_FRIDAY
    join(town.staff, firm, person)
    world.agents.orders[person] = orders_for(world, person)


@kernel
def _fire(world: World, person: int) -> None:
    leave_job(world, person)
    enlist(world, person)
    world.agents.orders[person] = orders_for(world, person)
