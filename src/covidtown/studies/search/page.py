"""A search in words and tables, for the page and the terminal."""

from collections.abc import Iterable
from dataclasses import replace

from rich.console import Console

from covidtown.report.blocks import (
    Block,
    Bullets,
    Cell,
    Charts,
    Note,
    Page,
    Paragraph,
    Section,
    Table,
    cautions,
)
from covidtown.report.caveats import scenario_caveats
from covidtown.report.limits import LIMITS
from covidtown.report.to_terminal import Printable, print_blocks
from covidtown.scenario.industries import scale_of
from covidtown.studies.search import evidence
from covidtown.studies.search.charts import report_charts
from covidtown.studies.search.result import Search
from covidtown.studies.search.rules import RULES
from covidtown.studies.search.running_on import describe_running_on
from covidtown.studies.search.wording import REAL, always_shown, figure, title
from covidtown.support.listing import counted, listed


def page(found: Search) -> Page:
    charts, on_goals = report_charts(found), max(len(found.goals) - 1, 1)
    return Page(
        title=f"search from {found._start.name}",
        kind="covidtown search",
        headline=found.headline,
        introduction=_method(found),
        sections=[
            cautions("Before you choose", found.warnings),
            _front(found, Charts(charts[:on_goals])),
            _policies(found),
            _against_the_start(found),
            _left_out(Charts(charts[on_goals:])),
            LIMITS,
        ],
        footer="The front is the best that was found, and a longer search may find better. It was "
        "chosen with today's knowledge of the virus, which no government had.",
    )


def print_summary(found: Search, console: Console) -> None:
    blocks: list[Printable] = [
        Paragraph(lead=found.headline),
        outcome_table(found),
        Note(f"{_method(found)} Below a goal is its 95% interval. {_units(found)}"),
        *([Note(RULES)] if found._design.by_rule else []),
        *caveats(found),
        *(Paragraph(sentence, f"{name}:") for name, sentence in descriptions(found).items()),
    ]
    print_blocks(blocks, console)
    console.print()


def outcome_table(found: Search, names: Iterable[str] | None = None) -> Table:
    """A row for each policy, with each goal's interval."""
    limited = (limit.outcome for limit in found._limits)
    outcomes = list(dict.fromkeys([*found.goals, *limited, *always_shown(found)]))

    def cell(name: str, outcome: str) -> Cell:
        mean, low, high = (
            figure(outcome, x) for x in evidence.interval(found._runs[name], outcome)
        )
        return Cell(mean, [f"{low.removesuffix('%')} to {high}"] * (outcome in found.goals))

    rows = [
        [Cell(name), *(cell(name, each) for each in outcomes), Cell(_note(found, name))]
        for name in (_shown(found) if names is None else names)
    ]
    return Table(["Policy", *(title(each) for each in outcomes), "Note"], rows)


def caveats(found: Search) -> list[Note]:
    return scenario_caveats([found.scenario(name) for name in _shown(found)])


def descriptions(found: Search) -> dict[str, str]:
    by_name = found.finalists.set_index("policy")["description"]
    return {name: by_name[name] for name in _shown(found)}


def _front(found: Search, charts: Charts) -> Section:
    text = (
        "A policy is on the front if it keeps the limits and no other finalist is better on one "
        "goal and as good on the rest. Lines, and the figures below a goal, are 95% intervals of "
        "the mean."
    )
    blocks: list[Block] = [charts, outcome_table(found), Note(_units(found)), *caveats(found)]
    if behind := [name for name in found.finalists["policy"] if name not in _shown(found)]:
        table = outcome_table(found, behind)
        blocks.append(replace(table, caption="The other finalists", folded=True))
    return Section("The Pareto front", text, blocks)


def _units(found: Search) -> str:
    start, money = found._start, "Debt is in daily gross wages of a service worker."
    if start.has_industries:
        currency = scale_of(start).currency or "percent of a year's GDP"
        money = (
            f"Life-years and money ({currency}) are for all {start.town.represents:,} people, "
            "and other counts for the town."
        )
    return f"{money} School days are summed over pupils."


def _policies(found: Search) -> Section:
    text = (
        f"A percentage is a measure's strength. All that is not named is as in {found._start.name}."
        " Each file lies beside this page, and “covidtown run” accepts it."
    )
    if found._design.by_rule:
        text = f"{RULES} {text}"
    items = [Paragraph(sentence, f"{name}.toml:") for name, sentence in descriptions(found).items()]
    return Section("What each policy does", text, [Bullets(items)])


def _against_the_start(found: Search) -> Section | None:
    def cell(goal: str, *values: float) -> Cell:
        change, low, high = (figure(goal, value, "+").replace("%", "") for value in values)
        return Cell(change, [f"{low} to {high}"])

    rows = []
    for name in _shown(found)[1:]:
        own = found.differences[found.differences["policy"] == name]
        rows.append([Cell(name), *(cell(*row[1:]) for row in own.itertuples(index=False))])
    text = (
        "Differences on the same fresh seeds; those of percentages are in points. The intervals "
        f"are widened so that, for each goal, they hold for all {len(found.finalists) - 1} "
        "finalists at once. A policy beats the start only if every one of its intervals lies on "
        "the better side of zero."
    )
    table = Table(["Policy", *(title(goal) for goal in found.goals)], rows)
    return Section("Against the start", text, [table]) if rows else None


def _left_out(others: Charts) -> Section | None:
    text = (
        "The search gives away whatever is neither a goal nor limited. Masks and limits on private "
        "life cost little money, so it uses them freely unless you limit total_plans_thwarted."
    )
    return Section("What the goals leave out", text, [others]) if others.charts else None


def _method(found: Search) -> str:
    start, runs = found._start, len(found._runs["start"]["total_deaths"])
    limits = f" Limits: {listed(found.limits)}." if found.limits else ""
    after = f" {describe_running_on(start, found.run_on)}" if found.run_on else ""
    name = f"{REAL} of {start.name}" if found._has_real_start else start.name
    draws = ", each with a draw from the posterior" * bool(start.posterior)
    return (
        f"Of {counted(len(found.trials), 'trial')}, the best {len(found.finalists) - 1} ran again "
        f"beside the start, {name}, on {runs} fresh seeds{draws}. Figures are means of those runs, "
        f"for {counted(start.days, 'day')} in a town of {start.town.population:,}.{after}{limits}"
    )


def _shown(found: Search) -> list[str]:
    """The start, the front, and any policy behind it that the headline counts."""
    table = found.finalists
    return list(table["policy"][table["on_front"] | table["beats_start"] | (table.index == 0)])


def _note(found: Search, name: str) -> str:
    row = found.finalists.set_index("policy").loc[name]
    notes = {
        "beats start": row["beats_start"],
        "over limit": not row["meets_limits"],
        "off front": row["meets_limits"] and not row["on_front"],
        "new wave": row["wave_starting"],
    }
    return "\n".join(note for note, applies in notes.items() if applies)
