"""The recipe for a mechanism, exactly as docs/architecture.md prints it."""

import subprocess
import sys

import pandas as pd
import pytest

from tests import ROOT


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    file = tmp_path_factory.mktemp("recipe") / "days.pickle"
    command = [sys.executable, "-m", "tests.docs.recipe", file, "baseline", "germany"]
    subprocess.run(command, cwd=ROOT, check=True)
    return pd.read_pickle(file)


@pytest.mark.parametrize("preset", ["baseline", "germany"])
def test_the_bonus_is_paid_once_and_no_money_leaks(days, preset):
    paying = days[preset, "paying"]
    assert paying.spending_bonus[1] == 3.0 * 1000  # to a quarter of 4,000
    assert paying.spending_bonus[2] == 0
    assert paying.total_money.to_numpy() == pytest.approx(paying.total_money[0])


def test_a_countrys_deficit_counts_the_bonus(days):
    paying, plain = days["germany", "paying"][1:], days["germany", "plain"][1:]
    assert paying.deficit[1] > plain.deficit[1]
    # The deficit is what the government's funds lose, in the region's currency.
    loss = -days["germany", "paying"].government_funds.diff()[1:]
    in_currency = paying.deficit[1] / loss[1]
    assert paying.deficit.to_numpy() == pytest.approx(in_currency * loss.to_numpy())
