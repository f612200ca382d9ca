"""Refreshes the tables and chart in docs/validation.md that set the presets beside the record.

    python scripts/write_validation.py SOURCES

The blind test's table is written only while no preset has been fitted to 2021.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import altair as alt
import numpy as np
import pandas as pd
from pages import ROOT, SIX, VALIDATION, fill, table
from replays import Replay, replay

import covidtown as ct
from covidtown.studies.calibration import noise

SOURCES = Path(sys.argv[-1])
YEARS = {2020: 0.2, 2021: 0.25}  # with the weekly miss that is aimed at
WAVES = {
    "spring 2020": slice("2020-03", "2020-06"),
    "the winter": slice("2020-10", "2021-02"),
    "spring 2021": slice("2021-03-20", "2021-06"),
    "autumn 2021": slice("2021-10", "2021-12"),
}
PEAKS = (
    ("germany", "in_icu", "Germany's intensive care", 0.3, WAVES),
    ("united-kingdom", "in_hospital", "The United Kingdom's patients", 0.4, WAVES),
)

Replays = dict[str, Replay]


def verdict(is_reached: bool) -> str:
    return "reached" if is_reached else "**missed**"


def draw(replays: Replays) -> None:
    curves = pd.concat(
        each.deaths.quantile([0.05, 0.5, 0.95], axis=1)
        .T.set_axis(["low", "median", "high"], axis=1)
        .assign(reported=each.real_deaths.clip(lower=0), country=SIX[preset][0])
        for preset, each in replays.items()
    )
    months = alt.Axis(format="%b %y", tickCount={"interval": "month", "step": 6})
    base = alt.Chart().encode(x=alt.X("date:T", title=None, axis=months))
    band = base.mark_area(opacity=0.25).encode(y=alt.Y("low", title="Deaths a week"), y2="high")
    line = base.mark_line().encode(y="median")
    dots = base.mark_circle(color="black", size=9, opacity=1).encode(y="reported")
    panel = alt.layer(band, line, dots, data=curves.round().reset_index(), width=230, height=140)
    names = alt.Facet("country", title=None, sort=[name for name, _ in SIX.values()])
    panel.facet(names, columns=3).resolve_scale(y="independent").save(ROOT / "docs/validation.svg")


def deaths(replays: Replays) -> str:
    rows = []
    for preset, each in replays.items():
        for year, aim in YEARS.items():
            (runs, real), ((total, *_), reported) = each.weeks(year), each.total(year)
            miss, smooth = each.misses(year)
            inside = real.between(*noise.predictive_band(runs.T, noise.floor_of(real))).mean()
            shares = (f"{x:.0%}" for x in (miss, smooth, inside))
            reached = verdict(miss <= max(aim, smooth + 0.1))
            rows.append([f"`{preset}`", year, f"{total:,.0f} ({reported:,.0f})", *shares, reached])
    header = ["deaths (reported)", "weekly miss", "a moving mean's", "weeks in the band", "aim"]
    return table(["", "year", *header], rows)


def gdp(replays: Replays) -> str:
    rows = []
    for preset, each in replays.items():
        quarters = [f"{a:.1f} ({b:.1f})" for a, b in zip(each.gdp, each.real_gdp, strict=True)]
        for at, year in enumerate(YEARS):
            rows.append(
                [f"`{preset}`", year, *quarters[4 * at :][:4], f"{each.gdp_error(year):.1f}"]
            )
    for year in YEARS:
        error = np.mean([each.gdp_error(year) for each in replays.values()])
        rows.append(["All six", year, *[""] * 4, f"**{error:.2f}**"])
    return table(["", "year", "Q1", "Q2", "Q3", "Q4", "mean error"], rows)


def peaks(replays: Replays) -> Iterator[list[str]]:
    for preset, column, what, aim, waves in PEAKS:
        for wave, days in waves.items():
            model, real = (x[column].loc[days].max() for x in replays[preset][2:4])
            reached = verdict(abs(model / real - 1) <= aim)
            yield [f"{what}, {wave}", f"{model:,.0f}", f"{real:,.0f}", f"{aim:.0%}", reached]
    old = replays["germany"].old
    reached = verdict(abs(old - 0.69) <= 0.07)
    yield ["Germany's dead of 2020 who were 80+", f"{old:.0%}", "69%", "7 points", reached]


def blind(replays: Replays) -> str:
    rows = []
    for preset, each in replays.items():
        (median, low, high), real = each.total(2021)
        ratios = (f"{x / real:.2f}" for x in (median, each.total(2020)[1]))
        errors = f"{each.misses(2021)[0]:.0%}", f"{each.gdp_error(2021):.1f}"
        predicted = f"{median:,.0f} ({low:,.0f} to {high:,.0f})"
        rows.append([f"`{preset}`", f"{real:,.0f}", predicted, *ratios, *errors])
    header = ["reported", "predicted (90%)", "its ratio", "that of 2020 again", "weekly miss"]
    return table(["", *header, "error of GDP"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    found = {preset: replay(SOURCES, preset) for preset in SIX}
    draw(found)
    tables = {"deaths": deaths(found), "gdp": gdp(found)}
    tables["peaks"] = table(["", "model", "real", "aim: within", ""], peaks(found))
    if not any(each.has_seen_2021 for each in found.values()):
        tables["blind"] = blind(found)
    fill(VALIDATION, tables)
