"""What the scripts that write pages of the docs share."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
FITS = ROOT / "build/fits"
VALIDATION = ROOT / "docs/validation.md"

# The countries that the model is built on: each one's preset, name and code at Eurostat.
SIX = {
    "germany": ("Germany", "DE"),
    "austria": ("Austria", "AT"),
    "italy": ("Italy", "IT"),
    "netherlands": ("Netherlands", "NL"),
    "sweden": ("Sweden", "SE"),
    "united-kingdom": ("United Kingdom", "UK"),
}
QUARTERS = [f"2020-Q{number}" for number in range(1, 5)]


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def fill(page: Path, blocks: dict[str, str]) -> None:
    """Replace what stands between <!-- NAME --> and <!-- /NAME -->."""
    text = page.read_text(encoding="utf-8")
    for name, block in blocks.items():
        place = re.search(f"<!-- {name} -->(.*)<!-- /{name} -->", text, re.DOTALL)
        if place is None:
            sys.exit(f"{page}: the marks <!-- {name} --> and <!-- /{name} --> are missing")
        text = f"{text[: place.start(1)]}\n{block}\n{text[place.end(1) :]}"
    page.write_text(text, encoding="utf-8", newline="\n")


def against_2019(levels: pd.DataFrame) -> pd.DataFrame:
    """2020's quarters against the last of 2019, in percent, from a table of Eurostat's."""
    return 100 * (levels[QUARTERS].div(levels["2019-Q4"], axis=0) - 1)


def real_gdp(sources: Path) -> pd.DataFrame:
    """A row for each of the six presets."""
    levels = pd.read_csv(sources / "outcomes/eurostat_real_gdp_quarterly.csv", index_col="geo")
    changes = against_2019(levels).loc[[code for _, code in SIX.values()]].set_axis(list(SIX))
    # Eurostat's series for the United Kingdom ends early. This is the ONS's figure.
    changes.loc["united-kingdom", "2020-Q4"] = -8.3
    return changes
