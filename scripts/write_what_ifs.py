"""Refreshes the table in docs/validation.md that sets our what-ifs beside published ones."""

import warnings
from collections.abc import Iterator

import numpy as np
from pages import VALIDATION, fill, table
from replays import FIRST_SEED

import covidtown as ct
from covidtown.ensemble.effects import Effects

RUNS = 20
JUNE, NO_DOSES = "2020-06-30", {"policies.vaccination.enabled": False}


def compare(preset: str, end: str, *what_ifs: dict) -> ct.Results:
    real = ct.load_scenario(preset, {"end": end})
    others = [ct.load_scenario(real, each, name=str(at)) for at, each in enumerate(what_ifs)]
    return ct.run([real, *others], runs=RUNS, seed=FIRST_SEED)


def times(results: ct.Results, number: int = 0, outcome: str = "deaths") -> str:
    effects, name = Effects(results, next(iter(results.scenarios))), str(number)
    ours, real = (effects.flows(x)[outcome].sum(axis=1) for x in (name, effects.reference))
    found = effects.estimate(np.log(ours / real).to_frame(outcome), name, effects.reference)
    return "{:.2f} ({:.2f} to {:.2f})".format(*np.exp(found[outcome][:3]))


def more(results: ct.Results, until: str) -> str:
    row = results.effects(until=until).set_index("outcome").loc["deaths", ["effect", "low", "high"]]
    return "{:,.0f} ({:,.0f} to {:,.0f})".format(*row.to_numpy(float).round(-3))


def averted(results: ct.Results) -> np.ndarray:
    """By seed: of the deaths at 60 and over, from December 2020 to November 2021."""
    old = results.by_age.query("age_group >= 60 and '2020-12-01' <= date <= '2021-11-30'")
    deaths = old.pivot_table("expected_deaths", "seed", "scenario", "sum")
    return 1 - deaths.drop(columns="0").squeeze() / deaths["0"]


def part_of_the_law(results: ct.Results) -> np.ndarray:
    """By seed: the share of the fall in outings that the stricter rules add."""
    days = results.daily.query("'2020-03-11' <= date <= '2020-04-05'")
    totals = days.groupby(["scenario", "seed"]).sum(numeric_only=True)
    made, usual = (totals[f"{x}venue_visits"] + totals[f"{x}errands"] for x in ("", "usual_"))
    fall = 1 - made / usual
    return 1 - fall["sweden"] / fall["0"]


def shares(by_seed: np.ndarray) -> str:
    return "{:.0%} ({:.0%} to {:.0%})".format(*np.quantile(by_seed, [0.5, 0.05, 0.95]))


def rows() -> Iterator[tuple[str, str, str]]:
    britain = compare("united-kingdom", JUNE, {"shift_onsets": -7}, {"policies_of": "Sweden"})
    yield (
        "England acts a week earlier: deaths, times",
        times(britain),
        "0.53 (0.33 to 0.79); Knock et al. (2021)",
    )
    dutch = compare("netherlands", JUNE, {"shift_onsets": 3})
    yield "The Netherlands acts three days later", times(dutch), "About 2; de Boer et al."
    yield (
        "The United Kingdom with Sweden's measures",
        times(britain, 1),
        "About 2; Mishra et al. (2021)",
    )
    sweden = compare("sweden", JUNE, {"policies_of": "Denmark"}, {"policies_of": "United Kingdom"})
    yield "Sweden with the United Kingdom's", times(sweden, 1), "Under 0.5; the same"
    yield (
        "Sweden locks down: deaths, times",
        times(sweden),
        "0.62; Born, Dietrich and Müller (2021)",
    )
    yield "The same: infections", times(sweden, 0, "infections"), "0.25; the same"
    published = "14%; Sheridan et al. (2020). 12%; Goolsbee and Syverson (2021)"
    yield "The law's part in spring's fall of spending", shares(part_of_the_law(sweden)), published
    germany, britain = (compare(x, "2021-12-08", NO_DOSES) for x in ("germany", "united-kingdom"))
    published = "38,300; Robert Koch-Institut (2021)"
    yield "No vaccines: more deaths in Germany to July 2021", more(germany, "2021-07-31"), published
    published = "507,000; Watson et al. (2022)"
    yield "The same in the United Kingdom to December", more(britain, "2021-12-08"), published
    ours = f"{shares(averted(germany))} and {shares(averted(britain))}"
    published = "51% (23 to 62%) in Europe; Meslé et al. (2021)"
    yield "Deaths at 60+ that they averted in those two, to November", ours, published


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    fill(VALIDATION, {"what_ifs": table(["what if", "ours (90%)", "published"], rows())})
