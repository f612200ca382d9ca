"""What is easily misread in a result. Unlike the limits, each shows only where it applies."""

from collections.abc import Callable, Collection

from covidtown.ensemble.results import Results
from covidtown.report.blocks import Note, Paragraph
from covidtown.scenario.cautions import too_small
from covidtown.scenario.census import take_census
from covidtown.scenario.dated import highest
from covidtown.scenario.notes import without_key
from covidtown.scenario.parameters import Scenario
from covidtown.support.listing import some_of


def _has(scenario: Scenario, *types: str) -> bool:
    return any(
        policy.type in types and scenario.strengths_of(policy)
        for policy in scenario.policies.values()
    )


_CAVEATS: dict[str, Callable[[Scenario], bool]] = {
    "Output leaves out leisure, so what closed venues would have sold is not counted as lost.": (
        lambda each: not each.has_industries and _has(each, "leisure_closure")
    ),
    "Identical firms hire together, so a transfer or other spending moves output in steps.": (
        lambda each: (
            not each.has_industries
            and _has(each, "transfers", "higher_benefits", "government_purchase")
        )
    ),
    "Under zero_deficit, prices or output fall even without a virus or a policy.": (
        lambda each: not each.has_industries and each.economy.fiscal_policy == "zero_deficit"
    ),
    "The vaccine's against_infection acts on each exposure, so a trial would measure less.": (
        lambda each: (
            _has(each, "vaccination")
            and not each.vaccine.efficacy
            and any(0 < share < 1 for share in each.vaccine.against_infection)
        )
    ),
}
_DIED_OUT = (
    "These means include runs in which the virus died out. The paper's and the README's deaths "
    "by day 100 count only runs in which it survived."
)


def scenario_caveats(scenarios: Collection[Scenario]) -> list[Note]:
    return _as_one([text for text, applies in _CAVEATS.items() if any(map(applies, scenarios))])


def notes_on(scenarios: Collection[Scenario]) -> list[Paragraph]:
    """The scenarios' own notes, and that a town is too small. What holds for all names none."""
    small = next((each for each in scenarios if any(too_small(each, take_census(each)))), None)
    names: dict[str, list[str]] = {}
    for each in scenarios:
        for note in each.notes:
            names.setdefault(without_key(note), []).append(each.name)
    texts: dict[str, list[str]] = {}
    for note, whose in names.items():
        texts.setdefault(f"{some_of(whose)}:" * (len(whose) < len(scenarios)), []).append(note)
    found = [Paragraph(" ".join(notes), lead) for lead, notes in texts.items()]
    if small:  # a sweep may have another figure at each point, and one example will do
        text = without_key(next(too_small(small, take_census(small))))
        found.append(Paragraph(f"In {small.name}, {text}", "The town is too small."))
    return found


def caveats(results: Results) -> list[Note]:
    """One note, or none."""
    # Where cases are imported, a last day without any is only a pause.
    closed = [
        n for n, each in results.scenarios.items() if not highest(each.virus.imported_per_100k)
    ]
    runs = results.summary[results.summary["scenario"].isin(closed)]
    with_virus = runs[runs["total_infections"] > 0]
    others = [note.text for note in scenario_caveats(results.scenarios.values())]
    return _as_one([_DIED_OUT] * bool(with_virus["eliminated"].any()) + others)


def _as_one(texts: list[str]) -> list[Note]:
    return [Note(" ".join(texts))] if texts else []
