"""How a trial's values become the scenario that is run. A stored search is read the same way."""

from collections.abc import Sequence
from dataclasses import dataclass

from covidtown.scenario import Scenario
from covidtown.studies.search import rules
from covidtown.studies.trials.evaluation import Values
from covidtown.studies.trials.ranges import scenario_at


@dataclass(frozen=True)
class Design:
    """The defaults are those of folders before format 3, which do not name these fields."""

    run_on: int = 0  # days after the last
    by_rule: bool = False  # whether values are those of `rules.py`, or of scenario keys
    kept: Sequence[str] = ()  # the policies that a rule does not replace

    def scenario(self, start: Scenario, values: Values, name: str) -> Scenario:
        """The policy alone, without the days after the last."""
        if self.by_rule and "strategy" not in values:
            return rules.scenario_of(start, self.kept, values, name)
        return scenario_at(start, values, name)

    def keys_varied(self, values: Values) -> list[str]:
        if self.by_rule:
            return rules.keys_varied(values)
        return [key for name in values for key in name.split("+")]
