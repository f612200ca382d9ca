"""One small economy, as WIOD, the OECD and Eurostat would publish it."""

import numpy as np
import pandas as pd
import pytest

import covidtown as ct
from covidtown.data.industries import parse_industries
from covidtown.data.industries.nace import covered_by, without_overlap
from tests.data.industries.test_industry_tables import assert_sound

WIOD = ["B", "G47", "P85", "Q", "CONS_h", "CONS_g", "GFCF", "INVEN", "EXP"]
OECD = ["B05_06", "G47", "P", "Q", "HFCE", "GGFC", "GFCF", "INVNT", "EXPO"]
OECD_2018 = ["D05T06: Mining", "D47", "D85", "D86T88", *OECD[4:]]
EUROSTAT = ["CPA_B", "CPA_G47", "CPA_P", "CPA_Q86", "P3_S14", "P3_S13", "P51G", "P52", "P6"]
DOMESTIC = np.array([[10, 10, 10, 10, 100, 30, 20, 0, 50]] * 4)
IMPORTED = DOMESTIC / 5 * (np.arange(9) < 8)
TAXES, ADDED, WAGES = [5] * 4 + [20], [187] * 4, [100] * 4
GDP = 788


def lines(*rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def wiod(domestic=DOMESTIC, added=ADDED, years=(2014,)):
    rows = [("Domestic", code, flows) for code, flows in zip(WIOD, domestic, strict=False)]
    rows += [("Imports", code, flows) for code, flows in zip(WIOD, IMPORTED, strict=False)]
    rows += [("TOT", "TXSP", TAXES), ("TOT", "VA", added), ("TOT", "GO", [240] * 4)]
    return lines(
        ["Year", "Code", "Description", "Origin", *WIOD],
        ["", "", "", "", *["A name"] * 9],
        *(
            [year, code, "A name", origin, *np.multiply(flows, year - 2013)]
            for year in years
            for origin, code, flows in rows
        ),
    )


def oecd(codes=OECD, **origins):
    origins = origins or {"DOM": DOMESTIC, "IMP": IMPORTED}
    rows = [
        [f"{origin}_{code.removeprefix('D')}", *flows, -imports.sum() * (origin != "DOM")]
        for origin, table in origins.items()
        for code, flows, imports in zip(codes, table, IMPORTED, strict=False)
    ]
    totals = ["TXS_INT_FNL", *TAXES], ["TTL_INT_FNL", 53], ["VALU", *ADDED], ["OUTPUT", 53]
    return lines(["", *codes, "IMPO"], *rows, *totals)


def eurostat_cells(origins=("DOM", "IMP", "TOTAL")):
    tables = {"DOM": DOMESTIC, "IMP": IMPORTED, "TOTAL": DOMESTIC + IMPORTED}
    for origin in origins:
        rows = dict(zip(EUROSTAT, tables[origin], strict=False))
        rows["CPA_TOTAL"] = tables[origin].sum(axis=0)
        if origin != "IMP":
            rows |= {"D21X31": TAXES, "B1G": ADDED, "D1": WAGES, "P7": IMPORTED.sum(axis=1)}
        for row, figures in rows.items():
            yield from ((origin, x, row, y) for x, y in zip(EUROSTAT, figures, strict=False))
            yield origin, "TU", row, sum(figures)


def bulk(places=("NX",), **options):
    return lines(
        ["freq,unit,stk_flow,prd_use,prd_ava,geo\\TIME_PERIOD", "2018 ", "2019 ", "2020 "],
        *(
            [f"A,MIO_EUR,{origin},{column},{row},{place}", ": ", f"{size * x} p", x / 2]
            for size, place in enumerate(places, 1)
            for origin, column, row, x in eurostat_cells(**options)
        ),
        separator="\t",
    )


def read(text, told="stand in"):
    with pytest.warns(ct.InputWarning) as caught:
        table = parse_industries(text, "mine.csv")
    assert any(told in str(each.message) for each in caught)
    assert_sound(table)
    return table


def figures(table, field):
    values = pd.Series(getattr(table, field) * table.gdp, table.names).round(6)
    return values[values != 0].to_dict()


LAYOUTS = {
    "wiod": wiod(),
    "oecd": oecd(),
    "oecd of 2018": oecd(OECD_2018),
    "oecd, in total": oecd(TTL=DOMESTIC + IMPORTED),
    "eurostat": bulk(),
    "eurostat, in total": bulk(origins=["TOTAL"]),
    "eurostat, without imports": bulk(origins=["DOM", "TOTAL"]),
    "eurostat csv": lines(["stk_flow", "induse", "prod_na", "OBS_VALUE"], *eurostat_cells()),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_flows(layout):
    table = read(LAYOUTS[layout])
    each = ("mining", "retail", "education", "health")
    assert table.gdp == pytest.approx(GDP)
    for field, flow in {"output": 240, "households": 100, "imported_inputs": 8}.items():
        assert figures(table, field) == dict.fromkeys(each, flow)
    assert table.final_imports * GDP == pytest.approx([80, 24, 16])
    if "eurostat" in layout:
        assert figures(table, "wages") == dict.fromkeys(each, 100)


def test_the_last_year_before_the_pandemic_is_read():
    assert read(wiod(years=(2014, 2015, 2020)), "table of 2015").gdp == 2 * GDP


def test_the_scenarios_country_is_taken_from_a_file_of_several(tmp_path):
    (file := tmp_path / "naio.tsv").write_text(bulk(["AT", "EL"]))
    with pytest.warns(ct.InputWarning):
        greece = ct.load_scenario("covid-2020", {"industries.file": file, "town.country": "GRC"})
    assert parse_industries(greece.industries.table, "").gdp == pytest.approx(2 * GDP)
    with pytest.raises(ct.InputError, match=r"several countries \(AT, EL\). Set town.country"):
        ct.load_scenario("covid-2020", {"industries.file": file})


def test_a_wide_code_is_split_so_that_households_buy_from_shops():
    table = read(oecd().replace("G47", "G"), "to split G")
    bought, exported = figures(table, "households"), figures(table, "exports")
    assert bought["retail"] + bought["wholesale"] == pytest.approx(100)
    assert bought["retail"] / bought["wholesale"] > exported["retail"] / exported["wholesale"]


def test_stocks_that_fell_by_more_than_final_demand_are_imported():
    domestic = DOMESTIC.copy()
    domestic[0] = [10, 40, 40, 40, 0, 0, 0, -60, 8]
    table = read(wiod(domestic, [25, 157, 157, 157]), "its buyers import the rest")
    assert table.gdp == pytest.approx(536)
    assert figures(table, "output")["mining"] == 78
    assert figures(table, "imported_inputs")["retail"] == 8 + 16


def test_a_publishers_gaps_are_mended_and_named():
    assert read(wiod(added=[187, 250, 187, 187]), "differ in retail").gdp == pytest.approx(GDP)
    domestic = DOMESTIC.copy()
    domestic[0, 4:] = 0
    assert "mining" in figures(read(wiod(domestic, [-13, *ADDED[1:]]), "do not cover"), "exports")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (wiod(added=[1870] * 4), "does not balance"),
        (oecd().replace("GGFC", "STATE"), "'STATE' is not an industry's code or a final use"),
        (oecd().replace("DOM_Q", "DOM_P"), "no row 'DOMESTIC Q'"),
        (oecd() + "DOM_P,11", "a second value for DOMESTIC P to B05_06"),
        (oecd().replace("DOM_P,10", "DOM_P,ten"), "line 4.*'ten' is not a number"),
    ],
)
def test_what_cannot_be_mended_is_refused(text, cause):
    with pytest.raises(ct.InputError, match=f"^mine.csv.*{cause}"):
        parse_industries(text, "mine.csv")


def test_codes_and_their_parts_count_once():
    codes = ["L68", "L68A", "L68B", "C301", "C302T309", "G", "G45", "G46", "G47", "C10-12", "C10"]
    assert without_overlap(codes) == ["L68", "C301", "C302T309", "G45", "G46", "G47", "C10-12"]
    assert (covered_by("69T82"), covered_by("P52")) == (
        ["professional_services", "support_services"],
        [],
    )
