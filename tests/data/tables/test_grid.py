"""Every reader opens its file in the same way."""

import zipfile

import pytest
import xlsxwriter

from covidtown import InputError, read_observed
from covidtown.data.ages import read_ages
from covidtown.data.industries import read_industries
from covidtown.data.policies.oxford import Wanted, read_oxford
from covidtown.data.tables.grid import SIZE_LIMIT, read_grid


def read_policies(path):
    return read_oxford(path, Wanted("Germany", lambda name: name == "DEU", None, {"C1": 3}))


@pytest.mark.parametrize("read", [read_observed, read_ages, read_industries, read_policies])
def test_a_message_asks_only_for_flags_that_the_reader_has(tmp_path, read):
    with xlsxwriter.Workbook(tmp_path / "two.xlsx") as book:
        for sheet in (book.add_worksheet(), book.add_worksheet()):
            sheet.write_row("A1", [1, 2])
            sheet.write_row("A2", [3, 4])
    (tmp_path / "mixed.csv").write_bytes("ä,".encode() + "ä".encode("cp1252"))
    sheets = "not a table of the Oxford" if read is read_policies else "several sheets"
    for name, cause in {"two.xlsx": sheets, "mixed.csv": "another encoding"}.items():
        with pytest.raises(InputError, match=cause) as refusal:
            read(tmp_path / name)
        assert (" --" in str(refusal.value)) == (read is read_observed)


def test_files_past_the_limits_are_refused(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with pytest.raises(InputError, match="larger than 500 MB"):
        read_observed(tmp_path / "huge.csv")
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)
    with pytest.raises(InputError, match="unpacked, the workbook is larger than 1 MB"):
        read_grid(tmp_path / "packed.xlsx", max_bytes=1_000_000)
    with xlsxwriter.Workbook(tmp_path / "stray.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1000000", 1)
    with pytest.raises(InputError, match="reaches to XFD1000000"):
        read_observed(tmp_path / "stray.xlsx")
