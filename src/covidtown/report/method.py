"""What a report's figures are means of, and how to read its charts."""

from covidtown.report.blocks import Note
from covidtown.report.outcomes import Outcome, what_spreads
from covidtown.report.study import Study
from covidtown.report.sweep_view import MANY
from covidtown.support.listing import counted


def _method(study: Study, rows: list[Outcome], heading: str) -> str:
    first, last = study.results.summary["seed"].agg(["min", "max"])
    if any(row.runs > 1 for row in rows):
        text = (
            f"Means of {counted(rows[0].runs, 'run')} of each scenario (seeds {first} to {last})."
        )
    else:
        text = f"A single run of each scenario (seed {first}), so chance plays a large part."
    if heading != "Scenario":
        text += f" Scenarios are labelled by {heading.replace('Scenario, ', 'name, ')}."
    return text


def how_to_read(study: Study, rows: list[Outcome], heading: str) -> Note:
    text = f"{_method(study, rows, heading)} {scale_note(study)} "
    if any(row.runs > 1 for row in rows):
        text += (
            f"Under the means you see {what_spreads(study)}. Unless a chart says otherwise, its "
            "lines are medians and its bands hold 90% of the runs, the town's chance included. "
        )
    if len(rows) > MANY:
        text += "Scroll the table for every scenario. "
    if (drawn := len(study.drawn.scenarios)) < len(rows):
        text += f"The charts show the {drawn} of these {len(rows)} scenarios that have a dot. "
    return Note(
        f"{text}The strip beneath a curve is each scenario's policy timeline: it is darker where "
        "more and stricter policies hold. On a screen, point at it to see what changed, and click "
        "a name under a curve to see that scenario alone."
    )


def scale_note(study: Study) -> str:
    scenarios = study.results.scenarios.values()
    if len({(each.town.population, each.town.represents) for each in scenarios}) > 1:
        if study.scale == "national":
            return f"{study.scale_name}: each town's counts are scaled to the people it stands for."
        return "Town scale. The towns differ in size, or in the people they stand for."
    scenario = next(iter(scenarios))
    town, nation = f"{scenario.town.population:,}", f"{scenario.town.represents:,}"
    if study.scale == "national":
        return f"{study.scale_name}: counts in a town of {town} are scaled to {nation} people."
    where = f" in {scenario.town.region}" if study.regions == [scenario.town.region] else ""
    return f"Town scale: counts are of a town of {town}, which stands for {nation} people{where}."
