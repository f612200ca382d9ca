"""The names and figures of a search's outcomes, and its answer in a sentence."""

from covidtown.model.outputs.summary import why_empty
from covidtown.studies.search.findings import Findings
from covidtown.studies.search.goals import LIFE_YEARS, is_share, unit_of
from covidtown.support.listing import listed

REAL = "the real policy"

_THWARTED = "total_plans_thwarted"
_MARKED = 0.1  # a smaller rise in thwarted plans is left to the table
_MULTIPLES = {"bn": 1e9, "m": 1e6}
_TITLES = {
    "output_lost_pct": "output lost",
    LIFE_YEARS: "life-years lost",
    "gdp_lost_pct": "GDP lost",
    "gdp_lost": "GDP lost in money",
    "eliminated": "runs with the virus gone",
    "peak_icu": "peak in ICU",
    "icu_overflowed": "runs short of ICU beds",
    "infected_at_end": "infected at the end",
    _THWARTED: "plans thwarted",
}


def always_shown(found: Findings) -> tuple[str, ...]:
    """What no choice of goals should hide."""
    if not found._start.has_industries:
        return "public_debt", "total_school_days_lost", "infected_at_end"
    names = ("gdp_lost", "total_deficit", "total_school_days_lost", _THWARTED)
    return tuple(name for name in names if not why_empty(name, found._start))


def title(outcome: str) -> str:
    text = label(outcome)
    return text[0].upper() + text[1:]


def label(outcome: str) -> str:
    return _TITLES.get(outcome, outcome.removeprefix("total_").replace("_", " "))


def figure(outcome: str, value: float, sign: str = "") -> str:
    if is_share(outcome):
        return f"{value:{sign}z.1%}"
    if unit_of(outcome) == "percent":
        return f"{value:{sign}z.2f}%"
    least = 0.1 if outcome in (LIFE_YEARS, "gdp_lost", "total_deficit") else 1  # the region's
    for suffix, size in _MULTIPLES.items():
        if (share := abs(value) / size) >= least:
            return f"{value / size:{sign}z,.{2 if share < 10 else int(share < 100)}f}{suffix}"
    return f"{value:{sign}z,.{int(abs(value) < 100)}f}"


def headline(found: Findings) -> str:
    table, start = (
        found.finalists.set_index("policy"),
        REAL if found._has_real_start else found._start.name,
    )
    if found.front.empty:
        return f"On fresh seeds, no policy that was found meets {listed(found.limits)}."
    goals = listed(map(label, found.goals))
    on_goals = f"on {'both ' * (len(found.goals) == 2)}{goals}"
    winners = table[table["beats_start"]].sort_values("on_front", ascending=False, kind="stable")
    if winners.empty:
        breaks = "" if table["meets_limits"].iloc[0] else f" But {start} breaks the limits."
        return f"No policy that was found is clearly better than {start} {on_goals}.{breaks}"
    best = winners.index[0]
    figures = "; ".join(
        f"{label(goal)} {figure(goal, table[goal][best])} against "
        f"{figure(goal, table[goal].iloc[0])}"
        for goal in found.goals
    )
    count = "One policy is" if len(winners) == 1 else f"{len(winners)} policies are"
    catches = ["ends with infections rising"] * bool(table["wave_starting"][best])
    # Limits on private life cost next to no GDP, so a search buys health with them.
    usual, thwarted = table[_THWARTED].iloc[0], table[_THWARTED][best]
    if thwarted > (1 + _MARKED) * usual > 0:
        times = thwarted / usual
        more = f"{times - 1:.0%} more" if times < 3 else f"{float(f'{times:.2g}'):,g} times as many"
        catches.append(f"thwarts {more} of people's leisure plans")
    days = f"{found._start.days + found.run_on:,} days"
    but = f" But it {listed(catches)}." if catches else ""
    return f"{count} better than {start} {on_goals}. Under {best}, over {days}: {figures}.{but}"
