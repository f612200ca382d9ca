"""Writes the shipped input-output tables from their sources.

python scripts/derive_industries.py SOURCE_FOLDER

NOTICE.md lists the files that the folder must hold.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from covidtown.data.industries import GDP_2019, IndustryTable, as_text
from covidtown.data.industries.accounts import balanced, normalised
from covidtown.data.industries.nace import NAMES, membership
from covidtown.data.industries.published import Published
from covidtown.data.industries.publishers import published_cells
from covidtown.data.industries.table import FLOWS, TRAITS, Floats, nearest_rating, ratio
from covidtown.data.tables.grid import read_grid
from covidtown.errors import InputError

TARGET = Path(__file__).parents[1] / "src/covidtown/data/industries/countries"

# Compensation of employees over wages and salaries, Germany 2019 (Destatis).
WITH_CONTRIBUTIONS = 1845.9 / 1521.6
# An assumption: the table of workers has all of trade as one.
RETAIL_SHARE_OF_TRADE = 0.55
# Pichler et al.'s on-site consumption, as pyIEEM has it. Of N it flags rental and travel agencies,
# which are most of what households buy there. It also flags L68, but rent needs no visit.
ON_SITE = "G45 G47 H49 H50 H51 I M69_M70 N O84 P85 Q R_S T"
# The first division of each of the OECD's 45 industries, in their order.
OECD_CODES = (
    "A01 A03 B05 B07 B09 C10 C13 C16 C17 C19 C20 C21 C22 C23 C24 C25 C26 C27 C28 C29 C30 C31 D35 "
    "E36 F41 G45 H49 H50 H51 H52 H53 I55 J58 J61 J62 K64 L68 M69 N77 O84 P85 Q86 R90 S94 T97"
)
DAYS_A_MONTH = 365 / 12


def pooled_traits(folder: Path, tables: list[Published]) -> dict[str, Floats]:
    """One set for all countries, weighted by the sum of their flows as shares of value added."""
    codes = tables[0].codes
    join = membership(codes)

    def pooled(flows: list[Floats]) -> Floats:
        sizes = [table.total("VA", codes).sum() for table in tables]
        return np.sum([flow / size for flow, size in zip(flows, sizes, strict=True)], axis=0)

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, index_col=0).reindex(codes)

    def mean(figures: pd.Series, weights: Floats) -> Floats:
        known = weights * figures.notna().to_numpy()
        return ratio(join @ (known * figures.fillna(0).to_numpy()), join @ known)

    value_added = pooled([table.total("VA", codes) for table in tables])
    demand = pooled([table.flows("Domestic", ["CONS_h"])[:, 0] for table in tables])
    bought = pooled([t.flows("Domestic", codes) + t.flows("Imports", codes) for t in tables])
    work = read("pichler_table_5.csv") / 100
    work.loc["L68", "essentiality_score"] = 1  # most of real estate is rent, which goes on
    months = read("table_ratio_inv_go.csv")["ratio_input_inv_go_monthly"]

    # For each of WIOD's users, the mean rating of what it buys from a joined industry. Then the
    # mean of that over the joined users. The highest rating would make most inputs critical.
    ratings = read("IHS_Markit_results_compact.csv").reindex(columns=codes).fillna(0).to_numpy()
    by_user = ratio(join @ (bought * ratings), join @ bought)
    output = bought.sum(axis=0) + value_added
    return {
        "remote": mean(work["remote_labor_index"], value_added),
        "essential": mean(work["essentiality_score"], value_added),
        "proximity": mean(read("pichler_figure_S5.csv")["physical_proximity_index"], value_added),
        "stock_days": mean(months * DAYS_A_MONTH, bought.sum(axis=0)),
        "on_site": mean(pd.Series(np.isin(codes, ON_SITE.split()), dtype=float), demand),
        "criticality": nearest_rating(ratio((by_user * output) @ join.T, join @ output)),
    }


def german_wage_shares(folder: Path, germany: IndustryTable) -> Floats:
    """Wages of 2020 over value added, which is scaled to 2019's GDP."""
    millions = pd.read_csv(folder / "DE_wages_D11_2020_meur.csv", index_col=0)["value"]
    wages = membership(list(millions.index)) @ millions.to_numpy() * 1e6 * WITH_CONTRIBUTIONS
    gdp = germany.value_added.sum() + germany.input_taxes.sum() + germany.final_taxes.sum()
    return wages / (germany.value_added / gdp * GDP_2019["DEU"][0])


def workers_in(folder: Path, iso3: str) -> Floats:
    table = pd.read_csv(folder / "workers_45_sectors.csv")
    counts = table[table["country"] == iso3].sort_values("sector_no")["workers"].to_numpy()
    workers = membership(OECD_CODES.split()) @ counts
    wholesale, retail = NAMES.index("wholesale"), NAMES.index("retail")
    workers[retail] = RETAIL_SHARE_OF_TRADE * workers[wholesale]
    workers[wholesale] -= workers[retail]
    return workers


def rounded(table: IndustryTable, workers: Floats) -> IndustryTable:
    """Flows in whole millions of the country's currency, and workers as people."""
    flows = {name: np.round(getattr(table, name) * table.gdp / 1e6) for name in FLOWS}
    traits = {name: getattr(table, name).round(1 if name == "stock_days" else 2) for name in TRAITS}
    return replace(table, workers=workers.round(), **flows, **traits)


def read_wiod(file: Path) -> Published:
    if (cells := published_cells(read_grid(file), None, [])) is None:
        raise InputError(f"{file}: this is not a national table of WIOD")
    return Published(cells)


def main(folder: Path) -> None:
    sources = {iso3: read_wiod(folder / "niot2014" / f"{iso3}.csv") for iso3 in GDP_2019}
    traits = pooled_traits(folder, list(sources.values()))
    wage_shares = german_wage_shares(folder, sources["DEU"].aggregated([]))
    for iso3, source in sources.items():
        caveats: list[str] = []
        table, workers = balanced(source.aggregated(caveats), caveats), workers_in(folder, iso3)
        wages = wage_shares * table.value_added
        table = replace(table, gdp=GDP_2019[iso3][0], wages=wages, workers=workers, **traits)
        text = as_text(rounded(normalised(table, caveats), workers))
        (TARGET / f"{iso3}.csv").write_text(text, "utf-8", newline="\n")
        print(iso3, *caveats)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Writes the shipped input-output tables.")
    parser.add_argument("source_folder", type=Path)
    try:
        main(parser.parse_args().source_folder)
    except (InputError, FileNotFoundError) as error:
        sys.exit(str(error))
