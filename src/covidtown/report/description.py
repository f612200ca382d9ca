"""What a scenario's town and virus are like before anything happens."""

import math
import os
from dataclasses import dataclass

import pandas as pd

from covidtown.report.blocks import Note, Paragraph
from covidtown.report.contacts import by_setting, contacts_beside_diaries, matrices
from covidtown.report.to_terminal import Printable, as_text
from covidtown.scenario import load_scenario
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.solving import in_force
from covidtown.simulation.trial import measure

_DIARIES = Note("The diaries are POLYMOD's for Germany. They count visitors under home.")


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """What `describe` finds.

    Attributes:
        r0: The basic reproduction number at the start, good to about 2%. For a pathogen with a
            generation time, it is the year's mean.
        infection_probability: The scenario's, or the one that its `disease.r0` asks for.
        contacts: Contacts a day for each setting and pair of age groups, in the town and in the
            German diaries. It is empty unless `contacts.model` is "diaries".
        generation_time: The mean days from a case's infection to those that it causes.
        fatality: The share of infections that kill, early in an epidemic and with beds for all.
    """

    scenario: Scenario
    r0: float
    infection_probability: float
    contacts: pd.DataFrame
    generation_time: float = math.nan
    fatality: float = math.nan

    def __repr__(self) -> str:
        return as_text(describe_in_blocks(self))


def describe(scenario: Scenario | str | os.PathLike[str]) -> Description:
    """Measure a scenario's R0, generation time, fatality and contacts. This takes a few seconds."""
    scenario = load_scenario(scenario)
    solved = in_force(scenario.model_copy(update={"uncertainty": {}}))
    found, asked = measure(solved), scenario.disease.r0
    return Description(
        scenario,
        found.r0 if asked is None or scenario.has_pathogen else asked,
        solved.disease.infection_probability,
        contacts_beside_diaries(scenario) if scenario.has_diaries else pd.DataFrame(),
        found.generation_time,
        found.fatality,
    )


def describe_in_blocks(found: Description) -> list[Printable]:
    census = take_census(found.scenario)
    when = "on the year's average" if found.scenario.has_pathogen else f"on {found.scenario.start}"
    course = (
        f" The generation time is {found.generation_time:.1f} days. With beds for all, "
        f"{100 * found.fatality:.2g}% of the early infections kill."
    ) * (found.r0 > 0)
    blocks: list[Printable] = [
        Paragraph(
            f"{when}, before any policy, fear or immunity, with an infection "
            f"probability of {found.infection_probability:.3g}.{course}",
            f"R0 is {found.r0:.1f}",
        ),
        Paragraph(
            f"{found.scenario.town.population:,} agents live in "
            f"{sum(census.households.values()):,} households, and "
            f"{census.pensioners['retirement_home']:,} of them in "
            f"{census.places['retirement_home']:,} care homes."
        ),
    ]
    if len(found.contacts):
        for table in (by_setting(found.contacts), *matrices(found.contacts)):
            blocks += [Paragraph(lead=table.caption), table]
        blocks.append(_DIARIES)
    return blocks
