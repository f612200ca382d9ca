"""How much work the page may start. The command line goes further."""

from collections.abc import Sequence

from covidtown.errors import InputError
from covidtown.scenario import Scenario
from covidtown.simulation.limits import agent_days, check_whole_number

MAX_SCENARIOS = 4
MAX_POLICIES = 30
MAX_DAYS = 730
TOWNS = (8_200, 20_000, 82_000, 100_000, 200_000, 820_000, 2_500_000)
RUNS = (5, 20, 50, 100, 200)
MAX_AGENT_DAYS = 20_000_000_000
MAX_BUSY_TABS = 4
MAX_UPLOADS = 2
MAX_UPLOAD_MB = 150
MAX_STORED_MB = 200


def check_work(scenarios: Sequence[Scenario], runs: int) -> None:
    """Refuse a study past the limits, whatever the page's controls have let through."""
    check_whole_number("Scenarios", len(scenarios), 1, MAX_SCENARIOS)
    check_whole_number("Runs", runs, 1, max(RUNS))
    for each in scenarios:
        check_whole_number(f"{each.name}: days", each.days, 1, MAX_DAYS)
        check_whole_number(f"{each.name}: people", each.town.population, 1, max(TOWNS))
        check_whole_number(f"{each.name}: policies", len(each.policies), 0, MAX_POLICIES)
    work = runs * sum(map(agent_days, scenarios))
    if work > MAX_AGENT_DAYS:
        raise InputError(
            f"These runs take as long as {work / 1e9:,.1f} billion person-days, and the page's "
            f"limit is {MAX_AGENT_DAYS / 1e9:,.0f} billion. Choose fewer runs or days, or a "
            "smaller town."
        )
