"""The tables of docs/validation.md that set the economy and behaviour beside the record."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from economy_evidence import SECTORS, deficit_of, recorded, run_of, year_of
from pages import SIX, table

import covidtown as ct
from covidtown.simulation.replay import replay

HEADER = ["", *(name for name, _ in SIX.values()), "all six"]


class LeftOut(NamedTuple):
    """What the other five countries predict for one."""

    constants: dict[str, float]
    gdp: np.ndarray  # [draw, quarter]


def tables(sources: Path, constants: dict, left_out: dict[str, LeftOut]) -> dict[str, str]:
    runs = {preset: run_of(sources, preset, constants) for preset in SIX}
    return {
        "errors": _errors(sources, runs, left_out),
        "sectors": _sectors(sources, left_out),
        "others": _others(sources, runs),
    }


def _row(name: str, values: list[float], spelled: str) -> list[str]:
    return [name, *(f"{x:{spelled}}" for x in values), f"**{np.mean(values):{spelled}}**"]


def _errors(sources: Path, runs: dict, left_out: dict[str, LeftOut]) -> str:
    real = np.array([recorded(sources, preset).gdp for preset in SIX])
    bands = [np.quantile(each.gdp, [0.05, 0.95], axis=0) for each in left_out.values()]
    low, high = np.swapaxes(bands, 0, 1)

    def predicted(has_ecdc: bool) -> list[np.ndarray]:
        return [year_of(run_of(sources, x, left_out[x].constants, has_ecdc)).gdp for x in SIX]

    guesses = {
        "Mean error, fitted": [year_of(run).gdp for run in runs.values()],
        "Mean error, left out": predicted(has_ecdc=True),
        "The same with the Oxford tracker alone": predicted(has_ecdc=False),
        "The same for the mean of the other five": (real.sum(axis=0) - real) / (len(SIX) - 1),
    }
    rows = [_row(name, abs(each - real).mean(axis=1), ".2f") for name, each in guesses.items()]
    rows.append(_row("Quarters in the 90% band", ((low <= real) & (real <= high)).mean(1), ".0%"))
    rows.append(_row("Mean width of that band", (high - low).mean(axis=1), ".1f"))
    return table(HEADER, rows)


def _sectors(sources: Path, left_out: dict[str, LeftOut]) -> str:
    columns, presets = [], ("germany", "united-kingdom")
    for preset in presets:
        model = year_of(run_of(sources, preset, left_out[preset].constants)).sectors[:, 1]
        real = recorded(sources, preset).sectors[:, 1]
        cells = [f"{a:.1f} ({b:.1f})" for a, b in zip(model, real, strict=True)]
        columns.append([*cells, f"**{abs(model - real).mean():.1f}**"])
    names = [*(name for name, _ in SECTORS.values()), "Mean error"]
    header = ["value added in Q2", *(SIX[preset][0] for preset in presets)]
    return table(header, zip(names, *columns, strict=True))


def _others(sources: Path, runs: dict[str, ct.Simulation]) -> str:
    file = sources / "outcomes/eurostat_deficit_debt_pct_gdp.csv"
    balances = pd.read_csv(file).query("labels.str.startswith('Net')")
    columns = []
    for preset, run in runs.items():
        model, real, daily = year_of(run), recorded(sources, preset), run.daily
        own = balances[balances["geo"].str.startswith(SIX[preset][0])]
        fall = "".join(f" ({x:.1f})" for x in own["2019"] - own["2020"])
        unafraid = year_of(replay(run.scenario)).outings[1]
        columns.append(
            [
                f"{model.outings[1]:.0f} ({real.outings[1]:.0f})",
                f"{unafraid:.0f}",
                f"{abs(model.outings - real.outings).mean():.0f}",
                f"{model.attendance[1]:.0f} ({real.attendance[1]:.0f})",
                f"{abs(model.attendance - real.attendance).mean():.0f}",
                f"{deficit_of(run):.1f}{fall}",
                f"{100 * (daily['unemployment'].max() - daily['unemployment'][0]):.1f}",
            ]
        )
    names = [
        *(
            "Outings in April, percent",
            "The same from policy alone",
            "A month's mean error, points",
        ),
        *("Attendance at work in April, percent", "A month's mean error, points"),
        *("Added deficit, percent of GDP", "Largest rise of unemployment, points"),
    ]
    return table(HEADER[:-1], zip(names, *columns, strict=True))
