"""What the sections of a report draw on."""

from dataclasses import dataclass, field
from functools import cached_property

import altair as alt
import pandas as pd

from covidtown.charts import style
from covidtown.charts.curves import time_chart
from covidtown.charts.in_force import policy_load
from covidtown.charts.series import Observed, Scale, people_per_agent
from covidtown.countries.observed import read_all_for
from covidtown.data import ObservedSources
from covidtown.ensemble.credible import Estimate
from covidtown.ensemble.effects import Effects, Period
from covidtown.ensemble.results import Results
from covidtown.report.blocks import Cell
from covidtown.report.sweep_view import curves_to_draw, relabelled, short_labels
from covidtown.report.totals import Terms, changes, run_totals, terms_of, usual_scale
from covidtown.scenario.parameters import Scenario
from covidtown.support.listing import some_of

_COUNTS = ("total_infections", "total_deaths", "life_years", "school_years")


@dataclass(frozen=True)
class Study:
    """What every section draws on."""

    results: Results
    scale: Scale = "town"
    observed: Observed = field(default_factory=dict)
    life_year_value: float | None = None  # the reader's, in `Terms.price_unit`
    period: Period | None = None  # the reader's, for a figure beside that of the whole run
    school_year_value: float | None = None  # the reader's; `whole_cost.py` has the default

    @property
    def reference(self) -> Scenario:
        return next(iter(self.results.scenarios.values()))

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self.results)

    @cached_property
    def totals(self) -> pd.DataFrame:
        return run_totals(self.results, self.scale)

    @cached_property
    def effects(self) -> Effects:
        return Effects(self.results, self.reference.name)

    def change(self, name: str) -> dict[str, Estimate]:
        """For each column of `totals`: what a scenario changes against the reference."""
        first = self.reference.name
        return self.effects.estimate(changes(self.totals, name, first).dropna(axis=1), name, first)

    def own(self, name: str) -> dict[str, Estimate]:
        """The same for what a scenario comes to."""
        runs = self.totals[self.totals["scenario"] == name].drop(columns="scenario")
        return self.total(runs.set_index("seed").dropna(axis=1), name)

    def total(self, runs: pd.DataFrame, name: str) -> dict[str, Estimate]:
        """For each column of a table by seed. The interval of a count does not reach below 0."""
        return {
            column: found._replace(low=max(found.low, 0.0)) if column in _COUNTS else found
            for column, found in self.effects.estimate(runs, name).items()
        }

    def in_scale(self, outcome: str) -> float:
        """What an outcome of `effects` is multiplied by."""
        is_share = "percent" in self.effects.unit(self.reference.name, outcome)
        return 1.0 if is_share or self.scale == "national" else 1 / people_per_agent(self.reference)

    def is_like_reference(self, scenario: Scenario) -> bool:
        """Whether a difference between the two can be read as the effect of a what-if."""
        ours, theirs = (
            (each.start, each.days, each.town.represents, each.has_industries)
            for each in (scenario, self.reference)
        )
        return ours == theirs

    @cached_property
    def rivals(self) -> list[str]:
        """The other scenarios that are like the reference, and share seeds with it."""
        seeds = self.results.summary.groupby("scenario")["seed"].agg(set)
        first = seeds.get(self.reference.name, set())
        return [
            name
            for name, each in list(self.results.scenarios.items())[1:]
            if self.is_like_reference(each) and first & seeds.get(name, set())
        ]

    @property
    def regions(self) -> list[str]:
        """The names of the places that the scenarios stand for, if all have one."""
        names = [scenario.town.region or "" for scenario in self.results.scenarios.values()]
        return list(dict.fromkeys(names)) if all(names) else []

    @property
    def scale_name(self) -> str:
        if self.scale == "national" and self.regions:
            return f"Scaled to {some_of(self.regions)}"
        return f"{self.scale.capitalize()} scale"

    @cached_property
    def labels(self) -> dict[str, str]:
        """In legends, by name, of the scenarios that get a curve."""
        return curves_to_draw(self.results)

    def colours_of(self, rows: pd.DataFrame) -> dict[str, str]:
        """The colours of the curves, for those labels that a table has."""
        colours, kept = style.colours(self.labels.values()), set(rows["scenario"])
        return {label: colour for label, colour in colours.items() if label in kept}

    @cached_property
    def timeline(self) -> pd.DataFrame:
        return policy_load(self.drawn)

    @cached_property
    def drawn(self) -> Results:
        """The scenarios that get a curve: all of them, or a few of a large sweep."""
        return relabelled(self.results, self.labels)

    @cached_property
    def names(self) -> dict[str, Cell]:
        """Each scenario as the heading of a row, with the colour of its curves if it has any."""
        colours = style.colours(self.labels)
        _, labels = short_labels(self.results)
        return {name: Cell(label, colour=colours.get(name, "")) for name, label in labels.items()}

    def chart(
        self, column: str, *, relative: bool = False, cumulative: bool = False
    ) -> alt.LayerChart:
        return time_chart(
            self.drawn,
            column,
            observed=self.observed,
            scale=self.scale,
            relative=relative,
            cumulative=cumulative,
            smooth=True,
            timeline=self.timeline,
        )


def study_of(
    results: Results,
    scale: Scale | None = None,
    observed: ObservedSources = (),
    life_year_value: float | None = None,
    period: Period | None = None,
    school_year_value: float | None = None,
) -> Study:
    """With the files read, and by default at the scale of the region that the scenarios name."""
    scenarios = results.scenarios.values()
    series = read_all_for(scenarios, observed)
    scale = scale or usual_scale(scenarios)
    return Study(results, scale, series, life_year_value, period, school_year_value)
