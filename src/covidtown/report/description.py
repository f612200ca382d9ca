"""What a scenario's town and virus are like before anything happens."""

import os
from dataclasses import dataclass

import pandas as pd

from covidtown.report.blocks import Note, Paragraph
from covidtown.report.contacts import by_setting, contacts_beside_diaries, matrices
from covidtown.report.to_terminal import Printable, as_text
from covidtown.scenario import load_scenario
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.r0 import basic_reproduction_number, disease_in_force

_DIARIES = Note("The diaries are POLYMOD's for Germany. They count visitors under home.")


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """What `describe` finds.

    Attributes:
        r0: The basic reproduction number at the start, good to about 2%.
        infection_probability: The scenario's, or the one that its `disease.r0` asks for.
        contacts: Contacts a day for each setting and pair of age groups, in the town and in the
            German diaries. It is empty unless `contacts.model` is "diaries".
    """

    scenario: Scenario
    r0: float
    infection_probability: float
    contacts: pd.DataFrame

    def __repr__(self) -> str:
        return as_text(describe_in_blocks(self))


def describe(scenario: Scenario | str | os.PathLike[str]) -> Description:
    """Measure a scenario's R0 and its contacts. This takes a few seconds."""
    scenario = load_scenario(scenario)
    has_diaries = scenario.has_diaries
    return Description(
        scenario,
        basic_reproduction_number(scenario),
        disease_in_force(scenario).infection_probability,
        contacts_beside_diaries(scenario) if has_diaries else pd.DataFrame(),
    )


def describe_in_blocks(found: Description) -> list[Printable]:
    census = take_census(found.scenario)
    blocks: list[Printable] = [
        Paragraph(
            f"on {found.scenario.start}, before any policy, fear or immunity, with an infection "
            f"probability of {found.infection_probability:.3g}.",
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
