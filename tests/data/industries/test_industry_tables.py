"""Input-output tables: the shipped ones, and those that users bring."""

import dataclasses
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from covidtown.data.industries import (
    GDP_2019,
    SHIPPED,
    as_text,
    parse_industries,
    read_industries,
    shipped_industries,
)
from covidtown.data.industries.nace import shipped_like
from covidtown.errors import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")

FLOWS = """\
industry,farms,hospitality,education,health,households,government,investment,exports,visitors
farms,10,20,0,5,25,0,10,30,0
hospitality,0,0,2,3,45,0,0,0,10
education,0,0,0,2,8,40,0,0,0
health,0,0,0,0,20,60,0,0,0
imports,15,5,3,10,20,0,10
taxes,5,3,0,0,12,0,0
value_added,70,32,45,60
sector,A,,,
"""
WHOLE = f"""{FLOWS}\
wages,30,20,40,50
workers,100,200,300,400
remote,0.1,0.2,0.5,0.3
essential,1,0,1,1
proximity,1,2,2,3
stock_days,30,7,5,5
on_site,0,1,1,1
criticality_farms,1,1,1,0.5
criticality_hospitality,0,0,0,0.5
criticality_education,0,0,0,0
criticality_health,0,0,0,0
"""
GDP = 227


def parse(text=WHOLE, *changes):
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return parse_industries(text, "mine.csv")


def assert_same(one, other):
    np.testing.assert_equal(dataclasses.asdict(one), dataclasses.asdict(other))


def assert_sound(table):
    costs = table.inputs.sum(axis=0) + table.imported_inputs + table.input_taxes + table.value_added
    assert table.output == pytest.approx(costs, abs=1e-14)
    taxes = table.input_taxes.sum() + table.final_taxes.sum()
    assert table.value_added.sum() + taxes == pytest.approx(1, abs=1e-14)
    assert (table.workers.sum(), table.workers @ table.proximity) == pytest.approx((1, 1))
    assert table.investment.min() >= 0
    assert_same(parse(as_text(table)), table)


def test_flows_become_shares_of_gdp():
    table = parse()
    assert (table.names[0], table.sector, table.gdp) == ("farms", ("A", "I", "P", "Q"), GDP)
    assert table.inputs[0] * GDP == pytest.approx([10, 20, 0, 5])
    assert table.output * GDP == pytest.approx([100, 60, 50, 80])
    assert table.final_imports * GDP == pytest.approx([20, 0, 10])
    assert table.wages * GDP == pytest.approx([30, 20, 40, 50])
    assert table.workers == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert table.proximity == pytest.approx(np.array([1, 2, 2, 3]) / 2.3)
    assert table.criticality[0].tolist() == [1, 1, 0, 0.5]  # schools buy nothing from farms
    assert_sound(table)


def test_a_row_gives_the_gdp_in_units_of_currency():
    table = parse(WHOLE + "GDP,1.6e16\n")
    assert table.gdp == 1.6e16
    assert_sound(table)


def test_value_added_takes_up_a_small_gap():
    table = parse(WHOLE, ("value_added,70", "value_added,70.9"))
    assert table.value_added[0] * GDP == pytest.approx(70)
    assert_sound(table)


def test_inventories_that_fell_come_out_of_other_final_demand():
    changes = (",visitors", ",visitors,inventories"), ("25,0,10,30,0", "30,0,10,60,0,-35")
    with pytest.warns(InputWarning, match="negative final demand for farms"):
        table = parse(WHOLE, *changes)
    farms = np.array([table.households[0], table.investment[0], table.exports[0]])
    assert farms * GDP == pytest.approx([65 / 3, 0, 130 / 3])
    assert_sound(table)


def test_taxes_on_exports_stay_in_gdp():
    with pytest.warns(InputWarning, match="taxes on exports"):
        table = parse(WHOLE, ("12,0,0", "12,0,0,3"))
    assert table.final_taxes * table.gdp == pytest.approx([15, 0, 0])


def test_what_is_left_out_comes_from_like_industries():
    with pytest.warns(InputWarning, match="mine.csv: Germany's .* stand in for wages, workers"):
        table = parse(FLOWS)
    germany = shipped_industries("DEU")
    like = [germany.names.index(name) for name in ("agriculture", *table.names[1:])]
    assert table.essential == pytest.approx(germany.essential[like])
    assert table.wages / table.value_added == pytest.approx(
        (germany.wages / germany.value_added)[like]
    )
    assert table.criticality[0, 1] == 1  # restaurants need food
    assert_sound(table)


def test_a_blank_cell_is_filled_in_the_unit_of_its_row():
    with pytest.warns(InputWarning, match=r"stand in for workers \(farms\)\.$"):
        few, many = (
            parse(WHOLE, ("workers,100,200,300,400", row))
            for row in ("workers,,2,3,4", "workers,,2000,3000,4000")
        )
    assert few.workers == pytest.approx(many.workers)
    assert 0.1 < few.workers[0] < 0.9


@pytest.mark.parametrize(
    ("name", "section", "like"),
    [
        ("c29", "C", ["vehicles"]),
        ("c10_c18", "C", ["food", "light_manufacturing"]),
        ("shops", "G", ["wholesale", "retail"]),
        ("water", "E", ["utilities"]),
        ("food", "I", ["hospitality"]),
    ],
)
def test_like_industries_go_by_name_or_code_within_the_section(name, section, like):
    assert shipped_like(name, section) == like


def test_an_industry_that_makes_nothing_has_no_workers_and_binds_nobody():
    changes = (",visitors", ",visitors,mining"), ("sector,A,,,", "sector,A\nmining")
    with pytest.warns(InputWarning) as caught:
        table = parse(WHOLE, *changes, ("300,400", "300,400,,,,,,50"))
    assert "left out the workers of mining" in str(caught[-1].message)
    assert (table.output[4], table.workers[4], table.wages[4]) == (0, 0, 0)
    assert not table.criticality[4].any()
    assert not table.criticality[:, 4].any()
    assert_sound(table)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([("70,32", "72,32")], "'farms' does not balance within 1%: .* 100, .* 102"),
        ([("farms,10,20", "farms,10,-20")], r"line 2 \(farms\), column hospitality: expected 0 or"),
        ([("farms,10,20", "farms,10,2o")], "line 2 .* '2o' is not a number"),
        ([("0.1,0.2", "10,20")], "remote.*expected a share from 0 to 1, not 10"),
        ([("1,1,1,0.5", "1,1,1,0.7")], "expected 1, 0.5 or 0"),
        ([("sector,A", "sector,")], "'farms' is not a shipped industry or a NACE code"),
        ([("sector,A", "sector,"), ("farms", "B-E")], "'b_e' is not a shipped industry"),
        ([("sector,A", "sector,Z")], "a letter from A to U, not 'Z'"),
        ([("sector,A,,", "sector,A,,O")], r"section P \(education\)"),
        ([("wages,", "wagez,")], "line 10: the row 'wagez' is not an industry"),
        ([("wages,", "taxes,")], "line 10: a second row 'taxes'"),
        ([("value_added,70,32,45,60\n", "")], "no row 'value_added'"),
        ([(",exports", ",abroad")], "no column 'exports'"),
        ([(",visitors", ",exports")], "two columns are named 'exports'"),
        ([(",visitors", "")], "line 2: '0' is in a column without a heading"),
        ([("45,60", "45,60,9")], "nothing under final demand"),
        ([("wages,30,20,40,50", "wages,300,200,400,500")], "in the unit of the flows"),
        ([("workers,100", "workers,0")], "'farms' pays wages, but has no workers"),
        ([("imports,15", "imports,85"), ("added,70", "added,0")], "'farms' adds no value"),
        ([("sector", "gdp,1,2\nsector")], "expected one GDP"),
        ([(WHOLE, "")], "found no header"),
        ([(WHOLE, "x,households,government,investment,exports\nvalue_added\n")], "a GDP of 0"),
    ],
)
def test_a_bad_table_is_refused_with_the_cause(changes, message):
    with pytest.raises(InputError, match=f"^mine.csv.*{message}"):
        parse(WHOLE, *changes)


def test_a_german_spreadsheet_with_a_title_and_totals(tmp_path):
    text = WHOLE.replace(",", ";").replace(".", ",").replace("value_added", "Value added")
    text = f"Tabelle für 2019\n\n{text}Total;100;60;50;80\nQuelle: ausgedacht\n"
    (tmp_path / "mine.csv").write_text(text, "cp1252", newline="\r\n")
    assert_same(read_industries(tmp_path / "mine.csv"), parse())


def test_a_column_of_remarks_may_come_before_the_labels():
    assert_same(parse("".join(f"a remark,{line}\n" for line in WHOLE.splitlines())), parse())


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in WHOLE.splitlines():
        book.active.append([None, *(float(x) if x[:1].isdigit() else x for x in line.split(","))])
    book.save(tmp_path / "mine.xlsx")
    assert_same(read_industries(tmp_path / "mine.xlsx"), parse())
    book.copy_worksheet(book.active)
    book.save(tmp_path / "mine.xlsx")
    with pytest.raises(InputError, match="as a file of its own"):
        read_industries(tmp_path / "mine.xlsx")


WIOD = """\
Origin,Code,G45,G46,G47,I,P85,Q,CONS_h,CONS_np,CONS_g,GFCF,INVEN,EXP,GO
Domestic,G45,0,5,0,0,0,0,10,0,0,6,-1,0,20
Domestic,G46,0,0,0,10,0,0,0,0,0,0,0,20,30
Domestic,G47,0,0,0,0,0,0,40,0,0,0,0,0,40
Domestic,I,0,0,0,0,0,0,30,0,0,0,0,0,30
Domestic,P85,0,0,0,0,0,0,0,5,15,0,0,0,20
Domestic,Q,0,0,0,0,0,0,0,0,30,0,0,0,30
Imports,G45,0,0,0,4,0,0,7,0,0,0,0,0,0
Imports,G46,0\nImports,G47,0\nImports,I,0\nImports,P85,0\nImports,Q,0
TOT,TXSP,0,0,0,1,0,0,20
TOT,PURR,0,0,0,0,0,0,3
TOT,PURNR,0,0,0,0,0,0,-10
TOT,VA,20,25,40,14,20,30
TOT,IntTTM,0,0,0,1
"""


def test_a_wiod_table_is_joined_into_the_shipped_industries():
    with pytest.warns(InputWarning, match="stand in"):
        table = parse(WIOD)

    def figures(field):
        pairs = zip(table.names, getattr(table, field) * table.gdp, strict=True)
        return {name: round(figure, 9) for name, figure in pairs if figure}

    assert table.gdp == 170
    assert figures("visitors") == {"retail": 4, "hospitality": 6}
    assert figures("households") == {
        "wholesale": 10,
        "retail": 36,
        "hospitality": 24,
        "education": 5,
    }
    assert figures("investment") == {"wholesale": 5}
    assert figures("imported_inputs") == {"hospitality": 5}
    assert table.final_imports[0] * table.gdp == pytest.approx(10)
    assert_sound(table)
    with pytest.raises(InputError, match="has no row 'TOT VA'"):
        parse(WIOD, ("TOT,VA", "TOT,GVA"))


@pytest.mark.parametrize("iso3", SHIPPED)
def test_a_shipped_table_is_sound(iso3):
    table = shipped_industries(iso3)
    assert_sound(table)
    assert (len(table.names), table.gdp) == (26, GDP_2019[iso3][0])
    assert table.workers.min() > 0
    assert (table.wages < table.value_added).all()
    assert 0.009 < table.visitors.sum() < 0.07
    assert (table.criticality == 1).mean() < 0.2
    rent = table.names.index("real_estate")
    assert (table.essential[rent], table.on_site[rent]) == (1, 0)


def test_a_shipped_table_is_shared_and_cannot_be_changed():
    assert shipped_industries("DEU") is shipped_industries("DEU")
    with pytest.raises(ValueError, match="read-only"):
        shipped_industries("DEU").remote[0] = 1
    with pytest.raises(InputError, match="no industries are shipped for 'BRA'"):
        shipped_industries("BRA")


def test_a_shipped_table_does_not_wait_for_pandas():
    code = (
        "import sys; from covidtown.data.industries import shipped_industries; "
        "shipped_industries('DEU'); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
