"""The command `python -m benchmarks [CASE]...`. To add a case, list it in CASES."""

import argparse
import os
import platform
from collections.abc import Callable

from rich.console import Console

from benchmarks import mechanisms, memory, scaling, single_run
from benchmarks.study_memory import study_memory

CASES: dict[str, Callable[[Console, int], None]] = {
    "single-run": single_run.single_run,
    "unchecked": single_run.unchecked,
    "country": single_run.country,
    "low-incidence": single_run.low_incidence,
    "covid-2020": single_run.covid_2020,
    "two-cores": scaling.two_cores,
    "shared-days": scaling.shared_days,
    "population": scaling.population,
    "two-threads": scaling.two_threads,
    "long-run": scaling.long_run,
    "first-run": scaling.first_run,
    "memory": memory.peak_memory,
    "study-memory": study_memory,
    "mechanisms": mechanisms.mechanisms,
    "bandwidth": mechanisms.bandwidth,
    "germany": memory.germany,
}

# Read when the libraries are imported, which is why cases import them late.
ONE_QUIET_THREAD = {
    "NUMBA_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "COVASIM_VERBOSE": "0",
    "MPLBACKEND": "agg",
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        epilog="cases:\n" + "\n".join(f"  {name}  {case.__doc__}" for name, case in CASES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help="default: all but germany")
    parser.add_argument("--repeats", type=int, default=7, help="timed runs each (default: 7)")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.cases if name not in CASES]:
        parser.error(f"there is no case {unknown[0]!r}; choose from {', '.join(CASES)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")

    os.environ.update(ONE_QUIET_THREAD)
    console = Console(highlight=False)
    console.print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}"
    )
    for name in arguments.cases or [name for name in CASES if name != "germany"]:
        console.rule(name)
        try:
            CASES[name](console, arguments.repeats)
        except ModuleNotFoundError as error:
            parser.error(f"{name} needs {error.name}. Run: pip install '.[bench]'")


if __name__ == "__main__":
    main()
