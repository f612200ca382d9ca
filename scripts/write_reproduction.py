"""Refreshes docs/reproduction.md, the README's headline and their chart from a finished folder.

python scripts/write_reproduction.py reproduction
"""

import shutil
import sys
from pathlib import Path

import pandas as pd
from pages import ROOT, fill

from covidtown.studies.reproduction.estimates import Estimate, number
from covidtown.studies.reproduction.parts import HELD, NOT_HELD
from covidtown.studies.reproduction.published import DEATHS, MEASURES, OUTPUT, TABLE_12
from covidtown.studies.reproduction.tables import REACHED, show_figure

CHART = "figure8-bands.svg"
CLAIMS = (
    *("claims-validation", "claims-timing", "claims-fiscal", "checks"),
    *("appendix-a-claims", "appendix-b-claims", "appendix-c-claims"),
)
READING_COLUMNS = {
    "infections": "infections, %",
    "deaths": "deaths, %",
    "lost_pct": "output lost, %",
    "zero_deficit_lost_pct_100": "zero deficit, day 100",
    "fixed_purchase_lost_pct_200": "fixed purchase, day 200",
    "zero_deficit_lost_pct_200": "zero deficit, day 200",
}


def main(folder: Path, root: Path = ROOT) -> None:
    def read(*names: str) -> pd.DataFrame:
        return pd.concat([pd.read_csv(folder / "tables" / f"{name}.csv") for name in names])

    figures = read("table12", "table13").drop_duplicates(["scenario", "measure"])
    figures = figures.sort_values("measure", ascending=False, kind="stable")
    blocks = {
        "figures": markdown([show_figure(row) for row in figures.to_dict("records")]),
        "ward-rule": ward_rule(read("ward-rule")),
        "claims": claims(read(*CLAIMS), read("table12-welch", "table13-welch")),
        "readings": readings(read("readings")),
    }
    fill(root / "docs" / "reproduction.md", blocks)
    fill(root / "README.md", {"headline": headline(figures)})
    shutil.copyfile(folder / "figures" / CHART, root / "docs" / "reproduction.svg")


def headline(figures: pd.DataFrame) -> str:
    rows = figures.set_index(["scenario", "measure"])

    def beside(scenario: str, measure: str) -> str:
        row = rows.loc[scenario, measure]
        return f"{number(row['ours'])} (paper {number(row['paper'])})"

    baseline, rapid, delayed = (beside(name, DEATHS) for name in TABLE_12)
    return (
        f"On {figures['runs'].max()} seeds, {(figures['verdict'] == REACHED).sum()} of the paper's "
        f"{len(figures)} published means are met within 30% for deaths and 12% for output.\n"
        "Deaths by day 100, in thousands, counting only the runs in which the virus survived,\n"
        f"are {baseline} as Germany acted,\n"
        f"{rapid} a week earlier and {delayed} a week later.\n"
        f"Output lost by day 200, in percent, is {beside('reopening', OUTPUT)} with fixed "
        f"government purchases\nand {beside('reopening-zero-deficit', OUTPUT)} with zero deficit."
    )


def ward_rule(table: pd.DataFrame) -> str:
    return markdown(
        [
            {
                "scenario": row["scenario"],
                "deaths by default": interval(row, "default"),
                "share of the other reading's": f"{row['share']:.0%}",
                "runs kept": f"{row['runs_kept']} of {row['runs']}",
            }
            for row in table.assign(share=table["default"] / table["ward_rule"]).to_dict("records")
        ]
    )


def claims(stated: pd.DataFrame, tests: pd.DataFrame) -> str:
    tests = tests.assign(
        claim="Welch test: " + tests["scenario"] + " less " + tests["less"],
        measure=tests["measure"].map(MEASURES),
        holds_if=[
            f"significant, with the sign of {number(gap)}" if significant else "not significant"
            for gap, significant in zip(tests["paper"], tests["paper_significant"], strict=True)
        ],
    )
    both = pd.concat([stated, tests])
    held, failed = (both["verdict"] == HELD).sum(), both[both["verdict"] == NOT_HELD]
    rows = [
        {key.replace("_", " "): row[key] for key in ("claim", "measure", "holds_if")}
        | {"ours": interval(row, "ours")}
        for row in failed.to_dict("records")
    ]
    unjudged = len(both) - held - len(failed)
    counts = f"Of {len(both)} claims, tests and checks, {held} hold"
    counts += f" and {unjudged} have too few runs to judge." if unjudged else "."
    return f"{counts} These do not hold:\n\n{markdown(rows)}" if rows else counts


def readings(table: pd.DataFrame) -> str:
    shown = table[["reading"]].copy()
    for column, heading in READING_COLUMNS.items():
        means, margins, spell = table[column], table[f"{column}_high"] - table[column], number
        # In percent of the first row, which would otherwise repeat table 12 on fewer seeds.
        if column in ("infections", "deaths"):
            first = means.iloc[0]
            means, margins, spell = 100 * means / first, 100 * margins / first, "{:.0f}".format
        shown[heading] = means.map(spell) + " ± " + margins.map(spell)
    return markdown(shown.to_dict("records"))


def interval(row: dict, name: str) -> str:
    return str(Estimate(row[name], row[f"{name}_low"], row[f"{name}_high"], runs=0))


def markdown(rows: list[dict]) -> str:
    lines = [f"| {' | '.join(map(str, row.values()))} |" for row in rows]
    return "\n".join([f"| {' | '.join(rows[0]).lower()} |", "|---" * len(rows[0]) + "|", *lines])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]))
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing: name the folder of a whole `covidtown reproduce`")
