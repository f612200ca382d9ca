"""Which share of each industry's workplaces the policies in force close."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from covidtown.scenario.industries import PUBLIC, VENUES, inessential_shares, staff_shares, table_of
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import IndustryClosure, Policy


def closures(scenario: Scenario, policies: Sequence[Policy]) -> dict[str, Any]:
    """The rules on closed workplaces, where there are industries."""
    if not scenario.has_industries:
        return {"shop_closure": 0.0}
    table = table_of(scenario)
    staff, inessential = staff_shares(table), inessential_shares(table)
    venues, factories, offices = np.zeros((3, len(table.names)))
    for policy in policies:
        if policy.type == "leisure_closure":
            venues = np.maximum(venues, policy.level)
        elif policy.type == "factory_closure":
            factories = np.maximum(factories, policy.level * inessential)
        elif policy.type == "shop_closure":
            is_trade = np.array(table.sector) == "G"
            factories = np.maximum(factories, policy.level * inessential * is_trade)
        elif isinstance(policy, IndustryClosure):
            strength = policy.level * np.array(policy.among(scenario))
            venues = np.maximum(venues, strength)
            factories = np.maximum(
                factories, strength * (inessential if policy.keep_essential else 1)
            )
            offices = np.maximum(offices, strength * (not policy.keep_essential))
    shops = table.households * table.on_site * ~np.isin(table.sector, VENUES + PUBLIC)
    return {
        "closed_venues": tuple(venues),
        "closed_factories": tuple(factories),
        "closed_offices": tuple(offices),
        "leisure_closure": _mean(venues, staff["service"]),
        "shop_closure": _mean(factories, shops),
    }


def _mean(shares: np.ndarray, weights: np.ndarray) -> float:
    return float((shares * weights).sum() / (weights.sum() or 1))
