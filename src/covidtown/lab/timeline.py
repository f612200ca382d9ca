"""The controls for a scenario's policies: a bar on the calendar for each."""

import datetime as dt
from functools import partial
from itertools import compress
from typing import Any

import streamlit as st

from covidtown.charts.in_force import date_of
from covidtown.errors import InputError
from covidtown.lab.controls import bind, choice
from covidtown.lab.limits import MAX_POLICIES
from covidtown.lab.plan import POLICY_TYPES, Key, Plan
from covidtown.lab.settings import SHIFTS, Setting, number, switch
from covidtown.lab.text import literal, words
from covidtown.scenario.dated import ALWAYS
from covidtown.scenario.industries import table_of
from covidtown.scenario.keys import unit_of
from covidtown.scenario.policies import IndustryClosure, Policy, Trigger
from covidtown.scenario.showing import spell

LABELS = {
    "hospital_hygiene": "Hygiene in hospitals",
    "case_isolation": "Isolate detected cases",
    "household_isolation": "Isolate cases' households",
    "workplace_isolation": "Isolate cases' colleagues",
    "school_closure": "Close schools",
    "leisure_closure": "Close leisure venues",
    "industry_closure": "Close industries, such as restaurants",
    "factory_closure": "Close factories",
    "shop_closure": "Close shops",
    "contact_ban": "Ban meeting friends",
    "visiting_ban": "Ban care home visits",
    "telework": "Work from home",
    "stay_at_home": "Order people to stay at home",
    "travel_restrictions": "Restrict travel",
    "care_home_shielding": "Shield care homes",
    "gathering_limit": "Limit gatherings",
    "booster": "Booster doses",
    "guest_cap": "Limit guests at venues",
    "testing": "Test people with symptoms",
    "screening": "Test people in turn",
    "tracing": "Trace contacts",
    "short_time_work": "Short-time work",
    "firm_grants": "Grants to closed firms",
    "relief_package": "Relief package",
    "transfers": "Cash payments",
}
_INDUSTRIES = {"all": "All industries", "hospitality": "Restaurants and hotels"}
_STRENGTH = Setting("strength", "Strength (% of full)", 10, per=100)
_SIGNALS = {
    "incidence": ("weekly cases per 100,000", 1),
    "icu_load": ("% of intensive care", 100),
    "patients": ("patients per 100,000", 1),
}
_NO_LIMIT = 1e6  # the scenario's own check names the real one


def label_of(kind: str) -> str:
    return LABELS.get(kind, words(kind))


def show_policies(plan: Plan) -> None:
    for shift in SHIFTS:
        number(plan, shift)
    choice(
        st.container(key="add-policy").selectbox,
        "Add a policy",
        sorted(POLICY_TYPES, key=label_of),
        bind(plan, "new policy", lambda: None, plan.add_policy),
        format_func=label_of,
        placeholder="Add a policy: restaurants, masks, relief…",
        disabled=len(plan.policies) >= MAX_POLICIES,
        label_visibility="collapsed",
    )
    st.caption("Drag a bar's ends. The shade beneath it is the policy's strength on each day.")
    for name in dict.fromkeys([*reversed(plan.added), *plan.policies]):
        with st.container(gap=None, key=f"policy-{name}" if name.isidentifier() else None):
            _policy(plan, name)


def _policy(plan: Plan, name: str) -> None:
    at, policy = ("policies", name), plan.policies[name]
    label = label_of(policy.type) + ("" if name == policy.type else f" {literal(name)}")
    with st.container(horizontal=True, vertical_alignment="center"):
        is_on = switch(plan, (*at, "enabled"), label, width="stretch")
        more = st.popover("More", type="tertiary", key=f"more:{name}", on_change="rerun")
        if more.open:  # a country's policies have well over a hundred controls
            with more:
                _details(plan, name, policy)
    if not is_on:
        return
    if isinstance(policy, IndustryClosure) and plan.base.has_industries:
        _industries(plan, at)
    _dates(plan, name, label)
    st.html(_shade(plan, name))
    if policy.trigger:
        _keep_trigger(plan, (*at, "trigger"))


def _calendar(plan: Plan) -> tuple[dt.date, dt.date]:
    return plan.base.start, date_of(plan.base, plan.value(("days",)))


def _span(plan: Plan, name: str) -> tuple[dt.date, dt.date]:
    """The first and the last day in force, within the calendar."""
    bar, shift, days = plan.bar(name), plan.value(("shift_policies",)), plan.value(("days",))
    ends = bar.first + shift, days if bar.last is None else bar.last + shift
    first, last = (date_of(plan.base, min(max(day, 0), days)) for day in ends)
    return first, max(first, last)


def _set_span(plan: Plan, name: str, first: dt.date, last: dt.date) -> None:
    """An end that was not moved keeps its value, which may lie beyond the calendar."""
    if first > last:
        raise InputError(
            f"{label_of(plan.policies[name].type)}: the first day ({first}) cannot be after the "
            f"last ({last}), so the dates are as they were. Change the other one first."
        )
    before, shift = _span(plan, name), plan.value(("shift_policies",))
    if first != before[0]:
        plan.change_policy(name, plan.bar(name).starting(plan.base.day_of(first) - shift))
    if last != before[1]:
        day = None if last == _calendar(plan)[1] else plan.base.day_of(last) - shift
        plan.change_policy(name, plan.bar(name).ending(day))


def _dates(plan: Plan, name: str, label: str) -> None:
    days = plan.value(("days",))
    control = bind(
        plan,
        (name, "bar", days),
        lambda: _span(plan, name),
        lambda ends: _set_span(plan, name, *sorted(ends)),
    )
    st.slider(
        f"{label}: first and last day",
        *_calendar(plan),
        control.value,
        format="D MMM YYYY" if days > 330 else "D MMM",
        label_visibility="collapsed",
        key=control.key,
    )


def _shade(plan: Plan, name: str) -> str:
    day = 100 / (plan.value(("days",)) + 1)
    stretches = (
        f'<i style="left: {days.start * day:.2f}%; width: {len(days) * day:.2f}%; '
        f'opacity: {0.1 + 0.9 * strength:.2f}" title="{strength:.0%}"></i>'
        for days, strength in plan.strengths_of(plan.bar(name).policy)
    )
    return f'<div class="lab-shade">{"".join(stretches)}</div>'


def _keep_trigger(plan: Plan, key: Key) -> None:
    def store(keeps: bool) -> None:
        if keeps:
            plan.changes.pop(key, None)
        else:
            plan.changes[key] = None

    choice(
        st.radio,
        "Between these dates, it holds",
        (True, False),
        bind(plan, key, lambda: key not in plan.changes, store),
        format_func={True: "when its trigger says", False: "on every day"}.__getitem__,
        horizontal=True,
    )


def _industries(plan: Plan, at: Key) -> None:
    def store(chosen: list[str]) -> None:
        single = [each for each in chosen if each != "all"]
        plan.changes[key] = ["all"] if chosen[-1:] == ["all"] else single

    key, table = (*at, "industries"), table_of(plan.base)
    closes = IndustryClosure(type="industry_closure").among(plan.base)
    control = bind(plan, key, lambda: list(plan.value(key)), store)
    st.multiselect(
        "Industries to close",
        ["all", *compress(table.names, closes)],
        control.value,
        format_func=lambda name: _INDUSTRIES.get(name, words(name)),
        placeholder="No industry is closed. Choose some",
        label_visibility="collapsed",
        key=control.key,
    )


def _details(plan: Plan, name: str, policy: Policy) -> None:
    at = ("policies", name)
    _exact_dates(plan, name)
    if policy.trigger and (*at, "trigger") not in plan.changes:
        _trigger(plan, (*at, "trigger"), policy.trigger)
    if plan.bar(name).is_dated:
        _steps(plan, name)
    else:
        number(plan, _STRENGTH, at, Policy.model_fields["strength"].description)
    for key, field in type(policy).model_fields.items():
        if key in (*Policy.model_fields, "industries"):
            continue
        value, unit = getattr(policy, key), unit_of(field)
        if isinstance(value, bool):
            switch(plan, (*at, key), field.description or key)
        elif not isinstance(value, int | float):
            st.text(f"{words(key)}: {spell(value)}")
        elif unit.startswith("share"):
            label = f"{field.description} ({unit.replace('share', '%')})"
            number(plan, Setting(key, label, 5, _NO_LIMIT, 100), at)
        else:
            number(plan, Setting(key, f"{field.description} ({unit})", 1, _NO_LIMIT), at)


def _exact_dates(plan: Plan, name: str) -> None:
    def store(end: int, date: dt.date | None) -> None:
        span = list(_span(plan, name))
        span[end] = date or span[end]
        _set_span(plan, name, *span)

    def move(days: int) -> None:
        plan.change_policy(name, plan.bar(name).moved(days - plan.moves.get(name, 0)))
        plan.moves[name] = days

    def read(end: int) -> dt.date:
        return _span(plan, name)[end]

    earliest, latest = _calendar(plan)
    for end, column in enumerate(st.columns(2)):
        label = ("First day", "Last day")[end]
        day = bind(plan, (name, label), partial(read, end), partial(store, end))
        column.date_input(label, day.value, earliest, latest, day.key, format="YYYY-MM-DD")
    days = bind(plan, (name, "move"), lambda: plan.moves.get(name, 0), move)
    label = "Move this policy with all its steps (days)"
    st.number_input(label, -365, 365, days.value, 7, key=days.key)


def _steps(plan: Plan, name: str) -> None:
    def read(day: int) -> float | None:
        steps = plan.bar(name).steps
        return round(100.0 * steps[day], 9) if day in steps else None

    def store(day: int, percent: float) -> None:
        plan.change_policy(name, plan.bar(name).with_step(day, round(percent / 100, 12)))

    shift = plan.value(("shift_policies",))
    columns: list[Any] = []
    for day, strength in plan.bar(name).steps.items():
        if day == ALWAYS and not strength:
            continue
        when = "at first"
        if day != ALWAYS:
            date = date_of(plan.base, day + shift)
            when = f"from {date.day} {date:%b %Y}"
        columns = columns or list(st.columns(2))
        step = bind(plan, (name, "step", day), partial(read, day), partial(store, day))
        label = f"Strength {when} (%)"
        columns.pop(0).number_input(label, 0.0, 100.0, step.value, 10.0, "%g", step.key)


def _trigger(plan: Plan, at: Key, trigger: Trigger) -> None:
    unit, per = _SIGNALS[trigger.signal]
    number(plan, Setting("on", f"On at ({unit})", 5, _NO_LIMIT, per), at)
    if trigger.off is not None:
        number(plan, Setting("off", f"Off at ({unit})", 5, _NO_LIMIT, per), at)
    number(plan, Setting("delay", "Time to react (days)", 1, 365), at)
    number(plan, Setting("least_days", "Shortest time in force (days)", 1, 365), at)
