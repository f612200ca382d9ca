"""How time grows with people and days, and how it falls with cores and shared days."""

import os
import subprocess
import sys
import tempfile
import time

from rich.console import Console

from benchmarks.timing import one_run, plain_table, time_in_turns, timing_table

LARGE = 8_200_000
SLOW_REPEATS = 3  # at most, for runs that take half a minute


def two_cores(console: Console, repeats: int) -> None:
    """A study of 20 runs of germany, and of baseline, on two workers and on one."""
    import covidtown as ct

    def study(preset: str, workers: int):
        return lambda seed: ct.run(preset, 20, 20 * seed, workers, progress=False)

    for preset in ("germany", "baseline"):
        contenders = {f"{preset}, workers={count}": study(preset, count) for count in (2, 1)}
        console.print(timing_table(time_in_turns(contenders, min(repeats, SLOW_REPEATS))))


def shared_days(console: Console, repeats: int) -> None:
    """Four presets on one seed, in one call and one by one."""
    import covidtown as ct

    presets = [ct.load_scenario(name) for name in ("baseline", "rapid", "delayed", "zero-deficit")]

    def together(seed: int):
        return ct.run(presets, 1, seed, 1, progress=False).daily.total_money.tolist()

    def apart(seed: int):
        runs = [ct.run(preset, 1, seed, 1, progress=False) for preset in presets]
        return [money for run in runs for money in run.daily.total_money]

    console.print(f"Identical results: {together(0) == apart(0)}")
    console.print(timing_table(time_in_turns({"one call": together, "one by one": apart}, repeats)))


def population(console: Console, repeats: int) -> None:
    """germany with 100,000, a million and ten million agents."""
    sizes = {f"{size:,}": one_run("germany", size, 311) for size in (10**5, 10**6, 10**7)}
    console.print(timing_table(time_in_turns(sizes, min(repeats, SLOW_REPEATS))))


def two_threads(console: Console, repeats: int) -> None:
    """One run of 8,200,000 agents on two threads and on one."""
    outcomes: dict[int, set[bytes]] = {}

    def on(threads: int):
        run = one_run("baseline", population=LARGE, threads=threads)

        def contender(seed: int) -> None:
            columns = run(seed).daily.values()
            outcomes.setdefault(seed, set()).add(b"".join(column.tobytes() for column in columns))

        return contender

    seconds = time_in_turns({"two threads": on(2), "one thread": on(1)}, min(repeats, SLOW_REPEATS))
    console.print(f"Identical results: {all(len(seen) == 1 for seen in outcomes.values())}")
    console.print(timing_table(seconds))


def long_run(console: Console, repeats: int) -> None:
    """baseline for 100 and for 1,000 days."""
    lengths = {f"{days:,} days": one_run("baseline", days=days) for days in (100, 1_000)}
    console.print(timing_table(time_in_turns(lengths, repeats)))


def first_run(console: Console, repeats: int) -> None:
    """The first run after installing, which compiles, beside the second."""
    table = plain_table("Preset", "First run (s)", "Second (s)")
    for preset in ("germany", "baseline"):
        with tempfile.TemporaryDirectory() as cache:
            code = f"import covidtown as ct; ct.run({preset!r}, runs=1)"
            seconds = []
            for _ in range(2):
                start = time.perf_counter()
                env = os.environ | {"COVIDTOWN_CACHE_DIR": cache}
                subprocess.run([sys.executable, "-c", code], env=env, check=True)
                seconds.append(f"{time.perf_counter() - start:.1f}")
        table.add_row(preset, *seconds)
    console.print(table)
