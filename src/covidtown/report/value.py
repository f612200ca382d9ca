"""Health against money: the trade-off, the best choice at each price, and what both hang on."""

import math

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import ndtri

from covidtown.charts import style
from covidtown.charts.parts import HEIGHT, colour_by_scenario, finish, grouped_bars, records
from covidtown.report.blocks import Block, Cell, Charts, Paragraph, Section, Table
from covidtown.report.study import Study
from covidtown.report.totals import changes, per_head
from covidtown.support.listing import some_of

_STEPS = 100  # of the slider
_FEWEST_RUNS, _MOST_KEYS = 10, 8  # for ranking parameters
_TITLED = {"titleColor": style.MUTED, "titleFontSize": 12, "titleFontWeight": "normal"}


def gains(study: Study) -> pd.DataFrame:
    """For the reference and its drawn rivals: a sample of the life-years `saved`, and the `cost`.

    Each `seed` gives one value, without the town's chance.
    """
    names = [name for name in [study.reference.name, *study.rivals] if name in study.labels]
    if len(names) < 2 or study.totals["life_years"].isna().any():
        return pd.DataFrame()
    parts = []
    for name in names:
        change, seeds = study.change(name), changes(study.totals, name, names[0]).index
        sample = {key: change[key].expected for key in ("cost", "loss")}
        sample["saved"] = -change["life_years"].expected
        is_noise = name != names[0] and change["life_years"].is_noise
        rows = pd.DataFrame(sample).assign(scenario=study.labels[name], is_noise=is_noise)
        parts.append(rows.assign(seed=seeds[: len(rows)]))
    return pd.concat(parts, ignore_index=True)


def health_against_cost(study: Study) -> Section | None:
    if (runs := gains(study)).empty:
        return None
    terms, colours = study.terms, study.colours_of(runs)
    runs = runs[["scenario", "saved", "loss"]]
    means = runs.groupby("scenario", sort=False, as_index=False).mean()
    axis = style.NUMBER_AXIS | _TITLED
    encoding = {
        "x": alt.X("saved:Q", title="Life-years saved", axis=axis, scale={"padding": 10}),
        "y": alt.Y("loss:Q", title=None, axis=axis, scale={"padding": 10}),
        "color": colour_by_scenario(colours),
        "tooltip": [
            alt.Tooltip("scenario:N", title="Scenario"),
            alt.Tooltip("saved:Q", title="Life-years saved", format=",.3r"),
            alt.Tooltip("loss:Q", title=terms.titles["output_lost_pct"], format=",.3r"),
        ],
    }
    zero = alt.Chart(alt.NamedData("zero")).mark_rule(color=style.MUTED)
    layers = [
        zero.encode(x=encoding["x"]),
        zero.encode(y=encoding["y"]),
        alt.Chart(alt.NamedData("runs")).mark_circle(size=28, opacity=0.4).encode(**encoding),
        alt.Chart(alt.NamedData("means"))
        .mark_point(shape="diamond", size=200, filled=True, opacity=1, stroke="white")
        .encode(**encoding),
    ]
    data = {"runs": records(runs), "means": records(means), "zero": [{"saved": 0, "loss": 0}]}
    unit = f"{terms.currency or 'percentage points' + terms.period}, against {study.reference.name}"
    chart = finish(layers, data, terms.titles["output_lost_pct"], unit, HEIGHT + 40)
    text = (
        f"Each dot is a credible effect against {study.reference.name}, without the town's chance, "
        "and diamonds are means. Further right saves more life-years, and lower down loses less "
        f"{terms.product}."
    )
    return Section("Health against cost", text, [Charts([chart])])


def acceptability(runs: pd.DataFrame, values: np.ndarray) -> pd.DataFrame:
    """For each `value` of a life-year and scenario: its `chance` of being best, and mean `gain`."""
    wide = runs.pivot(index="seed", columns="scenario", values=["saved", "cost"]).dropna()
    names = list(runs["scenario"].unique())
    saved, cost = (wide[column][names].to_numpy() for column in ("saved", "cost"))
    gain = values[:, None, None] * saved - cost
    is_best = gain == gain.max(axis=2, keepdims=True)
    chance = (is_best / is_best.sum(axis=2, keepdims=True)).mean(axis=1)
    rows = pd.MultiIndex.from_product([values, names], names=["value", "scenario"])
    return pd.DataFrame({"chance": chance.ravel(), "gain": gain.mean(axis=1).ravel()}, rows)


def best_at_each_value(study: Study) -> Section | None:
    if (runs := gains(study)).empty:
        return None
    title, unclear = "The best choice", ""
    if noisy := list(runs.loc[runs["is_noise"], "scenario"].unique()):
        unclear = f" The runs are too few to tell whether {some_of(noisy)} saves life-years."
    if (runs := runs[~runs["is_noise"]])["scenario"].nunique() < 2:
        return Section(title, unclear.strip())
    values, start = _values(study, runs)
    table, terms = acceptability(runs, values).reset_index(), study.terms
    text = (
        "A scenario is best if its life-years, at your value, outweigh its loss of "
        f"{terms.product} by the most. The curves give the chance that each is best, and a tie "
        "is shared. The value is yours to choose, with the slider or with --life-year-value."
    )
    if (left_out := len(study.results.scenarios) - runs["scenario"].nunique()) > 0:
        text += (
            f" Only the scenarios in the legend compete, which leaves out {left_out:,}.{unclear}"
        )
    if study.life_year_value is None:
        text += f" The slider starts near a year's {terms.product} per head, which is no advice."
    chart = _curves(table, study.colours_of(runs), values, start, terms.price_unit)
    blocks: list[Block] = [
        Paragraph(_best_on_average(study, runs, table), "On average,"),
        Charts([chart]),
    ]
    return Section(title, text, blocks)


def correlations(study: Study) -> pd.DataFrame:
    """The rank correlation `r` of each uncertain `key` with each `outcome` of each scenario.

    The outcomes are the differences from the reference or, with no rival, its own.
    """
    first, draws = study.reference.name, study.results.draws.set_index(["scenario", "seed"])
    own = study.totals[study.totals["scenario"] == first].set_index("seed")
    rivals = [name for name in study.rivals if name in study.labels]
    rows = []
    for name in rivals or [first]:
        runs = changes(study.totals, name, first) if rivals else own
        way = "saved" if rivals else "lost"
        outcomes = {
            f"Life-years {way}": runs["life_years"] * (-1 if rivals else 1),
            study.terms.titles["output_lost_pct"]: runs["cost"],
        }
        if rivals and (value := study.life_year_value) is not None:
            outcomes["Net benefit"] = -value * runs["life_years"] - runs["cost"]
        for key in draws:
            # A what-if may fix a key that is uncertain in the reference.
            sides = (draws.loc[each, key].reindex(runs.index) for each in (name, first))
            drawn = next((each for each in sides if each.nunique() > 1), None)
            rows += [
                (study.labels[name], outcome, key, drawn.rank().corr(values.rank()), len(runs))
                for outcome, values in outcomes.items()
                if drawn is not None and values.nunique() > 1
            ]
    return pd.DataFrame(rows, columns=["scenario", "outcome", "key", "r", "runs"]).dropna()


def what_it_depends_on(study: Study) -> Section | None:
    if not study.terms.is_uncertain or (table := correlations(study)).empty:
        return None
    title, runs = "What the answer depends on", table["runs"].min()
    if runs < _FEWEST_RUNS:
        return Section(
            title, f"Ranking the uncertain parameters takes {_FEWEST_RUNS} runs or more."
        )
    table = table.assign(size=table["r"].abs()).sort_values("size", ascending=False, kind="stable")
    # Bonferroni's bound, as the longest of many bars is long by chance alone.
    by_chance, charts = -ndtri(0.025 / table["key"].nunique()) / math.sqrt(runs - 1), []
    for outcome, rows in table.sort_index().groupby("outcome", sort=False):
        keys = list(table.loc[table["outcome"] == outcome, "key"].unique()[:_MOST_KEYS])
        shown = rows[rows["key"].isin(keys)].rename(columns={"key": "group", "r": "value"})
        colours = study.colours_of(rows)
        charts.append(grouped_bars(shown, colours, str(outcome), "rank correlation", keys, 2))
    text = (
        "A bar to the right means that the outcome is higher in runs that drew a higher value of "
        f"the parameter. With {runs:,} runs, chance alone can take a bar as far as "
        f"±{by_chance:.2f}. Parameters that were fitted together can stand in for each other."
    )
    strongest = table.drop_duplicates(["scenario", "outcome"]).sort_values(["scenario", "outcome"])
    cells: list[list[Cell | str]] = [
        [
            f"{row['scenario']}: {row['outcome']}",
            Cell(row["key"], ["may be chance"] * bool(row["size"] < by_chance)),
            f"{row['r']:+.2f}",
        ]
        for row in strongest.to_dict("records")
    ]
    most = Table(["Outcome", "Depends most on", "Correlation"], cells, "text")
    return Section(title, text, [most, Charts(charts)])


def _values(study: Study, runs: pd.DataFrame) -> tuple[np.ndarray, float]:
    """The slider's steps, which reach beyond where the choice turns, and the one it starts on."""
    head, given = per_head(study.reference, study.terms), study.life_year_value
    means = runs.groupby("scenario")[["saved", "cost"]].mean()
    turns = (means["cost"] / means["saved"]).fillna(0).clip(0, 50 * head)
    step = float(f"{max(5 * head, 2 * turns.max(), 2 * (given or 0)) / _STEPS:.1g}")
    if given:  # it must be one of the steps
        step = given / round(given / step) if given > step else step
    values = step * np.arange(_STEPS + 1)
    start = given or round(step * max(1, round(head / step)), 9)
    return np.union1d(values[~np.isclose(values, start)], [start]), start


def _best_on_average(study: Study, runs: pd.DataFrame, table: pd.DataFrame) -> str:
    best = table.loc[table.groupby("value")["gain"].idxmax(), "scenario"].drop_duplicates().tolist()
    if len(best) == 1:
        return f"{best[0]} is best at every value shown."
    steps = runs.groupby("scenario")[["saved", "cost"]].mean().loc[best].diff()
    turns = (steps["cost"] / steps["saved"])[1:]
    later = (f"{name} from {study.terms.price(turn)}" for name, turn in turns.items())
    return f"{best[0]} is best at the lowest values, then {', then '.join(later)}."


def _curves(
    table: pd.DataFrame, colours: dict[str, str], values: np.ndarray, start: float, unit: str
) -> alt.LayerChart:
    step = round(float(np.median(np.diff(values))), 9)
    slider = alt.binding_range(min=0, max=values[-1], step=step, name=f"A life-year, in {unit}: ")
    worth = alt.param("worth", value=start, bind=slider)
    axis = style.NUMBER_AXIS | _TITLED | {"grid": False}
    base = alt.Chart(alt.NamedData("chances")).encode(
        x=alt.X("value:Q", title=f"Value of a life-year, {unit}", axis=axis, scale={"nice": False})
    )
    lines = base.encode(
        y=alt.Y(
            "chance:Q", title=None, axis={"format": "%", "tickCount": 5}, scale={"domain": [0, 1]}
        ),
        color=colour_by_scenario(colours),
    )
    # The step that is nearest to the slider.
    chosen = (
        lines.transform_calculate(away="abs(datum.value - worth)")
        .transform_joinaggregate(nearest="min(away)")
        .transform_filter("datum.away == datum.nearest")
    )
    here = alt.Chart(alt.NamedData("one")).transform_calculate(value="worth")
    layers = [
        lines.mark_line(strokeWidth=2).add_params(worth),
        here.mark_rule(color=style.INK, strokeDash=[4, 3]).encode(x="value:Q"),
        chosen.mark_circle(size=70, opacity=1),
        chosen.mark_text(align="left", dx=7, dy=-8, fontSize=13, fontWeight="bold").encode(
            text=alt.Text("chance:Q", format=".0%")
        ),
    ]
    data = {"chances": records(table.drop(columns="gain")), "one": [{}]}
    return finish(layers, data, "Chance of being the best choice", "share of runs", HEIGHT)
