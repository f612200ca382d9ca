"""Folds the policies in force on a day into one small set of rules (section 4).

No policy edits a parameter, so policies that overlap, end or repeat need no special care.
"""

import math
from collections.abc import Iterable
from typing import Any, Self

from covidtown.model.declare import Lookup
from covidtown.model.policy.closures import closures
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import (
    PERSONAL,
    GatheringLimit,
    GuestCap,
    Masks,
    Measure,
    Policy,
    SchoolClosure,
)
from covidtown.scenario.programmes import (
    FirmGrants,
    GovernmentPurchase,
    ReliefPackage,
    ShortTimeWork,
    Tracing,
)
from covidtown.scenario.town_keys import FIRST_ADULT_AGE, YEARS_PER_GROUP
from covidtown.town.layout import Kind

_KINDS = {"work": (Kind.FACTORY, Kind.OFFICE), "home": (Kind.HOUSEHOLD,)}
_IMPLIES = {"stay_at_home": "contact_ban", "care_home_shielding": "visiting_ban"}


class Rules(Lookup):
    """The strength of each policy, from 0 to 1, unless a comment says otherwise."""

    hospital_hygiene: float = 0.0
    case_isolation: float = 0.0
    household_isolation: float = 0.0
    workplace_isolation: float = 0.0
    school_closure: tuple[float, ...] = (0.0,) * FIRST_ADULT_AGE  # by age group
    school_holidays: float = 0.0  # share of schools
    leisure_closure: float = 0.0
    factory_closure: float = 0.0
    social_distancing: float = 0.0
    contact_ban: float = 0.0
    visiting_ban: float = 0.0
    telework: float = 0.0
    stay_at_home: float = 0.0
    travel_restrictions: float = 0.0
    care_home_shielding: float = 0.0
    gathering_limit: float = 0.0  # contacts at venues and gatherings that are prevented
    masks: tuple[float, ...] = (0.0,) * len(Kind)  # infections prevented, by kind of place
    venue_capacity: float = 0.0  # guests
    park_capacity: float = 0.0
    tracing: bool = False
    zero_deficit: bool = False
    purchase_factor: float = 1.0
    short_time_work: float = 0.0  # share of firms
    firm_grants: bool = False
    # Where there are industries:
    closed_venues: tuple[float, ...] = ()  # by industry, as the next two
    closed_factories: tuple[float, ...] = ()
    closed_offices: tuple[float, ...] = ()
    shop_closure: float = 0.0  # share of errands that have nowhere to go
    short_time_benefit: float = 0.0
    grant_share: float = 0.0
    relief_to_firms: float = 0.0  # share of normal GDP, as the next
    relief_to_people: float = 0.0

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """None hold until the government decides. So the set-up day has the fixed purchase."""
        return cls(**closures(scenario, []))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rules) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(tuple(self.__getstate__().values()))


def fold(scenario: Scenario, policies: Iterable[Policy], holidays: float = 0.0) -> Rules:
    """Where policies of one type overlap, the stricter holds. Their order does not matter.

    Of purchases the largest change holds, and a rise before an equal cut.
    """
    leisure = scenario.leisure
    room = {
        "venue": leisure.commercial_capacity * leisure.maximum_occupancy,
        "park": leisure.non_commercial_capacity * leisure.maximum_occupancy,
    }
    rules: dict[str, Any] = {f"{place}_capacity": guests for place, guests in room.items()}
    schools, masks, purchases = [0.0] * FIRST_ADULT_AGE, [0.0] * len(Kind), [0.0]
    policies = list(policies)
    for policy in policies:
        strength = policy.level
        match policy:
            case Measure() | ShortTimeWork():
                strength *= scenario.containment.compliance if policy.type in PERSONAL else 1
                rules[policy.type] = max(strength, rules.get(policy.type, 0.0))
            case SchoolClosure():
                for age in range(policy.min_age, policy.max_age, YEARS_PER_GROUP):
                    schools[age // YEARS_PER_GROUP] = max(schools[age // YEARS_PER_GROUP], strength)
            case Masks():
                for place in policy.places:
                    for kind in _KINDS.get(place) or (Kind[place.upper()],):
                        masks[kind] = max(masks[kind], strength * policy.effect)
            case GuestCap():
                for place in policy.places:
                    cap = (1 - strength) * room[place] + strength * policy.max_guests
                    rules[f"{place}_capacity"] = min(rules[f"{place}_capacity"], cap)
            case GatheringLimit():
                larger = 1 / (1 + policy.max_people / scenario.containment.gathering_size)
                rules[policy.type] = max(strength * larger, rules.get(policy.type, 0.0))
            case GovernmentPurchase():
                purchases.append(strength * (policy.factor - 1))
            case Tracing() | FirmGrants():
                rules[policy.type] = strength > 0 or rules.get(policy.type, False)
    rules |= closures(scenario, policies)
    benefits = [each.benefit for each in policies if isinstance(each, ShortTimeWork)]
    grants = [each.level * each.share for each in policies if isinstance(each, FirmGrants)]
    rules |= {"short_time_benefit": max(benefits, default=0.0), "grant_share": math.fsum(grants)}
    packages = [(x.level * x.size, x.to_firms) for x in policies if isinstance(x, ReliefPackage)]
    rules["relief_to_firms"] = math.fsum(size * part for size, part in packages)
    rules["relief_to_people"] = math.fsum(size * (1 - part) for size, part in packages)
    for rule, implied in _IMPLIES.items():
        rules[implied] = max(rules.get(rule, 0.0), rules.get(implied, 0.0))
    return Rules(
        zero_deficit=scenario.economy.fiscal_policy == "zero_deficit",
        school_closure=tuple(closed * (1 - holidays) for closed in schools),
        school_holidays=holidays,
        masks=tuple(masks),
        purchase_factor=1 + max(purchases, key=lambda change: (round(abs(change), 12), change)),
        **rules,
    )
