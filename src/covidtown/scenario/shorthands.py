"""Keys that stand for others: `end`, `policies_of`, `pathogen` and `strategy`."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from covidtown.data.countries.figures import find_country, lookup
from covidtown.data.countries.history import Steps, recorded_policies
from covidtown.data.countries.passes import policies_with_passes
from covidtown.errors import InputError
from covidtown.scenario.checking import UNSET
from covidtown.scenario.dated import as_date
from covidtown.scenario.draft import Draft
from covidtown.scenario.fields import MAX_DAYS
from covidtown.scenario.pathogens import keys_of, read_pathogen
from covidtown.scenario.policies import SUPPORT
from covidtown.scenario.programmes import DAILY_SUPPLY
from covidtown.scenario.strategies import policies_in


def resolve_end(draft: Draft) -> None:
    """Of `end` and `days`, the one that was set later holds."""
    if (given := draft.values.pop("end", UNSET)) in (UNSET, None):
        return
    if (end := as_date(given)) is None:
        raise draft.error(("end",), f"expected a date such as 2021-12-31, not {given!r:.80}")
    if (start := as_date(draft.values["start"])) and draft.is_set_after(("end",), ("days",)):
        if not 1 <= (days := (end - start).days) <= MAX_DAYS:
            raise draft.error(("end",), f"must be 1 to {MAX_DAYS:,} days after {start}, not {end}")
        draft.override("days", days, draft.origin(("end",)))


def borrow_policies(draft: Draft, layer: Mapping[str, Any], label: str) -> dict[str, Any]:
    """Lay a country's record in place of the inherited measures. Returns the rest of the layer."""
    rest = dict(layer)
    if (name := rest.pop("policies_of", UNSET)) in (UNSET, None):
        return rest
    try:
        history = recorded_policies(find_country(name))
    except InputError as error:
        raise InputError(f"{label}: policies_of: {error}") from None
    inherited = draft.values.get("policies")
    for own, policy in list(inherited.items() if isinstance(inherited, dict) else ()):
        if not (isinstance(policy, dict) and policy.get("type", own) in SUPPORT):
            draft.take_back(("policies", own))
    start = as_date(rest.get("start", draft.values["start"]))
    has_shops = draft.values["economy"]["model"] == "industries"
    policies = {
        kind: as_policy(steps, start)
        for kind, steps in policies_with_passes(history).items()
        if kind not in SUPPORT and (has_shops or kind != "shop_closure")
    }
    draft.merge({"policies": policies}, f"{label} (policies_of)")
    return rest


def take_pathogen(draft: Draft, layer: Mapping[str, Any], label: str) -> dict[str, Any]:
    """Lay a pathogen's keys and ranges over the inherited ones. Returns the rest of the layer."""
    rest = dict(layer)
    if (source := rest.pop("pathogen", UNSET)) in (UNSET, None):
        return rest
    town = rest.get("town") if isinstance(rest.get("town"), dict) else {}
    code = rest.get("town.country", town.get("country", draft.values["town"].get("country")))  # type: ignore[union-attr]
    try:
        keys = keys_of(read_pathogen(source), (lookup(str(code)) or find_country("DEU")).latitude)
    except InputError as error:
        raise InputError(f"{label}: pathogen: {error}") from None
    values = {name: value for name, (value, _) in keys.items()}
    ranges = {name: ends for name, (_, ends) in keys.items() if ends}
    draft.override_all(values | {"uncertainty": ranges}, f"{label} ({source})")
    return rest


def follow_strategy(draft: Draft, layer: Mapping[str, Any], label: str) -> None:
    """Lay a strategy's policies in place of those of the inherited strategy."""
    if "strategy" not in layer:
        return
    for name in policies_in(draft.values["strategy"]).keys() & draft.values.get("policies", {}):
        draft.take_back(("policies", name))
    draft.merge({"policies": policies_in(layer["strategy"])}, f"{label} (strategy)")


def as_policy(steps: Steps, start: dt.date | None) -> dict[str, Any]:
    """One that began before day 0 has its start, or a later `shift_policies` would lift it."""
    first = {"start": min(steps)} if start and min(steps) < start else {}
    return first | {"strength": {str(date): each for date, each in steps.items()}}


def replace_rollouts(draft: Draft, label: str) -> None:
    """A layer that gives a daily supply of doses means a campaign of its own, not the real one."""
    for path in draft.keys_set_by(label):
        if len(path) == 3 and path[0] == "policies" and path[2] in DAILY_SUPPLY:
            weekly = (*path[:2], "first_doses")
            is_inherited = weekly in draft.keys_set and draft.origin(weekly) != label
            if is_inherited and draft.values["policies"][path[1]].get("first_doses"):
                draft.take_back(path[:2], but_for=label)
