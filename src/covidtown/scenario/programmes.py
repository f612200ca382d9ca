"""Policies that hand something out: tests, vaccines and money.

Their defaults are illustrations, not findings of the paper.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import chain, repeat, takewhile
from operator import lt, or_
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from covidtown.scenario.fields import (
    MAX_DAYS,
    MONEY,
    Amount,
    Days,
    Per100k,
    Positive,
    Section,
    Share,
    key,
)
from covidtown.scenario.groups import GROUP_HELP, Group
from covidtown.scenario.policies import TYPE, Policy
from covidtown.scenario.town_keys import SharesByAge

_ONE_OR_SEVERAL = Discriminator(
    lambda value: "several" if isinstance(value, list | tuple) else "one"
)

Period = Annotated[Days, Field(ge=1)]
Gaps = Annotated[
    Annotated[Period, Tag("one")]
    | Annotated[tuple[Period, ...], Field(min_length=1, max_length=9), Tag("several")],
    _ONE_OR_SEVERAL,
]
Uptake = Annotated[
    Annotated[Share, Tag("one")] | Annotated[SharesByAge, Tag("several")],
    _ONE_OR_SEVERAL,
]
ByWeek = Annotated[tuple[Share, ...], Field(min_length=1, max_length=MAX_DAYS // 7 + 1)]
ByDose = Annotated[tuple[Share, ...], Field(min_length=1, max_length=10)]
MAX_GROUPS = 254  # a group's number is one byte
DAILY_SUPPLY = ("doses_per_100k", "doses", "days_between")  # the keys that `first_doses` replaces
_GAPS = "Least time between a person's doses; or a list, from the gap before the second dose on"


class _Tests(Policy):
    tests_per_100k: Per100k = key("Daily capacity", "per 100,000", default=200.0)
    sensitivity: Share = key("Chance that an infectious person tests positive", default=0.9)
    delay: Days = key("From the test until the result", "days", default=1)


class Testing(_Tests):
    """Tests for those with symptoms that are too slight to be detected anyway."""

    type: Literal["testing"] = key(TYPE, "choice")
    symptom_threshold: Share = key(
        "Severity from which a case has symptoms", "severity", default=0.3
    )
    other_illness_per_100k: Per100k = key(
        "People a day who ask for a test with another illness", "per 100,000", default=50.0
    )


class Screening(_Tests):
    """Tests for the members of a group in turn, with or without symptoms."""

    type: Literal["screening"] = key(TYPE, "choice")
    group: Group = key(f"Who is tested: {GROUP_HELP}", "group", default="everyone")


class Tracing(Policy):
    """Quarantine for the people whom a detected case has met."""

    type: Literal["tracing"] = key(TYPE, "choice")
    coverage: Share = key("Contacts that are found", default=0.5)
    delay: int = key("Waited beyond the morning after detection", "days", default=1, ge=0, le=30)
    days_back: int = key(
        "Days that are traced before a case's symptoms, or its detection if that is earlier. "
        "With the paper's contacts, always before detection",
        "days",
        default=2,
        ge=0,
        le=30,
    )
    cases_per_100k: Per100k | None = key(
        "Cases that tracers can follow up in a day; beyond them, the coverage falls in proportion",
        "per 100,000",
        default=None,
    )
    quarantine_days: Period = key("Quarantine of a contact", "days", default=14)


class _Doses(Policy):
    doses_per_100k: Per100k = key("Daily supply", "per 100,000", default=500.0)
    priority: tuple[Group, ...] = key(
        f"Who is offered a dose, in order; each {GROUP_HELP}",
        "groups",
        default=("retirement_home", "age 80+", "health_care", "age 60+", "age 20+"),
        min_length=1,
        max_length=MAX_GROUPS,
    )
    uptake: Uptake = key("People who accept, in all or by age group; always the same", default=0.8)


class Vaccination(_Doses):
    """A daily supply of doses, of which further ones that are due come first; or a real rollout.

    A rollout gives each dose in one order: the willing by priority, other willing, and the rest.
    """

    type: Literal["vaccination"] = key(TYPE, "choice")
    doses: int = key("Doses for each person", "doses", default=2, ge=1, le=10)
    days_between: Gaps = key(_GAPS, "days", default=21)
    first_doses: ByWeek | None = key(
        "A rollout, in place of the daily supply: all who have had a dose by the end of each week "
        "in force",
        "share of all people",
        default=None,
    )
    second_doses: ByWeek | None = key("Those who have had two", "share of all people", default=None)
    third_doses: ByWeek | None = key("And three", "share of all people", default=None)
    out_of_turn: Share = key(
        "A rollout's doses that go to willing adults by lot, as for their health or job",
        default=0.0,
    )

    @property
    def rollout(self) -> list[tuple[float, ...]]:
        """By dose. It is empty for a daily supply."""
        return list(takewhile(bool, (self.first_doses, self.second_doses, self.third_doses)))  # type: ignore[arg-type]

    @model_validator(mode="after")
    def _doses_add_up(self) -> Self:
        for dose, earlier in (("second", "first"), ("third", "second")):
            if getattr(self, f"{dose}_doses") and not getattr(self, f"{earlier}_doses"):
                raise ValueError(f"{dose}_doses needs {earlier}_doses")
        before: tuple[float, ...] = (1.0,)
        for name, weeks in zip(("first", "second", "third"), self.rollout, strict=False):
            if list(weeks) != sorted(weeks):
                raise ValueError(f"{name}_doses is a running total, and must not fall")
            if any(x > y for x, y in zip(weeks, chain(before, repeat(before[-1])), strict=False)):
                raise ValueError(f"{name}_doses must not pass those of the dose before")
            before = weeks
        return self


class Booster(_Doses):
    """Further doses for those who have had one. It gives nobody a first dose."""

    type: Literal["booster"] = key(TYPE, "choice")
    doses: int = key(
        "Doses for each person, earlier ones included", "doses", default=3, ge=2, le=10
    )
    days_between: Gaps = key(_GAPS, "days", default=180)


class Efficacy(Section):
    """As studies measure it: the fall in risk against the unvaccinated, after one dose, two, ...

    A share is protected against infection wholly, and the others not at all.
    """

    infection: ByDose = key("Against infection, when the dose takes effect")
    severe_illness: ByDose = key("Against severe illness, prevented infections included")
    transmission: ByDose = key("Of those who are infected anyway, the fall in infectiousness")
    waned_infection: ByDose = key("What is left of the first in the end")
    waned_severe_illness: ByDose = key("What is left of the second")
    waned_transmission: ByDose = key("What is left of the third")

    @model_validator(mode="after")
    def _severe_illness_needs_an_infection(self) -> Self:
        if len({len(values) for _, values in self}) > 1:
            raise ValueError("each key needs a value for as many doses as the others")
        for when in ("", "waned_"):
            pairs = (getattr(self, f"{when}{name}") for name in ("severe_illness", "infection"))
            if any(map(lt, *pairs)):
                raise ValueError(f"{when}severe_illness must be at least {when}infection")
        return self


class Vaccine(Section):
    """What a vaccine does. `efficacy` takes the place of both lists and of `protection_days`."""

    against_infection: tuple[Share, ...] = key(
        "Exposures that fail after one dose, after two, ...", min_length=1, max_length=10
    )
    against_severe_illness: tuple[Share, ...] = key(
        "Hospital cases prevented among the infected after one dose, after two, ...",
        min_length=1,
        max_length=10,
    )
    days_to_effect: Days = key("From a dose until it protects", "days")
    protection_days: Period | None = key("Mean time until protection is lost, or none", "days")
    waning_days: Positive = key("With efficacy: the time in which 63% of its fall happens", "days")
    efficacy: Efficacy | None = None

    @model_validator(mode="after")
    def _one_value_a_dose(self) -> Self:
        if len(self.against_infection) != len(self.against_severe_illness):
            raise ValueError("against_infection and against_severe_illness differ in length")
        return self


class ShortTimeWork(Policy):
    """A firm that would fire keeps the worker, whom the government pays until they are needed."""

    type: Literal["short_time_work"] = key(TYPE, "choice")
    benefit: Share = key("Paid to those on short time", "share of net wage", default=0.6)


class FirmGrants(Policy):
    """Each weekday, firms that a policy has closed get a grant that counts as revenue."""

    type: Literal["firm_grants"] = key(TYPE, "choice")
    share: float = key(
        "Size of the grant",
        "share of the profit expected on the staff's wages",
        default=0.75,
        ge=0,
        le=100,
    )


class Transfers(Policy):
    """A payment to each member of a group on the first day, and at intervals after it."""

    type: Literal["transfers"] = key(TYPE, "choice")
    amount: Amount = key("Paid to each", MONEY, default=3.0)
    group: Group = key(f"Who is paid: {GROUP_HELP}", "group", default="everyone")
    every_days: Period = key("Least time between payments, also across spells", "days", default=30)


class HigherBenefits(Policy):
    """A top-up on each weekday's benefits."""

    type: Literal["higher_benefits"] = key(TYPE, "choice")
    unemployment: Amount = key("Rise of the unemployment benefit", "share of it", default=0.25)
    family: Amount = key("Rise of the family benefit", "share of it", default=0.0)
    pension: Amount = key("Rise of the pension", "share of it", default=0.0)


class ReliefPackage(Policy):
    """A sum of a given size, paid out evenly. It acts where economy.model is "industries"."""

    type: Literal["relief_package"] = key(TYPE, "choice")
    size: Share = key("Paid while it is in force", "share of normal GDP", default=0.03)
    to_firms: Share = key("The part for firms; the rest goes to everyone alike", default=0.6)


class GovernmentPurchase(Policy):
    """The government buys more or fewer goods than its fiscal rule says.

    Of two such policies the larger change holds, and a rise before an equal cut.
    """

    type: Literal["government_purchase"] = key(TYPE, "choice")
    factor: float = key("Multiplies the purchase", "factor", default=1.1, ge=0, le=100)


def _types_below(parent: type[Policy]) -> Iterator[type[Policy]]:
    for child in parent.__subclasses__():
        yield from _types_below(child) if child.__subclasses__() else [child]


if TYPE_CHECKING:
    AnyPolicy = Policy
else:
    AnyPolicy = Annotated[reduce(or_, _types_below(Policy)), Field(discriminator="type")]
