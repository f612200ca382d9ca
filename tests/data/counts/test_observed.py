import pandas as pd
import pytest

from covidtown import InputError
from covidtown.data import read_all, read_observed

HEADER = "Datum,PS_COVID_Faelle,UG_PI_COVID_Faelle\n"
CASES = HEADER + "2020-03-04,30,1\n2020-03-02,10,1\n2020-03-03,,1\n"
DEATHS = "Berichtsdatum,Faelle_gesamt,Todesfaelle_gesamt\n2020-03-09,900,2\n2020-03-10,990,5\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="cases.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def test_both_layouts_are_read_in_order_of_date(saved):
    series = read_all([saved(CASES), saved(DEATHS, "deaths.csv")])
    day = pd.Timestamp
    assert series["new_cases"].to_dict() == {day("2020-03-02"): 10, day("2020-03-04"): 30}
    assert series["total_deaths"].to_dict() == {day("2020-03-09"): 2, day("2020-03-10"): 5}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(saved, encoding):
    windows = saved(CASES.replace("\n", "\r\n"), "windows.csv", encoding)
    assert read_observed(windows).equals(read_observed(saved(CASES)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "empty"),
        ("day,cases\n1,2\n", "not a known case or death file"),
        (HEADER, "holds no values"),
        (HEADER + "2020-03-02,1,234,1\n", "line 2: 4 cells"),
        (CASES + "2020-02-31,5,1\n", "line 5, Datum: '2020-02-31' is not a date"),
        (CASES + "soon,5,1\n", "line 5, Datum: 'soon' is not a date"),
        (CASES + "2020-03-05;5;1\n", "line 5, Datum: .* is not a date"),
        (HEADER + '2020-03-01,5,"1\n2020-03-02,6,1\n2020-03-03,7,1\n', "line 2: a quotation"),
        (HEADER + "03/02/2020,10,1\n", "line 2, Datum: '03/02/2020' may be.*--date-order"),
        (HEADER + "2020-03-02,about 4,1\n", "line 2, PS_COVID_Faelle: 'about 4'"),
        ("year_week,cases\n2020-11,3\n2020-12,about 4", "line 3, cases: 'about 4'"),
        (HEADER + "2020-03-02,6.019,1\n", "line 2, PS_COVID_Faelle: '6.019'.*--decimal"),
        (CASES + "2020-03-02,11,1\n", "line 5: 2020-03-02 appears twice.*--duplicates"),
    ],
)
def test_a_bad_file_is_refused_by_line_and_cause(saved, text, expected):
    with pytest.raises(InputError, match=rf"cases\.csv.*{expected}"):
        read_observed(saved(text))


def test_two_files_of_one_series_are_refused(saved):
    with pytest.raises(InputError, match=r"a\.csv and .*b\.csv both hold new_cases"):
        read_all([saved(CASES, "a.csv"), saved(CASES, "b.csv")])
