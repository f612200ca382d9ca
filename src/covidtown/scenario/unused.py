"""Keys that are set in vain: their model is not in use, or another key overrules them."""

from collections.abc import Iterator

from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import ALTERNATIVES, dotted
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.sources import read_defaults
from covidtown.scenario.values import value_of

_PAPER_HOUSEHOLDS = """town.households town.households_per_person town.pensioner_residence
    town.roles.child town.roles.pensioner"""
_FAMILIES = "town.single_parents town.care_home_shares"
_PAPER_CONTACTS = """disease.max_contacts disease.contacts_outside_class leisure.plan_length
    leisure.attractiveness leisure.attractiveness_spread leisure.reference_attractiveness
    leisure.commercial_multiplier"""
_PAPER_ILLNESS = """disease.latent_phases disease.incubation_phases disease.mild_phases
    disease.admission_phases disease.hospitalised disease.critical disease.ward_fatality
    hospital.ward_survivor_phases hospital.ward_fatal_phases hospital.icu_survivor_phases
    hospital.icu_fatal_phases hospital.after_icu_phases hospital.icu_fatality"""
_BY_EXPOSURE = "vaccine.against_infection vaccine.against_severe_illness vaccine.protection_days"
_VARIED_ILLNESS = "illness reporting.until_confirmed"
_PAPER_ECONOMY = """economy.leisure_rents economy.expected_profit_rate economy.profit_buffer
    economy.owner_tax_rate economy.blue_collar_productivity economy.white_collar_productivity
    economy.daily_spending economy.starting_funds economy.starting_leisure_savings
    economy.leisure_firm_funds economy.gross_wage economy.net_wage"""


def unused_keys(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Keys and tables that have no effect, each with the reason."""
    has_sizes = bool(scenario.town.household_sizes)
    contacts, illness = scenario.contacts.model, scenario.illness.model
    for keys, reason in (
        (
            _PAPER_HOUSEHOLDS if has_sizes else _FAMILIES,
            f"town.household_sizes is {'given' if has_sizes else 'none'}",
        ),
        (_PAPER_CONTACTS if contacts != "paper" else "contacts", f'contacts.model is "{contacts}"'),
        (
            _PAPER_ILLNESS if illness != "paper" else _VARIED_ILLNESS,
            f'illness.model is "{illness}"',
        ),
        (
            _PAPER_ECONOMY if scenario.has_industries else "industries abroad behaviour.absence",
            f'economy.model is "{scenario.economy.model}"',
        ),
        ("" if scenario.behaviour.enabled else "behaviour", "behaviour.enabled is false"),
        (_BY_EXPOSURE if scenario.vaccine.efficacy else "", "vaccine.efficacy is given"),
        ("" if scenario.vaccine.efficacy else "vaccine.waning_days", "vaccine.efficacy is none"),
        ("" if scenario.disease.r0 is None else "disease.hygiene", "disease.r0 is given"),
    ):
        yield from ((key, reason) for key in keys.split())


def explain_unused(scenario: Scenario, draft: Draft, label: str) -> Iterator[str]:
    """A caution for each such key to which the file `label`, or an override, gives a new value."""
    unused = dict(unused_keys(scenario))
    for path in draft.keys_set_by(label):
        reasons = (unused.get(dotted(path[:length])) for length in range(1, len(path) + 1))
        if (reason := next(filter(None, reasons), None)) and path[-1] not in ("model", "enabled"):
            given, usual = draft.values, read_defaults().values
            for part in path:
                given, usual = given[part], usual[part]  # type: ignore[index]
            if given != usual:
                yield f"{dotted(path)}: has no effect, as {reason}"
    written = draft.keys_set_by(label)
    for at, path in enumerate(written):
        other = path[0], ALTERNATIVES.get(path, "")
        if other in written[:at] and value_of(scenario, dotted(other)) is not None:
            yield f"{dotted(path)}: has no effect, as {dotted(other)} is given beside it"
