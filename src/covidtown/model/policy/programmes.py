"""The function that runs each type of programme, every morning while it is in force."""

from collections.abc import Callable
from typing import Any

from covidtown.model.policy import relief, rollout, testing, tracing, vaccination
from covidtown.model.state import Held, State

PROGRAMMES: dict[str, Callable[[State, Any, Held], None]] = {
    "testing": testing.test_symptoms,
    "screening": testing.screen,
    "tracing": tracing.trace,
    "vaccination": rollout.give_doses,
    "booster": vaccination.vaccinate,
    "short_time_work": lambda state, policy, _: state.economy.pay_short_time(state, policy),
    "firm_grants": lambda state, policy, _: state.economy.pay_grants(state, policy),
    "transfers": relief.pay_transfers,
    "higher_benefits": relief.top_up_benefits,
}
