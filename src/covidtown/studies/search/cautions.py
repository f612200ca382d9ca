"""What the goals alone would hide about the policies on the front."""

from covidtown.charts.in_force import policy_days
from covidtown.scenario import Scenario
from covidtown.scenario.dated import highest
from covidtown.studies.search import evidence
from covidtown.studies.search.findings import Findings
from covidtown.studies.search.wording import figure
from covidtown.support.listing import listed

_LATE = 14  # days; the effect of lifting a policy takes about so long to show
_FEW_RUNS = 16


def cautions(found: Findings) -> list[str]:
    front = found.front.set_index("policy")
    notes = []

    def note(names: list[str], text: str) -> None:
        if names:
            notes.append(text.format(listed(names)))

    rising = front.index[front["wave_starting"]].tolist()
    note(
        rising,
        "Infections are rising in the last week under {}: that wave's cost falls after the end, "
        "and is not counted. Limit infected_at_end, or let the search run on for more days.",
    )
    left = front.index[(front["infected_at_end"] >= 1) & (not found.run_on)]
    note(
        [name for name in left if name not in rising and _lifts_late(found.scenario(name))],
        f"Measures end within the last {_LATE} days under {{}}, with people still infected. A wave "
        "may follow that the runs are too short to show.",
    )
    note(
        front.index[(front["output_lost_pct"] < 0) & (not found._start.has_industries)].tolist(),
        "Output is above day 0's under {}. In this model public debt can buy that, and is never "
        "repaid. Compare the debt, or limit public_debt.",
    )
    gone = front.index[front["eliminated"] > 0.5]
    note(
        [name for name in gone if not highest(found.scenario(name).virus.imported_per_100k)],
        "The virus dies out in most runs of {}, and nobody brings it back. For a town with "
        "travel, set virus.imported_per_100k.",
    )
    if found._design.by_rule and not (found._start.is_fitted or found._start.has_pathogen):
        notes.append(
            f"{found._start.name} has no posterior, so the rules were not tried on an epidemic "
            "that was fitted to what happened. Run covidtown calibrate first."
        )
    for limit in found._limits:
        ends = {name: evidence.interval(found._runs[name], limit.outcome) for name in front.index}
        note(
            [name for name, each in ends.items() if not all(map(limit.is_met, each))],
            f"The limit {limit} holds for the mean of {{}}, but not for the whole of its 95% "
            "interval. More runs would tell.",
        )
        if front.empty:
            means = found.finalists.set_index("policy")[limit.outcome]
            if (closest := means.map(limit.excess)).min() > 0:
                notes.append(
                    f"No finalist meets {limit}. The closest is {closest.idxmin()}, with "
                    f"{figure(limit.outcome, means[closest.idxmin()])}."
                )
    if (runs := len(found._runs["start"]["total_deaths"])) < _FEW_RUNS:
        notes.append(f"With only {runs} fresh seeds, the intervals are rough. Use more runs.")
    return list(filter(None, [*notes, found._skipped]))


def _lifts_late(scenario: Scenario) -> bool:
    return any(0 < scenario.days - days[-1] <= _LATE for days in policy_days(scenario).values())
