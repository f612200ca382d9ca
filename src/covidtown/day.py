"""The order of events in a day. `model/step.py` has the order within a phase."""

from .burden.ledger import note_evening, note_morning
from .engine.crew import Threads
from .government.decisions import Decision
from .government.programmes import PROGRAMMES
from .government.testing import deliver_results
from .government.tracing import file_diary, open_diary
from .government.vaccination import mature_doses
from .model.clock import PHASES_A_DAY
from .model.creation import with_room_for_cases
from .model.orders import give_orders
from .model.step import run_phases
from .model.tally import Column
from .scenario.programmes import Tracing
from .state import State
from .virus.imports import import_cases
from .virus.seasons import seasonal_factor
from .virus.variants import let_variants_arrive
from .virus.waning import lose_immunity


def run_day(state: State, decision: Decision, threads: Threads) -> None:
    """Simulate the next day, and leave its row in `world.today`."""
    begin_day(state, decision, threads)
    if state.ledger is None:
        threads.run(run_phases, state.world, state.day, state.weekday, 0, PHASES_A_DAY)
    else:
        threads.run(run_phases, state.world, state.day, state.weekday, 0, 1)
        note_morning(state)
        threads.run(run_phases, state.world, state.day, state.weekday, 1, PHASES_A_DAY)
        note_evening(state)
    end_day(state, decision)


def end_day(state: State, decision: Decision) -> None:
    """All that happens after the night."""
    file_diary(state, [policy for policy, _ in decision.programmes if isinstance(policy, Tracing)])


def begin_day(state: State, decision: Decision, threads: Threads) -> None:
    """All that happens before the morning's first shift."""
    state.day += 1
    state.world.today[:] = 0
    state.world = with_room_for_cases(state.world)
    if decision.rules is not state.world.rules:
        state.change_world(rules=decision.rules)
        threads.run(give_orders, state.world)
    state.world.today[Column.SEASON] = seasonal_factor(state.scenario, state.day)
    lose_immunity(state)
    let_variants_arrive(state)
    import_cases(state)
    for policy, days_before in decision.programmes:
        PROGRAMMES[policy.type](state, policy, days_before)
    deliver_results(state)
    mature_doses(state)
    if decision.rules.tracing:
        open_diary(state)
