"""The tracker's file alone. tests/countries follows its layouts through to a scenario."""

import datetime as dt

import pytest

from covidtown import InputError
from covidtown.data.policies.oxford import Wanted, read_oxford


def read(tmp_path, rows):
    (tmp_path / "tracker.csv").write_text("CountryCode,Date,C1M_School closing,C1M_Flag\n" + rows)
    wanted = Wanted("Germany", lambda name: name == "DEU", None, {"C1": 3})
    return read_oxford(tmp_path / "tracker.csv", wanted)


def test_levels_and_flags_are_those_of_the_wanted_country(tmp_path):
    record = read(tmp_path, "DEU,20200316,3,0\nDEU,20200317,,\nSWE,20200316,1,1\n")
    assert record.levels == {"C1": {dt.date(2020, 3, 16): 3}}
    assert record.flags == {"C1": {dt.date(2020, 3, 16): 0}}


def test_an_ambiguous_date_is_refused_without_asking_for_a_flag(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .* may be 2020-04-03 or 2020-03-04, and no"):
        read(tmp_path, "DEU,03/04/2020,3,1\n")
