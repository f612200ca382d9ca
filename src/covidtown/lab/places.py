"""The places that the lab offers, each as a reference and a copy to change."""

import functools
import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from covidtown.countries.writing import country
from covidtown.data.countries.figures import countries
from covidtown.data.countries.history import RECORDED
from covidtown.errors import InputError
from covidtown.lab.plan import MAX_NAME, Plan, unused
from covidtown.lab.text import collecting
from covidtown.lab.wording import with_labels
from covidtown.scenario import Scenario, load_scenario, sources
from covidtown.scenario.pathogens import describe_pathogens

HOME = "DEU"  # the lab opens on it
PAPER = "paper"

_LABELS = {"region": "City or region", "population": "People", "policies": "The Oxford tracker"}


@functools.cache
def places() -> dict[str, str]:
    """Labels by ISO code: the fitted countries, the paper's town, then all other countries."""
    names = dict(sorted(((code, x.name) for code, x in countries().items()), key=lambda x: x[1]))
    fitted = {code: name for code, name in names.items() if preset_of(code)}
    others = {code: f"{name} (not fitted)" for code, name in names.items() if code not in fitted}
    return fitted | {PAPER: "The paper's town"} | others


def preset_of(code: str) -> str | None:
    """The name of a country's fitted preset."""
    name = countries()[code].name.lower().replace(" ", "-")
    return name if name in _presets() else None


_presets = functools.cache(sources.describe_presets)


def plans_for(
    code: str, region: str = "", people: int | None = None, tracker: bytes | None = None
) -> list[Plan]:
    """For a country, or a region of so many people in it. `tracker` is the Oxford tracker."""
    if code == PAPER:
        return [Plan("baseline", "baseline"), Plan("my-plan", "rapid")]
    if region and people is None:
        raise InputError(f"People: say how many live in {region}.")
    if people and (not region or countries()[code].is_called(region)):
        raise InputError(f"City or region: name the place where these {people:,} people live.")
    if (preset := preset_of(code)) and not region and tracker is None:
        reference = Plan(preset, preset)
    else:
        with collecting([]):  # the scenario's notes and the plan's own check repeat them
            scenario = _unfitted(code, region, people, tracker)
        name = "-".join(re.findall(r"\w+", (scenario.town.region or code).lower()))[:MAX_NAME]
        reference = Plan(name or "region", scenario)
    return [reference, reference.copy(unused("my-plan", [reference.name]))]


def plans_against(
    code: str, pathogen: str, strategies: Sequence[str], vaccine_day: int
) -> list[Plan]:
    """For a country that meets a new pathogen: no strategy, and then each of these."""
    if pathogen not in describe_pathogens():  # nothing typed may name a file
        raise InputError(f"Pathogen: {pathogen!r} is none of the shipped ones.")
    with collecting([]):
        start = country(code, pathogen=pathogen)
        changes = {"policies.vaccination.start": vaccine_day}
        return [
            Plan(name, load_scenario(start, changes | {"strategy": name}))
            for name in ("none", *strategies)
        ]


def _unfitted(code: str, region: str, people: int | None, tracker: bytes | None) -> Scenario:
    with TemporaryDirectory() as folder:
        file = Path(folder, "tracker.csv")
        file.write_bytes(tracker or b"")

        def reworded(text: str) -> str:
            text = text.replace(str(file), "The tracker's file")
            return with_labels(text.replace(file.name, "the tracker's file"), **_LABELS)

        try:
            policies = RECORDED if tracker is None else file
            scenario = country(code, policies, region or None, people)
        except InputError as error:
            raise InputError(reworded(str(error))) from None
    return load_scenario(scenario, {"notes": list(map(reworded, scenario.notes))})
