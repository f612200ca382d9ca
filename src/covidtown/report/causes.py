"""Splits the loss of GDP by cause, from replays with some causes switched off."""

import functools
import json

import pandas as pd

from covidtown.charts.series import scale_factor
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.report.blocks import Cell, Section, Table
from covidtown.report.study import Study
from covidtown.report.totals import per_head
from covidtown.scenario.draws import drawn
from covidtown.scenario.loading import load_stored
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.replay import danger_behind, replay

CAUSES = ("Closures, less relief", "Fear", "Illness", "The world outside")

_NO_CAUSE = {"name", "notes", "observed", "posterior", "uncertainty"}


def gdp_from_abroad(scenario: Scenario) -> pd.Series:
    """GDP against normal by date, with the same world trade and nothing else."""
    return _replayed(scenario.model_copy(update={"policies": {}}))


def causes(study: Study) -> Section | None:
    if not study.terms.has_gdp:
        return None
    terms, rows = study.terms, []
    means = study.totals.groupby("scenario")["output_lost_pct"].mean()
    for name in study.labels:
        scenario = study.results.scenarios[name]
        if scenario.policy_function or not (shares := shares_of(study, name)):
            continue
        people = scenario.town.population * scale_factor(scenario, study.scale)
        a_point = people * per_head(scenario, terms) * scenario.days / DAYS_A_YEAR / 100
        cells = [
            Cell(terms.money(part * a_point), [f"{part:z.1f}% of GDP"])
            if terms.currency
            else Cell(f"{part:z.1f}%")
            for part in (means[name] * share for share in (1, *shares))
        ]
        rows.append([study.names[name], *cells])
    text = (
        "Each scenario's first run is replayed in a small town without the virus: with the world's "
        "trade alone, and then with the run's policies, its alarm, and both. What closures and "
        "fear would each have stopped is shared between them equally. Illness is the remainder, "
        "and includes quarantine and the replay's own error of about a tenth of a point."
    )
    table = Table(["Scenario", terms.headings[-1], *CAUSES], rows)
    return Section("Why GDP was lost", text, [table]) if rows else None


def shares_of(study: Study, name: str) -> tuple[float, ...]:
    """Of a scenario's first run's loss, in the order of `CAUSES`. Empty if there is hardly any."""
    daily = study.results.daily.query("scenario == @name")
    daily = daily[daily["seed"] == daily["seed"].min()]
    if not abs(whole := 1 - daily["gdp"].iloc[1:].mean()) > 1e-4:
        return ()
    seed, alarm = int(daily["seed"].iloc[0]), tuple(daily["alarm"])
    ruled = _as_it_ran(drawn(study.results.scenarios[name], seed), study.results.policies, seed)
    free = ruled.model_copy(update={"policies": {}})
    abroad, closed, afraid, both = (
        1 - _replayed(scenario, stirred).iloc[1:].mean()
        for stirred in ((), alarm)
        for scenario in (free, ruled)
    )
    closures = (closed - abroad + both - afraid) / 2
    return tuple(x / whole for x in (closures, both - abroad - closures, whole - both, abroad))


def _as_it_ran(scenario: Scenario, spells: pd.DataFrame, seed: int) -> Scenario:
    """A trigger gives way to the days on which it held."""
    policies = {name: each for name, each in scenario.policies.items() if not each.trigger}
    if len(policies) < len(scenario.policies) and len(spells):
        own = spells[(spells["scenario"] == scenario.name) & (spells["seed"] == seed)]
        for name, *days in own[~own["policy"].isin(policies)][
            ["policy", "start", "end"]
        ].to_numpy():
            start, end = (int(day) - scenario.shift_policies for day in days)
            dated = {
                "start": start - scenario.onset_of(scenario.policies[name]),
                "end": end,
                "trigger": None,
            }
            policies[f"{name} {start}"] = scenario.policies[name].model_copy(update=dated)
    return scenario.model_copy(update={"policies": policies})


def _replayed(scenario: Scenario, alarm: tuple[float, ...] = ()) -> pd.Series:
    return _gdp(scenario.model_dump_json(exclude=_NO_CAUSE), alarm)


@functools.lru_cache(32)
def _gdp(keys: str, alarm: tuple[float, ...]) -> pd.Series:
    scenario = load_stored("replay", json.loads(keys), "replay")
    return replay(scenario, danger_behind(alarm) if alarm else None).daily.set_index("date")["gdp"]
