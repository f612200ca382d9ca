"""One run of 82,000 agents for 100 days on one warm thread, set-up included."""

from importlib.metadata import version

from rich.console import Console

from benchmarks.timing import time_in_turns, timing_table


def single_run(console: Console, repeats: int) -> None:
    """One baseline run, town building included, beside Covasim and Starsim."""
    import covasim as cv
    import starsim as ss

    from covidtown.scenario import load_scenario
    from covidtown.simulation import Simulation

    baseline = load_scenario("baseline")
    agents, days = baseline.town.population, baseline.days

    def covidtown(seed: int) -> None:
        simulation = Simulation(baseline, seed=seed)
        simulation.run_until(days)
        simulation.record()

    def covasim(seed: int) -> None:
        cv.Sim(
            pop_size=agents,
            pop_type="hybrid",
            n_days=days,
            use_waning=False,
            rand_seed=seed,
            verbose=0,
        ).run()

    def starsim(seed: int) -> None:
        ss.Sim(
            n_agents=agents,
            diseases=ss.SIR(),
            networks=ss.RandomNet(),
            dt=ss.days(1),
            dur=ss.days(days),
            rand_seed=seed,
            verbose=0,
        ).run()

    contenders = {
        f"{run.__name__} {version(run.__name__)}": run for run in (covidtown, covasim, starsim)
    }
    console.print(f"{agents:,} agents, {days} days, one thread, {repeats} runs each\n")
    console.print(timing_table(time_in_turns(contenders, repeats)))
