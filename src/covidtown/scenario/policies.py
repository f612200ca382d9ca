"""Policies that set rules: what they are, and when and how strongly they hold."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from covidtown.scenario.dated import Dated, highest
from covidtown.scenario.fields import (
    Amount,
    Days,
    Phases,
    Positive,
    Section,
    Share,
    key,
    require_order,
)
from covidtown.scenario.industry_keys import table_from
from covidtown.scenario.keys import nearest

Day = Annotated[int, Field(ge=0, le=1_000_000)] | dt.date
Place = Literal["work", "venue", "park", "hospital", "school", "retirement_home", "home"]

# Orders that a person can defy. Closures and telework are up to employers.
PERSONAL = (
    "case_isolation",
    "household_isolation",
    "workplace_isolation",
    "contact_ban",
    "stay_at_home",
)
DEFIABLE = (*PERSONAL, "social_distancing", "masks")

TYPE = "What the policy does; without it, the policy's name"

# The types that restrict everyone's life, as against isolation, tests, vaccines and relief.
RESTRICTIONS = (
    *("school_closure", "leisure_closure", "factory_closure", "shop_closure", "industry_closure"),
    *(
        "guest_cap",
        "social_distancing",
        "contact_ban",
        "visiting_ban",
        "gathering_limit",
        "stay_at_home",
    ),
    *("telework", "masks", "care_home_shielding", "travel_restrictions"),
)
# Those that give doses or money. `shift_onsets` and `policies_of` leave them alone.
SUPPORT = (
    *("vaccination", "booster", "short_time_work", "firm_grants", "transfers", "higher_benefits"),
    *("relief_package", "government_purchase"),
)


class Trigger(Section):
    """Switches a policy on and off, between its start and end, by what a government sees."""

    signal: Literal["incidence", "icu_load", "patients"] = key(
        "Reported cases per 100,000 in seven days, the share of intensive care in use, or "
        "patients in hospital per 100,000",
        "choice",
        default="incidence",
    )
    on: Amount = key("The policy starts once the signal reaches this", "as the signal")
    off: Amount | None = key(
        "It ends once the signal is at or below this; without it, below on",
        "as the signal",
        default=None,
    )
    delay: Days = key(
        "Waited before either takes effect, beyond the next morning", "days", default=0
    )
    least_days: Days = key("Shortest time in force", "days", default=0)
    until_vaccinated: Share | None = key(
        "It ends for good once a dose protects this share of all people", default=None
    )

    @model_validator(mode="after")
    def _thresholds(self) -> Self:
        if self.off is not None and self.off >= self.on:
            raise ValueError(f"off ({self.off:g}) must be below on ({self.on:g})")
        if self.signal == "icu_load" and self.on > 1:
            raise ValueError(f"on ({self.on:g}) is never reached: icu_load is a share from 0 to 1")
        return self


class Policy(Section):
    """The keys that every policy has."""

    type: str = key(TYPE, "choice")
    start: Day = key("In force from this morning", "day or date", default=0)
    end: Day | None = key("Last day in force; without it, to the end", "day or date", default=None)
    strength: Dated[Share] = key(
        "Share of the full effect, supply or payment; for closures, the share of places; "
        "for orders, the share of people bound",
        "share, by date",
        default=1.0,
    )
    enabled: bool = key("False switches an inherited policy off", "switch", default=True)
    trigger: Trigger | None = None

    @property
    def level(self) -> float:
        """The strength. Of a table by date, the highest; a policy in force has one value."""
        return highest(self.strength)


class Measure(Policy):
    """A containment policy. Where two of a type overlap, the stricter holds."""

    type: Literal[
        "hospital_hygiene",
        "case_isolation",
        "household_isolation",
        "workplace_isolation",
        "leisure_closure",
        "factory_closure",
        "shop_closure",
        "social_distancing",
        "contact_ban",
        "visiting_ban",
        "telework",
        "stay_at_home",
        "travel_restrictions",
        "care_home_shielding",
    ] = key(TYPE, "choice")


class SchoolClosure(Policy):
    """Pupils of some ages stay home. Teachers do too, where all ages are sent home."""

    type: Literal["school_closure"] = key(TYPE, "choice")
    min_age: int = key("Youngest age sent home: 0, 5, 10 or 15", "years", default=0)
    max_age: int = key("Oldest age sent home: 4, 9, 14 or 19", "years", default=19)

    @model_validator(mode="after")
    def _whole_age_groups(self) -> Self:
        for name, allowed in (("min_age", (0, 5, 10, 15)), ("max_age", (4, 9, 14, 19))):
            if getattr(self, name) not in allowed:
                raise ValueError(f"{name} ({getattr(self, name)}) must be one of {allowed}")
        require_order(self, "min_age", "max_age")
        return self


class IndustryClosure(Policy):
    """Workplaces of some industries close. It needs economy.model = "industries"."""

    type: Literal["industry_closure"] = key(TYPE, "choice")
    industries: tuple[str, ...] = key(
        'Names as in results.by_industry, or "all"; education and health never close so',
        "industries",
        default=("all",),
        min_length=1,
    )
    keep_essential: bool = key(
        "Essential work and work from home go on; if false, all work stops", "switch", default=True
    )

    def among(self, scenario: Any) -> list[bool]:
        """For each of a scenario's industries, whether it is to close."""
        if not scenario.has_industries:
            raise ValueError(
                'industry_closure needs economy.model = "industries". A file gets it from a '
                'country, as with extends = "germany".'
            )
        table = table_from(scenario.industries.table)
        closable = [n for n, s in zip(table.names, table.sector, strict=True) if s not in "PQ"]
        for name in self.industries:
            if name in table.names and name not in closable:
                raise ValueError(f"industries: {name} cannot close. Schools have school_closure")
            if name not in ("all", *closable):
                match = nearest(name, closable)
                hint = f"Did you mean {match}?" if match else f"They are {', '.join(closable)}."
                raise ValueError(f"industries: {name!r} is not an industry. {hint}")
        chosen = closable if "all" in self.industries else self.industries
        return [name in chosen for name in table.names]


class Masks(Policy):
    """Masks or hygiene make those who comply less infectious at some kinds of place."""

    type: Literal["masks"] = key(TYPE, "choice")
    places: tuple[Place, ...] = key(
        "Among work, venue, park, hospital, school, retirement_home and home",
        "kinds of place",
        default=("work", "venue", "school", "retirement_home"),
        min_length=1,
    )
    effect: Share = key("Infections prevented there; the default is an assumption", default=0.3)


class GuestCap(Policy):
    """Facilities turn guests away once they hold so many."""

    type: Literal["guest_cap"] = key(TYPE, "choice")
    places: tuple[Literal["venue", "park"], ...] = key(
        "Commercial (venue) or non-commercial (park) facilities",
        "kinds of place",
        default=("venue",),
        min_length=1,
    )
    max_guests: int = key("Most guests at once", "agents", default=8, ge=0, le=1_000_000)


class GatheringLimit(Policy):
    """Larger groups do not meet, at venues or in private."""

    type: Literal["gathering_limit"] = key(TYPE, "choice")
    max_people: int = key("Most people who may meet", "people", default=10, ge=1, le=1_000_000)


class Containment(Section):
    """What the policies do at full strength (section 4)."""

    hospital_hygiene: Share = key("Multiplies the infection probability in hospitals", "factor")
    quarantine_phases: Phases = key("Isolation of a case's household or colleagues", "phases")
    distancing_home_preference: float = key(
        "Multiplies the wish to stay at home under social distancing", "factor", ge=1, le=1_000
    )
    distancing_contacts: Share = key("Multiplies contacts under social distancing", "factor")
    gathering_size: Positive = key("Half of all leisure contacts are in larger groups", "people")
    essential_errands: Share = key("Errands that go on under an order to stay at home")
    travel_effect: Share = key("Imported infections that travel restrictions prevent")
    shielding_effect: Share = key("Infections within care homes that shielding prevents")
    compliance: Share = key(
        "People who obey isolation, quarantine, contact bans, orders to stay at home, "
        "distancing and masks; "
        "always the same people"
    )
