"""One run on one warm thread, set-up included, beside other simulators."""

from importlib.metadata import version
from statistics import fmean
from typing import Any

from rich.console import Console

from benchmarks.timing import Contender, one_run, ratios, time_in_turns, timing_table

AGENTS, DAYS = 82_000, 100
YEAR = 100_000, 311  # agents and days


def single_run(console: Console, repeats: int) -> None:
    """One baseline run, town building included, beside Covasim and Starsim."""
    _race(console, repeats, covidtown=one_run("baseline"), covasim=_covasim, starsim=_starsim)


def unchecked(console: Console, repeats: int) -> None:
    """no-policy, where nearly all are infected, beside a Covasim epidemic of like size."""
    ours = one_run("no-policy")

    def covasim(seed: int) -> float:
        return _covasim(seed, beta=0.03, pop_infected=6)

    _show_infected(console, AGENTS, ours, Covasim=covasim)
    _race(console, repeats, covidtown=ours, covasim=covasim)


def country(console: Console, repeats: int) -> None:
    """germany at its own size for its whole year, beside Covasim with 100,000 agents."""
    import covidtown as ct

    agents = ct.load_scenario("germany").town.population
    ours = one_run("germany", agents, YEAR[1], changes={"posterior": "none"})

    def covasim(seed: int) -> float:
        return _covasim(seed, *YEAR, beta=0.007)

    infected = ours(1).summary["total_infections"] / agents, covasim(1) / YEAR[0]
    console.print("Infected: covidtown {:.0%}, Covasim {:.0%}".format(*infected))
    seconds = time_in_turns({"covidtown": ours, f"covasim {version('covasim')}": covasim}, repeats)
    console.print(f"{agents:,} agents and {YEAR[0]:,}, one thread, {repeats} runs each\n")
    console.print(timing_table(seconds))
    *_, ratio = ratios(seconds).values()
    console.print(
        f"For each agent and day, Covasim takes {ratio * agents / YEAR[0]:.0f} times as long."
    )


def low_incidence(console: Console, repeats: int) -> None:
    """A year in which about 2% are infected, beside epiworld with and without its set-up."""
    agents, transmission = 200_000, 0.0205  # epiworld takes minutes to build a million's network
    calm = {"posterior": "none", "disease.infection_probability": 0.16}
    ours, built = one_run("germany", agents, YEAR[1], changes=calm), _network(agents, transmission)
    contenders: dict[str, Contender] = {
        "covidtown": lambda seed: ours(seed).summary["total_infections"],
        f"epiworldpy {version('epiworldpy')}": lambda seed: _epiworld(seed, agents, transmission),
        "its days alone": lambda seed: _infected_in(built, seed),
    }
    for name in ("covidtown", "its days alone"):
        infected = fmean(map(contenders[name], range(1, repeats + 1)))
        console.print(f"Infected in {name}: {infected / agents:.1%}")
    console.print(f"{agents:,} agents, {YEAR[1]} days, one thread, {repeats} runs each\n")
    console.print(timing_table(time_in_turns(contenders, repeats)))


def covid_2020(console: Console, repeats: int) -> None:
    """covid-2020 with nobody reacting, beside Covasim and epiworld with as many infected."""
    ours = one_run("covid-2020", *YEAR, changes={"behaviour.enabled": False})

    def covasim(seed: int) -> float:
        return _covasim(seed, *YEAR, beta=0.017)

    _show_infected(console, YEAR[0], ours, Covasim=covasim, epiworld=_epiworld)
    _race(console, repeats, *YEAR, covidtown=ours, covasim=covasim, epiworldpy=_epiworld)


def _show_infected(console: Console, agents: int, ours: Contender, **peers: Contender) -> None:
    counts = {"covidtown": ours(1).summary["total_infections"]}
    counts |= {name: run(1) for name, run in peers.items()}
    console.print("Infected:", ", ".join(f"{name} {n / agents:.1%}" for name, n in counts.items()))


def _race(
    console: Console, repeats: int, agents: int = AGENTS, days: int = DAYS, **contenders: Contender
) -> None:
    named = {f"{name} {version(name)}": run for name, run in contenders.items()}
    console.print(f"{agents:,} agents, {days} days, one thread, {repeats} runs each\n")
    console.print(timing_table(time_in_turns(named, repeats)))


def _covasim(seed: int, agents: int = AGENTS, days: int = DAYS, **changes: float) -> float:
    import covasim as cv

    simulation = cv.Sim(
        pop_size=agents,
        pop_type="hybrid",
        n_days=days,
        use_waning=False,
        rand_seed=seed,
        verbose=0,
        **changes,
    )
    simulation.run()
    return simulation.summary["cum_infections"]


def _epiworld(seed: int, agents: int = YEAR[0], transmission: float = 0.031) -> int:
    return _infected_in(_network(agents, transmission), seed)


def _network(agents: int, transmission: float) -> Any:
    from epiworldpy import epimodels

    model = epimodels.ModelSEIR(
        name="covid",
        prevalence=1e-4,
        transmission_rate=transmission,
        incubation_days=4,
        recovery_rate=0.2,
    )
    model.agents_smallworld(n=agents, k=10, d=False, p=0.1)
    model.verbose_off()
    return model


def _infected_in(model: Any, seed: int) -> int:
    model.run(YEAR[1], seed)
    return sum(model.get_db().get_today_total()["counts"][1:])


def _starsim(seed: int) -> None:
    import starsim as ss

    ss.Sim(
        n_agents=AGENTS,
        diseases=ss.SIR(),
        networks=ss.RandomNet(),
        dt=ss.days(1),
        dur=ss.days(DAYS),
        rand_seed=seed,
        verbose=0,
    ).run()
