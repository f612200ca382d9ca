"""The order of events in a day. `step.py` has the order within a phase."""

from covidtown.engine.threads import Threads
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.disease.infectiousness import average_infectiousness
from covidtown.model.epidemic.expected_deaths import expect_deaths
from covidtown.model.epidemic.imports import import_cases
from covidtown.model.epidemic.infection import make_room_for_reinfections
from covidtown.model.epidemic.seasons import set_season
from covidtown.model.epidemic.variants import let_variants_arrive
from covidtown.model.epidemic.waning import lose_immunity
from covidtown.model.life.behaviour import react_to_reports
from covidtown.model.outputs.ledger import note_evening, note_morning
from covidtown.model.policy.decisions import Decision
from covidtown.model.policy.orders import give_orders
from covidtown.model.policy.programmes import PROGRAMMES
from covidtown.model.policy.testing import deliver_results
from covidtown.model.policy.vaccination import mature_doses
from covidtown.model.state import State
from covidtown.model.step import run_phases


def run_day(state: State, decision: Decision, threads: Threads) -> None:
    """Simulate the next day, and add its row to the table."""
    begin_day(state, decision, threads)
    if state.scenario.record.who_pays:
        threads.run(run_phases, state, 0, 1)
        note_morning(state, threads)
        threads.run(run_phases, state, 1, PHASES_A_DAY)
        note_evening(state.world)
    else:
        threads.run(run_phases, state, 0, PHASES_A_DAY)
    end_day(state, decision, threads)


def begin_day(state: State, decision: Decision, threads: Threads) -> None:
    """All that happens before the morning's first shift."""
    state.day += 1
    state.world.today[:] = 0
    make_room_for_reinfections(state)
    if decision.rules is not state.world.rules:
        state.change_world(rules=decision.rules)
        threads.run(give_orders, state.world)
        state.economy.follow_rules(state.world)
    state.economy.begin_day(state.world)
    set_season(state)
    react_to_reports(state)
    lose_immunity(state)
    let_variants_arrive(state)
    import_cases(state)
    for policy, held in decision.programmes:
        PROGRAMMES[policy.type](state, policy, held)
    deliver_results(state)
    mature_doses(state)
    state.contacts.begin_day(state)


def end_day(state: State, decision: Decision, threads: Threads) -> None:
    """All that happens after the night."""
    state.contacts.end_day(state, (policy for policy, _ in decision.programmes))
    if state.scenario.illness.averaged:
        average_infectiousness(state.world, state.day)
    expect_deaths(state.world, state.day)
    state.economy.settle(state)
    state.economy.count_money(state, threads)
    state.table[state.day, : len(state.world.today)] = state.world.today
