"""Folds the policies in force on a day into one small set of rules (section 4).

No policy edits a parameter, so policies that overlap, end or repeat need no special care.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from ..engine.bundle import Bundle
from ..scenario.parameters import Scenario
from ..scenario.policies import Policy


@dataclass(frozen=True, eq=False)
class Rules(Bundle):
    """The strength of each policy, from 0 to 1, and the fiscal rule."""

    zero_deficit: bool = False
    hospital_hygiene: float = 0.0
    case_isolation: float = 0.0
    household_isolation: float = 0.0
    workplace_isolation: float = 0.0
    school_closure: float = 0.0
    leisure_closure: float = 0.0
    social_distancing: float = 0.0
    contact_ban: float = 0.0
    telework: float = 0.0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rules) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(tuple(self.__getstate__().values()))


def policies_on(scenario: Scenario, day: int) -> list[Policy]:
    """The policies in force on a day."""
    return [
        policy for policy in scenario.policies.values() if day in scenario.days_in_force(policy)
    ]


def fold(scenario: Scenario, policies: Iterable[Policy]) -> Rules:
    """Where policies of one type overlap, the stricter holds."""
    strengths: dict[str, float] = {}
    for policy in policies:
        strengths[policy.type] = max(policy.strength, strengths.get(policy.type, 0.0))
    return Rules(zero_deficit=scenario.economy.fiscal_policy == "zero_deficit", **strengths)
