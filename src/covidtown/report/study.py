"""What the sections of a report draw on."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import altair as alt
import numpy as np
import pandas as pd

from covidtown.charts import style
from covidtown.charts.curves import time_chart
from covidtown.charts.in_force import policy_load
from covidtown.charts.series import Observed, Scale, money_factors, people_per_agent, scale_factor
from covidtown.countries.observed import read_all_for
from covidtown.data import ObservedSources
from covidtown.ensemble.comparison import check_reference
from covidtown.ensemble.credible import Estimate
from covidtown.ensemble.effects import Effects, Period
from covidtown.ensemble.qalys import USUAL, Valuation
from covidtown.ensemble.results import Results
from covidtown.report.blocks import Cell
from covidtown.report.naming import Words, words_for
from covidtown.report.sweep_view import curves_to_draw, relabelled, short_labels
from covidtown.report.totals import Terms, changes, run_totals, terms_of, usual_scale
from covidtown.scenario.parameters import Scenario
from covidtown.support.listing import some_of

_COUNTS = ("total_infections", "total_deaths", "life_years", "school_years", "qalys", "turned_away")
_WITH_ARTICLE = ("United ", "Netherlands", "Philippines", "Bahamas", "Gambia", "Maldives")
_FROM_FLOWS = ("qalys", "turned_away", "job_years")


@dataclass(frozen=True)
class Study:
    """What every section draws on."""

    results: Results
    scale: Scale = "town"
    observed: Observed = field(default_factory=dict)
    life_year_value: float | None = None  # the reader's, in `Terms.price_unit`
    period: Period | None = None  # the reader's, for a figure beside that of the whole run
    school_year_value: float | None = None  # the reader's; `whole_cost.py` has the default
    valuation: Valuation = USUAL  # the reader's, of QALYs
    base: str | None = None  # the scenario that came first, if the reader chose another reference

    def against(self, reference: str | None) -> "Study":
        """With this scenario in the first place."""
        results, first = self.results, self.reference.name
        if reference is None or reference == first:
            return self
        check_reference(reference, list(results.scenarios))
        scenarios = {reference: results.scenarios[reference], **results.scenarios}
        summary = results.summary.sort_values(
            "scenario", key=lambda x: x != reference, kind="stable"
        )
        results = replace(results, scenarios=scenarios, summary=summary.reset_index(drop=True))
        return replace(self, results=results, base=self.base or first)

    @property
    def reference(self) -> Scenario:
        return next(iter(self.results.scenarios.values()))

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self.results)

    @cached_property
    def totals(self) -> pd.DataFrame:
        """`run_totals`, and what needs the days or the reader's values, where it is known."""
        runs = run_totals(self.results, self.scale)
        sums = {outcome: np.full(len(runs), np.nan) for outcome in _FROM_FLOWS}
        for name, rows in runs.groupby("scenario").indices.items():
            flows, scenario = self.effects.flows(name), self.results.scenarios[name]
            factor = scale_factor(scenario, self.scale) / people_per_agent(scenario)
            for outcome in sums.keys() & flows:
                own = flows[outcome].sum(axis=1).reindex(runs["seed"].iloc[rows])
                sums[outcome][rows] = factor * own
        runs = runs.assign(**sums)
        if (fifths := self.quintiles).empty:
            return runs.assign(income=np.nan)
        factors = {name: scale_factor(x, self.scale) for name, x in self.results.scenarios.items()}
        income = fifths["gain"] * fifths["scenario"].map(factors).astype(float)
        by_run = income.groupby([fifths["scenario"], fifths["seed"]]).sum().rename("income")
        return runs.join(by_run, on=["scenario", "seed"])

    @cached_property
    def quintiles(self) -> pd.DataFrame:
        """Their rows of `who_pays`, with the `gain` of their agents. It needs a currency."""
        rows = self.results.who_pays
        if rows.empty or not self.terms.currency:
            return pd.DataFrame()
        rows = rows[rows["dimension"] == "income_fifth"]
        factors = rows["scenario"].map(money_factors(self.results, "town")).astype(float)
        return rows.assign(gain=(rows["income"] - rows["normal_income"]) * factors)

    @cached_property
    def words(self) -> dict[str, Words]:
        """What people would call each scenario."""
        return words_for(self.results.scenarios, self.base or self.reference.name)

    @cached_property
    def effects(self) -> Effects:
        return Effects(self.results, self.reference.name, self.valuation)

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
    def place(self) -> str:
        """As a sentence names it."""
        name = self.reference.town.region
        if self.scale == "town" or not name:
            return "the town" if self.scale == "town" else "the region"
        return f"the {name}" if name.startswith(_WITH_ARTICLE) else name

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
    valuation: Valuation = USUAL,
) -> Study:
    """With the files read, and by default at the scale of the region that the scenarios name."""
    scenarios = results.scenarios.values()
    series = read_all_for(scenarios, observed)
    scale = scale or usual_scale(scenarios)
    return Study(results, scale, series, life_year_value, period, school_year_value, valuation)
