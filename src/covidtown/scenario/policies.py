"""Containment policies: what they are, and when and how strongly they hold."""

import datetime as dt
from typing import Annotated, Literal

from pydantic import Field

from .fields import Phases, Section, Share, key

PolicyType = Literal[
    "hospital_hygiene",
    "case_isolation",
    "household_isolation",
    "workplace_isolation",
    "school_closure",
    "leisure_closure",
    "social_distancing",
    "contact_ban",
    "telework",
]

Day = Annotated[int, Field(ge=0, le=1_000_000)] | dt.date


class Policy(Section):
    """One containment policy. Where two of a type overlap, the stricter holds."""

    type: PolicyType = key("What the policy does; without it, the policy's name", "choice")
    start: Day = key("In force from this morning", "day or date", default=0)
    end: Day | None = key("Last day in force; without it, to the end", "day or date", default=None)
    strength: Share = key(
        "Share of the full effect (hygiene, distancing), of places closed (closures) "
        "or of people bound (the others)",
        default=1.0,
    )
    enabled: bool = key("False switches an inherited policy off", "switch", default=True)


class Containment(Section):
    """What the policies do at full strength (section 4)."""

    hospital_hygiene: Share = key("Multiplies the infection probability in hospitals", "factor")
    quarantine_phases: Phases = key("Isolation of a case's household or colleagues", "phases")
    distancing_home_preference: float = key(
        "Multiplies the wish to stay at home under social distancing", "factor", ge=1, le=1_000
    )
    distancing_contacts: Share = key("Multiplies contacts under social distancing", "factor")
