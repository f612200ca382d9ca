"""Where a run's time goes, and how far it is from the limit that memory sets."""

import time
from collections import Counter
from contextlib import ExitStack
from unittest import mock

from rich.console import Console

from benchmarks.timing import one_run, plain_table


def mechanisms(console: Console, repeats: int) -> None:
    """Each mechanism's share of a run."""
    from covidtown.model import day, setup_day, step
    from covidtown.simulation import record

    seconds: Counter[str] = Counter()

    def timed(name, function):
        def call(*arguments):
            start = time.perf_counter()
            result = function(*arguments)
            seconds[name] += time.perf_counter() - start
            return result

        return call

    with ExitStack() as patches:
        parts = [
            (setup_day, "build_town"),
            (setup_day, "_open_accounts"),
            (setup_day, "_open_industries"),
        ]
        parts += [(record, "daily_columns"), (record, "by_age_columns")]
        parts += [
            (module, name)
            for module in (day, step)
            for name, value in vars(module).items()
            if _is_mechanism(value)
        ]
        for module, name in parts:
            function = timed(name.lstrip("_"), getattr(module, name))
            patches.enter_context(mock.patch.object(module, name, function))
        shares = {}
        runs = {preset: one_run(preset) for preset in ("baseline", "no-policy")}
        for preset, run in ({"germany": one_run("germany", 100_000, 311)} | runs).items():
            run(0)
            seconds.clear()
            for seed in range(repeats):
                run(seed)
            shares[preset] = {
                name: spent / seconds.total() for name, spent in seconds.most_common()
            }
    table = plain_table("Mechanism", *shares)
    for name in dict.fromkeys(name for column in shares.values() for name in column):
        row = [column.get(name, 0) for column in shares.values()]
        if max(row) >= 0.015:
            table.add_row(name, *(f"{share:.0%}" for share in row))
    console.print(table)


def _is_mechanism(value: object) -> bool:
    """A function that the order of events imports from one of the model's packages."""
    package = getattr(value, "__module__", "").rpartition(".")[0]
    return (
        package.startswith("covidtown.model.") and callable(value) and not isinstance(value, type)
    )


def bandwidth(console: Console, repeats: int) -> None:
    """The time to stream the bytes that a large run must touch, beside the run's time."""
    import numpy as np

    import covidtown as ct

    stream, speeds = np.ones(2**27), []
    for _ in range(repeats):
        start = time.perf_counter()
        stream.max()
        speeds.append(stream.nbytes / (time.perf_counter() - start))
    console.print(f"One core reads {max(speeds) / 1e9:.1f} GB/s.")
    for preset, floor in (("germany", _bytes_of_a_country), ("baseline", _bytes_a_day)):
        simulation = ct.Simulation(ct.load_scenario(preset, {"town.population": 820_000}))
        start = time.perf_counter()
        simulation.run_until()
        seconds, daily = time.perf_counter() - start, floor(simulation._state.world)
        console.print(
            f"The days of {preset} touch {daily / 820_000:.0f} bytes for each agent and day, and "
            f"take {seconds / (simulation.day * daily / max(speeds)):.1f} times as long as reading "
            "these would."
        )


def _bytes_of_a_country(world) -> float:
    """As the next. Outings and money need no pass over the people here."""
    phase, school_morning, stock = 8, 4 + 2 + 2 + 5, 1  # fear, carers, pupils and the roll call
    return world.agents.activity.nbytes * (3 * phase + school_morning * 5 / 7 + stock)


def _bytes_a_day(world) -> float:
    """A floor: each array that a mechanism passes over counts once for each pass."""
    people, agents, wallets, habits = (
        world.town.people,
        world.agents,
        world.wallets,
        world.town.habits,
    )
    flags = agents.activity.nbytes
    phase = 2 * flags + 6 * flags  # two rosters; role, age, status, orders, duty, activity
    choice = habits.cumulative.nbytes + 2 * flags
    parks = habits.parks.target.nbytes + habits.parks.cumulative.nbytes + people.home.nbytes
    money = wallets.funds.nbytes + wallets.leisure_savings.nbytes
    market = 2 * money + wallets.income.nbytes + wallets.saving_rate.nbytes
    return 3 * phase + 2 * (world.leisure.plan_length * choice + parks) + market * 5 / 7 + money
