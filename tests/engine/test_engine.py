"""Random numbers, groups and threads."""

from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from covidtown.engine import random
from covidtown.engine.arrays import untouched_zeros
from covidtown.engine.compiler import kernel
from covidtown.engine.groups import group_by, join, leave
from tests.harness import run_on_threads, scenario

DRAWS = 200_000
NOISE = DRAWS**-0.5
UNIFORM, QUICK_UNIFORM, QUICK_NORMAL, DIE = range(4)


@kernel
def _fill(seed, purpose, moment, table):
    key = random.stream(seed, purpose, moment)
    for agent in range(table.shape[1]):
        table[UNIFORM, agent] = random.uniform(key, agent)
        table[QUICK_UNIFORM, agent] = random.quick_uniform(key, agent)
        table[QUICK_NORMAL, agent] = random.quick_normal(key, agent)
        table[DIE, agent] = random.below(key, agent, 6)


def draws(seed=0, purpose=0, moment=0):
    table = np.empty((4, DRAWS))
    _fill(seed, purpose, moment, table)
    return table


@pytest.mark.parametrize("kind", [UNIFORM, QUICK_UNIFORM])
def test_uniform_draws(kind):
    drawn = np.sort(draws()[kind])
    assert 0 <= drawn[0] < drawn[-1] < 1
    assert np.abs(drawn - np.linspace(0, 1, DRAWS)).max() < 2 * NOISE  # Kolmogorov, p = 0.001


def test_normal_draws():
    drawn = draws()[QUICK_NORMAL]
    assert drawn.mean() == pytest.approx(0, abs=4 * NOISE)
    assert drawn.std() == pytest.approx(1, abs=3 * NOISE)
    for x in np.linspace(-3, 3, 25):
        assert (drawn < x).mean() == pytest.approx(NormalDist().cdf(x), abs=0.003 + 2 * NOISE)


def test_whole_numbers():
    shares = np.bincount(draws()[DIE].astype(int)) / DRAWS
    np.testing.assert_allclose(shares, [1 / 6] * 6, atol=1.5 * NOISE)


@pytest.mark.parametrize("kind", [UNIFORM, QUICK_UNIFORM, QUICK_NORMAL])
def test_seeds_purposes_moments_and_neighbours_are_unrelated(kind):
    first = draws()[kind]
    others = [draws(*key)[kind] for key in np.eye(3, dtype=int).tolist()]
    correlations = np.corrcoef([first, np.roll(first, 1), *others]) - np.eye(5)
    assert np.abs(correlations).max() < 4 * NOISE
    assert np.array_equal(first, draws()[kind])


def test_a_shuffle_gives_every_order_alike():
    orders = np.tile(np.arange(3, dtype=np.int32), (6_000, 1))
    for seed, items in enumerate(orders):
        random.shuffle(items, seed, 0)
    counts = np.unique(orders, axis=0, return_counts=True)[1]
    np.testing.assert_allclose(counts, [1_000] * 6, atol=4 * 29)


groups_or_none = st.integers(-1, 3)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    start=st.lists(groups_or_none, min_size=6, max_size=6),
    moves=st.lists(st.tuples(st.integers(0, 5), groups_or_none), min_size=20, max_size=60),
)
def test_groups_follow_people_who_leave_and_join(start, moves):
    group_of = np.array(start, np.int32)
    groups = group_by(group_of, 4)
    for person, new in moves:
        if group_of[person] >= 0:
            leave(groups, int(group_of[person]), person)
        if new >= 0:
            join(groups, new, person)
        group_of[person] = new
        assert groups.used[0] <= len(groups.members)
        for group, (first, size) in enumerate(zip(groups.start, groups.size, strict=True)):
            members = groups.members[first : first + size]
            assert sorted(members) == list(np.flatnonzero(group_of == group))


def test_the_number_of_threads_does_not_change_a_result():
    overrides = {"disease.initially_infected": 0.02, "days": 24}
    one, two = (run_on_threads(scenario(overrides, 40_000, "rapid"), size) for size in (1, 2))
    assert one.daily.total_deaths.iloc[-1] > 0
    assert one.daily.equals(two.daily)
    assert one.people.equals(two.people)


def test_large_zeros_can_be_written_to_and_copied():
    table = untouched_zeros([3, 1_000_000], np.dtype(np.int32))
    table[2, -1] = 7
    assert (table.shape, table.copy().sum()) == ((3, 1_000_000), 7)
