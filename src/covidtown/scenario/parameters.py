"""A scenario: everything that the user asks of one simulated town."""

import datetime as dt
import re
from collections.abc import Callable
from typing import Any, Literal, Self

from pydantic import PrivateAttr, model_validator

from covidtown.scenario.dated import NEVER, by_day, steps_of, with_onsets_moved
from covidtown.scenario.economy_keys import Economy
from covidtown.scenario.fields import MAX_DAYS, Section, key
from covidtown.scenario.groups import age_groups_of
from covidtown.scenario.illness_keys import Disease, Hospital, Illness, Reporting
from covidtown.scenario.industry_keys import Abroad, Industries
from covidtown.scenario.life_keys import Behaviour, Contacts
from covidtown.scenario.origin import TownOrigin
from covidtown.scenario.policies import SUPPORT, Containment, IndustryClosure, Policy
from covidtown.scenario.programmes import AnyPolicy, Vaccine
from covidtown.scenario.shared import is_shared
from covidtown.scenario.town_keys import Leisure, Town
from covidtown.scenario.virus_keys import MAX_VARIANTS, Variant, Virus


class Recording(Section):
    """Further tables for each run. They cost time, and do not change the run."""

    who_pays: bool = key("Keep who pays, by age, role, household and income", "switch")
    transmission: bool = key("Keep reproduction numbers and who infects whom", "switch")


class Observed(Section):
    """What really happened, for reports to draw beside the runs. It does not change a run."""

    source: str | None = key("Where the figures are from, or none", "text", max_length=1_000)
    dates: tuple[dt.date, ...] = key("The days on which weeks end, as `calibrate` notes", "dates")
    total_deaths: tuple[float, ...] = key("Deaths reported in the region since the first", "people")
    quarterly_gdp: tuple[float, ...] = key(
        "Real GDP in each quarter from that of day 0 on, against the quarter before that",
        "percent",
    )
    inputs_until: dt.date | None = key(
        "The last day of the real policies, or none; a longer run gets a warning", "date"
    )

    @property
    def source_of_gdp(self) -> str:
        """`source` without its sentence on deaths, for when other deaths take their place."""
        sentences = re.split(r"(?<=\.) (?=[A-Z])", self.source or "")
        kept = [each for each in sentences if not each.startswith("Deaths")]
        return " ".join(kept) if self.quarterly_gdp or not self.dates else ""

    @model_validator(mode="after")
    def _a_total_for_each_date(self) -> Self:
        if len(self.dates) != len(self.total_deaths):
            raise ValueError(f"total_deaths needs {len(self.dates)} values, as dates has")
        if list(self.dates) != sorted(set(self.dates)):
            raise ValueError("dates must rise")
        return self


class Scenario(Section):
    """A frozen, checked set of parameters and policies. Make one with `load_scenario`."""

    name: str = key("Labels the scenario's results", "text", min_length=1, max_length=200)
    start: dt.date = key(
        "Date of day 0, the set-up day", "date", ge=dt.date(1900, 1, 1), le=dt.date(2200, 1, 1)
    )
    days: int = key("Days to simulate after day 0", "days", ge=1, le=MAX_DAYS)
    shift_policies: int = key(
        "Moves every policy's dates; a negative number is earlier",
        "days",
        ge=-MAX_DAYS,
        le=MAX_DAYS,
    )
    shift_onsets: int = key(
        "Moves each tightening, and leaves each easing, doses and relief where they are",
        "days",
        ge=-MAX_DAYS,
        le=MAX_DAYS,
    )
    strategy: Literal["none", "mitigation", "school-closures", "suppression", "elimination"] = key(
        "A set of triggered policies. Setting it replaces those of the last one", "choice"
    )
    notes: tuple[str, ...] = key(
        'Warnings for every report; one that opens with "KEY: " goes once that key is set', "texts"
    )
    town: Town
    leisure: Leisure
    contacts: Contacts
    behaviour: Behaviour
    disease: Disease
    illness: Illness
    hospital: Hospital
    reporting: Reporting
    economy: Economy
    industries: Industries
    abroad: Abroad
    containment: Containment
    virus: Virus
    vaccine: Vaccine
    record: Recording
    observed: Observed
    variants: dict[str, Variant] = key(
        "Variants by name", "tables", default_factory=dict, max_length=MAX_VARIANTS
    )
    policies: dict[str, AnyPolicy] = key("Policies by name", "tables", default_factory=dict)
    uncertainty: dict[str, tuple[int | float | dt.date | str, ...]] = key(
        'Ranges by dotted key, as [LOW, HIGH] or [LOW, HIGH, "log"]. Each seed draws from them',
        "table",
        default_factory=dict,
    )
    posterior: dict[str, tuple[bool | int | float | dt.date | str | None, ...]] = key(
        "A calibration's joint draws by dotted key. Of n draws, a seed takes number seed mod n",
        "table",
        default_factory=dict,
    )

    _policy_function: Callable[[Any], Any] | None = PrivateAttr(None)
    _town_origin: TownOrigin = PrivateAttr(TownOrigin())

    @property
    def policy_function(self) -> Callable[[Any], Any] | None:
        """The function given as `load_scenario(..., policy=)`, if any."""
        return self._policy_function

    @property
    def end(self) -> dt.date:
        """The last day."""
        return self.start + dt.timedelta(self.days)

    @property
    def has_pathogen(self) -> bool:
        """Whether the illness is described as a pathogen's file does, and not as COVID-19 was."""
        return self.illness.generation_time is not None

    @property
    def has_diaries(self) -> bool:
        return self.contacts.model == "diaries"

    @property
    def has_industries(self) -> bool:
        """Whether the economy is a production network, and so has a GDP."""
        return self.economy.model == "industries"

    @property
    def detection_rates(self) -> list[float]:
        """The share of infections that is detected on each day, up to its last change."""
        rate, otherwise = self.disease.detection_rate, 1 - self.disease.detection_threshold
        return by_day(otherwise if rate is None else rate, self.start, otherwise)

    @property
    def confirmation_days(self) -> float:
        """The mean time from a case's symptoms to its detection."""
        keys = self.reporting
        return keys.case_delay * keys.until_confirmed if self.illness.model == "varied" else 0.0

    def day_of(self, when: int | dt.date) -> int:
        """The number of a day that may be given as a date."""
        return (when - self.start).days if isinstance(when, dt.date) else when

    def days_in_force(self, policy: Policy) -> range:
        """The simulated days on which a policy holds."""
        if not policy.enabled:
            return range(0)
        shift = self.shift_policies
        last = self.days if policy.end is None else min(self.day_of(policy.end) + shift, self.days)
        return range(max(self.day_of(policy.start) + shift + self.onset_of(policy), 0), last + 1)

    def onset_of(self, policy: Policy) -> int:
        """The days by which its tightenings move, beyond `shift_policies`."""
        return 0 if policy.type in SUPPORT else self.shift_onsets

    @property
    def is_fitted(self) -> bool:
        """To its own place's data, and not only in what all countries share."""
        return len(self.shared_draws) < len(self.posterior)

    @property
    def shared_draws(self) -> dict[str, tuple[Any, ...]]:
        """That part of the posterior which all countries share."""
        pooled = self.virus.proportional  # the mark of any-country
        return {key: draws for key, draws in self.posterior.items() if is_shared(key, pooled)}

    def strengths_of(self, policy: Policy) -> list[tuple[range, float]]:
        """Those days in stretches of one strength, without the stretches where that is 0."""
        days, steps = self.days_in_force(policy), steps_of(policy.strength, self.start, 0.0)
        if onset := self.onset_of(policy):
            last = NEVER if policy.end is None else self.day_of(policy.end)
            steps = with_onsets_moved(steps, self.day_of(policy.start), last, onset)
        edges = [min(max(day + self.shift_policies, days.start), days.stop) for day in steps]
        stretches = zip(map(range, edges, [*edges[1:], days.stop]), steps.values(), strict=True)
        return [(stretch, strength) for stretch, strength in stretches if stretch and strength]

    @model_validator(mode="after")
    def _mechanisms_fit(self) -> Self:
        if self.behaviour.enabled and not self.has_diaries:
            raise ValueError('behaviour.enabled needs contacts.model = "diaries"')
        if self.has_pathogen and not (self.has_diaries and self.illness.model == "varied"):
            raise ValueError(
                'illness.generation_time needs illness.model = "varied" and contacts.model = '
                '"diaries", as in a country'
            )
        if self.has_industries and not self.has_diaries:
            raise ValueError(
                'economy.model = "industries" needs contacts.model = "diaries", as in covid-2020'
            )
        return self

    @model_validator(mode="after")
    def _closed_industries_exist(self) -> Self:
        for name, policy in self.policies.items():
            if isinstance(policy, IndustryClosure) and policy.enabled:
                try:
                    policy.among(self)
                except ValueError as error:
                    raise ValueError(f"policies.{name}: {error}") from None
        return self

    @model_validator(mode="after")
    def _groups_follow_the_ages(self) -> Self:
        for name, policy in self.policies.items():
            for group in (getattr(policy, "group", ""), *getattr(policy, "priority", ())):
                try:
                    age_groups_of(group, self.town.age_groups)
                except ValueError as error:
                    raise ValueError(f"policies.{name}: {error}") from None
        return self

    @model_validator(mode="after")
    def _first_cases_fit(self) -> Self:
        if self.disease.initially_infected + self.virus.initially_immune > 1:
            raise ValueError(
                "disease.initially_infected and virus.initially_immune add up to over 1"
            )
        return self

    @model_validator(mode="after")
    def _policies_end_after_they_start(self) -> Self:
        for name, policy in self.policies.items():
            if policy.end is not None and self.day_of(policy.end) < self.day_of(policy.start):
                raise ValueError(
                    f"policies.{name}.end ({policy.end}) is before "
                    f"policies.{name}.start ({policy.start})"
                )
        return self
