"""Runs a tab's scenarios in the background, seed by seed, and remembers the runs."""

import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass, field, replace

from covidtown.ensemble.pool import open_pool
from covidtown.ensemble.results import Results, collect
from covidtown.errors import InputError
from covidtown.lab.limits import MAX_BUSY_TABS, MAX_SCENARIOS, check_work
from covidtown.lab.plan import LABELS
from covidtown.scenario import Scenario
from covidtown.scenario.values import with_agents
from covidtown.simulation.record import Record

CLOSING = threading.Event()  # set when the server stops

_REMEMBERED = 2 * MAX_SCENARIOS  # so that undoing a change costs nothing
_SKETCH = 200_000  # agents
_busy_tabs = threading.Semaphore(MAX_BUSY_TABS)

Runs = dict[int, Record]  # by seed


@dataclass
class Order:
    """Scenarios on the seeds 0 to `runs` - 1, and the runs that have come in."""

    scenarios: Sequence[Scenario]
    runs: int
    records: dict[str, Runs]
    sketch: "Order | None" = None  # the first seed in small towns, to show until it is in
    error: str = ""
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    progress: threading.Condition = field(default_factory=threading.Condition)

    @property
    def seeds_done(self) -> int:
        """The first seeds that every scenario has. Later ones wait, or quick runs would bias."""
        for seed in range(self.runs):
            if any(seed not in runs for runs in self.records.values()):
                return seed
        return self.runs

    def has(self, name: str, seed: int) -> bool:
        return seed in self.records[name]

    def wait(self, seeds: int, seconds: float) -> bool:
        with self.progress:
            return self.progress.wait_for(
                lambda: self.best.seeds_done >= seeds or self.ended.is_set(), seconds
            )

    @property
    def best(self) -> "Order":
        """The one whose runs there are to show."""
        return self.sketch if self.sketch and self.sketch.seeds_done > self.seeds_done else self

    def results(self, seeds: int) -> Results:
        records = [
            replace(runs[seed], scenario=name)
            for name, runs in self.records.items()
            for seed in range(seeds)
        ]
        return collect(self.scenarios, records)


class Worker:
    """One tab's work. It stops when `is_wanted` turns false, or a newer order comes."""

    def __init__(self, is_wanted: Callable[[], bool] = lambda: True) -> None:
        self._is_wanted = is_wanted
        self._order: Order | None = None
        self._remembered: dict[str, Runs] = {}  # by the scenario's values, oldest first
        self._lock = threading.Lock()

    def ask(self, scenarios: Sequence[Scenario], runs: int) -> Order:
        """Start what has not been run, and return at once."""
        check_work(scenarios, runs)
        with self._lock:
            last = self._order
            is_same = last and (last.scenarios, last.runs) == (scenarios, runs)
            if last and is_same and not last.cancelled.is_set():
                return last
            self.cancel()
            records = {each.name: self._recall(each) for each in scenarios}
            self._order = order = Order(scenarios, runs, records)
            if not order.seeds_done and any(
                each.town.population > 2 * _SKETCH for each in scenarios
            ):
                small = [
                    with_agents(each, min(each.town.population, _SKETCH)) for each in scenarios
                ]
                order.sketch = Order(small, 1, {each.name: {} for each in small})
        threading.Thread(target=self._work, args=[order], daemon=True).start()
        return order

    def cancel(self) -> None:
        if self._order:
            self._order.cancelled.set()

    def _recall(self, scenario: Scenario) -> Runs:
        values = scenario.model_dump_json(exclude=LABELS)
        self._remembered[values] = self._remembered.pop(values, {})
        if len(self._remembered) > _REMEMBERED:
            del self._remembered[next(iter(self._remembered))]
        return self._remembered[values]

    def _work(self, order: Order) -> None:
        try:
            with _busy_tabs:
                self._run(order)
        except CancelledError:
            order.cancelled.set()
        except InputError as error:
            order.error = str(error)
        except Exception as error:  # or the page would wait for ever
            logging.getLogger(__name__).exception("A run failed")
            order.error = f"A run failed ({error!r}). The terminal has the details."
        finally:
            with order.progress:
                order.ended.set()
                order.progress.notify_all()

    def _run(self, order: Order) -> None:
        def check_wanted() -> None:
            if order.cancelled.is_set() or CLOSING.is_set() or not self._is_wanted():
                raise CancelledError

        check_wanted()
        with open_pool(order.scenarios, runs=order.runs) as pool:
            # The first seed has the machine to itself, so that a change shows soon.
            stages = [(order.sketch, range(1)), (order, range(1)), (order, range(1, order.runs))]
            for own, seeds in stages:
                if own is None:
                    continue
                with closing(
                    pool.run(pool.plan(own.scenarios, seeds, own.has), check_wanted)
                ) as records:
                    for record in records:
                        with order.progress:
                            own.records[record.scenario][record.seed] = record
                            order.progress.notify_all()
                        check_wanted()
