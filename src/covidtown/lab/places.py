"""The places that the lab offers, each as a reference and a copy to change."""

import functools
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from covidtown.countries.figures import countries, find_country
from covidtown.countries.writing import country
from covidtown.errors import InputError
from covidtown.lab.plan import MAX_NAME, Plan, unused
from covidtown.lab.text import collecting
from covidtown.lab.wording import with_labels
from covidtown.scenario import Scenario, load_scenario, sources

HOME = "DEU"  # the lab opens on it, and its policies stand in for unknown ones
PAPER = "paper"

_TIMELINES = Path(sources.__file__).with_name("presets") / "countries"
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
    file = _timelines().get(code)
    name = file and file.stem.removesuffix("-unfitted")
    return name if name in sources.describe_presets() else None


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


def _unfitted(code: str, region: str, people: int | None, tracker: bytes | None) -> Scenario:
    with TemporaryDirectory() as folder:
        file = Path(folder, "tracker.csv")
        file.write_bytes(tracker or b"")

        def reworded(text: str) -> str:
            text = text.replace(str(file), "The tracker's file")
            return with_labels(text.replace(file.name, "the tracker's file"), **_LABELS)

        try:
            scenario = country(code, None if tracker is None else file, region or None, people)
        except InputError as error:
            raise InputError(reworded(str(error))) from None
    notes = list(map(reworded, scenario.notes))
    if tracker is not None:
        return load_scenario(scenario, {"notes": notes})
    lender = code if code in _timelines() else HOME
    if lender != code or region:
        whose, place = countries()[lender].name, scenario.town.region
        notes.insert(0, f"The policies of {whose} stand in for those of {place}.")
    policies = load_scenario(_timelines()[lender]).policies
    return load_scenario(scenario, {"policies": policies, "notes": notes})


@functools.cache
def _timelines() -> dict[str, Path]:
    """The shipped files with a country's real policies, by ISO code."""
    files = _TIMELINES.glob("*.toml")
    return {find_country(file.stem.removesuffix("-unfitted")).code: file for file in files}
