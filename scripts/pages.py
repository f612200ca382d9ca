"""What the scripts that write pages of the docs share."""

import re
import sys
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from covidtown.scenario.showing import spell, wrap

ROOT = Path(__file__).parents[1]
FITS = ROOT / "build/fits"
PRESETS = ROOT / "src/covidtown/scenario/presets"
VALIDATION = ROOT / "docs/validation.md"

# The countries that the model is built on: each one's preset, name and ISO code.
SIX = {
    "germany": ("Germany", "DEU"),
    "austria": ("Austria", "AUT"),
    "italy": ("Italy", "ITA"),
    "netherlands": ("Netherlands", "NLD"),
    "sweden": ("Sweden", "SWE"),
    "united-kingdom": ("United Kingdom", "GBR"),
}
END = "2021-12-31"  # of the record
QUARTERS = [f"2020-Q{number}" for number in range(1, 5)]
NEXT_QUARTERS = [f"2021-Q{number}" for number in range(1, 5)]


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


def against_2019(levels: pd.DataFrame, quarters: list[str] = QUARTERS) -> pd.DataFrame:
    """These quarters against the last of 2019, in percent."""
    return 100 * (levels[quarters].div(levels["2019-Q4"], axis=0) - 1)


def real_gdp(sources: Path, quarters: list[str] = QUARTERS) -> pd.DataFrame:
    """A row for each of the six presets."""
    rows = pd.read_csv(sources / "outcomes/to_2022/oecd_real_gdp_quarterly.csv")
    rows["quarter"] = pd.PeriodIndex(rows["time"], freq="Q").strftime("%Y-Q%q")
    levels = rows.pivot(index="ref_area", columns="quarter", values="chain_linked_volume_index")
    own = levels.loc[[code for _, code in SIX.values()]].set_axis(list(SIX))
    return against_2019(own, quarters)


def table_lines(name: str, values: dict) -> Iterator[str]:
    """A table of TOML whose lists are long."""
    yield from ("", f"[{name}]")
    for key, value in values.items():
        start = f"{spell(key) if '.' in key else key} = "
        if isinstance(value, list):
            yield from (f"{start}[", *wrap(spell(value)[1:-1] + ",", "    "), "]")
        else:
            yield start + spell(value)


def write_shared(values: dict, draws: dict) -> None:
    """Put these constants into any-country, beside those of the other script."""
    preset = PRESETS / "any-country.toml"
    text = preset.read_text("utf-8")
    head, _, rest = text.partition("the posterior's medians.\n")
    plain = dict(line.split(" = ") for line in rest.partition("\n\n")[0].splitlines()) | values
    lines = [
        f"{head}the posterior's medians.",
        *(f"{key} = {value}" for key, value in plain.items()),
        *table_lines("posterior", tomllib.loads(text)["posterior"] | draws),
    ]
    preset.write_text("\n".join(lines) + "\n", "utf-8")


def counts(sources: Path) -> list[Path]:
    return [sources / f"outcomes/to_2022/confirmed_{name}.csv" for name in ("deaths", "cases")]
