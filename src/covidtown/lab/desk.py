"""What one tab's user has set: the scenarios that are compared, and how they are run and shown."""

import uuid
from dataclasses import dataclass, field

from covidtown.charts.series import Observed, Scale
from covidtown.ensemble.qalys import USUAL, Valuation
from covidtown.ensemble.results import Results
from covidtown.errors import InputError
from covidtown.lab.limits import MAX_SCENARIOS
from covidtown.lab.places import HOME, plans_against, plans_for
from covidtown.lab.plan import Plan, check_name, unused
from covidtown.report.study import Study
from covidtown.report.totals import usual_scale
from covidtown.scenario import Scenario

MODES = ("Try policies", "Open stored results")


@dataclass
class View:
    """How the results of one place or one stored study are told."""

    scale: Scale = "national"
    worth: float = 0.0  # of a life-year; 0 until it is chosen
    school_year: float | None = None  # its value; None leaves the default
    qaly: Valuation = USUAL
    reference: str | None = None  # of a stored study; None is its first scenario

    def study(self, results: Results, observed: Observed) -> Study:
        values = self.worth or None, None, self.school_year, self.qaly
        return Study(results, self.scale, observed, *values).against(self.reference)

    @classmethod
    def of(cls, study: Study) -> "View":
        values = study.life_year_value or 0.0, study.school_year_value, study.valuation
        return cls(study.scale, *values, study.base and study.reference.name)

    def flags(self) -> list[str]:
        """Those of `run` and `report` that give the same values."""
        words = ["--life-year-value", f"{self.worth:.15g}"] * bool(self.worth)
        if self.school_year is not None:
            words += ["--school-year-value", f"{self.school_year:.15g}"]
        for name, value in self.qaly.changes.items():
            words += ["--qaly", f"{name}={value}"]
        return words


@dataclass(eq=False)
class Comparison:
    """A place's scenarios, which are all of one length. The first is the reference."""

    plans: list[Plan]
    country: str | None = None
    region: str = ""  # a label, if this is not the country as it is listed
    form: str = field(default_factory=lambda: uuid.uuid4().hex)  # a new one empties the region's
    removed: list[Plan] = field(default_factory=list)
    _days: int | None = None

    def __post_init__(self) -> None:
        self.editing = self.plans[-1]
        self._align()

    @property
    def place(self) -> tuple[object, ...]:
        """What observed data and the value of a life-year belong to."""
        reference = self.plans[0].base
        town = reference.town
        return town.region, town.country, town.represents, reference.has_industries, reference.start

    @property
    def days(self) -> int:
        return self._days or self.plans[0].base.days

    def set_days(self, days: int | None) -> None:
        self._days = days
        self._align()

    def edit(self, plan_id: str) -> None:
        self.editing = next((each for each in self.plans if each.id == plan_id), self.editing)

    def rename(self, plan: Plan, name: str) -> None:
        name = " ".join(name.split())
        check_name(name)
        if unused(name, self._names(but=plan)) != name:
            raise InputError(f"Name: another scenario is called {name!r}, so this keeps its name.")
        plan.name = name

    def restart(self, plan: Plan, source: str | Scenario) -> None:
        name = plan.name
        if name == plan.source and isinstance(source, str):
            name = unused(source, self._names(but=plan))
        self.editing = self.plans[self.plans.index(plan)] = Plan(name, source)
        self._align()

    def add_copy(self, plan: Plan) -> None:
        self._add(plan.copy("my-plan"))

    def lead_with(self, plan: Plan) -> None:
        self.plans.sort(key=lambda each: each is not plan)
        self._align()

    def remove(self, plan: Plan) -> None:
        if len(self.plans) > 1:
            self.plans.remove(plan)
            self.removed.append(plan)
            self.editing = self.plans[-1]
            self._align()

    def bring_back(self) -> None:
        if self.removed and len(self.plans) < MAX_SCENARIOS:
            self._add(self.removed.pop())

    def _add(self, plan: Plan) -> None:
        if len(self.plans) < MAX_SCENARIOS:
            plan.name = unused(plan.name, self._names())
            self.plans.append(plan)
            self.editing = plan
            self._align()

    def _names(self, but: Plan | None = None) -> list[str]:
        return [each.name for each in self.plans if each is not but]

    def _align(self) -> None:
        for plan in self.plans:
            plan.changes[("days",)] = self.days


@dataclass(eq=False)
class Desk:
    mode: str = MODES[0]
    town: int = 0  # agents; 0 leaves each scenario its own
    runs: int = 20
    comparison: Comparison = field(default_factory=lambda: Comparison(plans_for(HOME), HOME))
    views: dict[object, View] = field(default_factory=dict)  # by place or stored study
    refusal: str = ""  # of the last change

    @property
    def view(self) -> View:
        """That of the comparison's place."""
        return self.views.setdefault(self.comparison.place, View())

    def holds(self, owner: object) -> bool:
        return owner in (self, self.comparison, *self.comparison.plans)

    def open_country(self, code: str) -> None:
        self.comparison = Comparison(plans_for(code), code)

    def open_region(self, name: str, people: int | None, tracker: bytes | None) -> None:
        code, form = self.comparison.country or HOME, self.comparison.form
        plans = plans_for(code, name, people, tracker)
        label = name if people else "As the uploaded tracker has it" if tracker is not None else ""
        self.comparison = Comparison(plans, code, label, form)

    def open_pandemic(self, pathogen: str, strategies: list[str], vaccine_day: int) -> None:
        code, form = self.comparison.country or HOME, self.comparison.form
        plans = plans_against(code, pathogen, strategies[: MAX_SCENARIOS - 1], vaccine_day)
        self.comparison = Comparison(plans, code, f"Against {pathogen}", form)

    def adopt(self, start: Scenario, found: Scenario) -> None:
        """Compare a search's policy with its start, in place of the other scenarios."""
        self.comparison = Comparison([Plan(each.name, each) for each in (start, found)])
        self.mode, self.view.scale = MODES[0], usual_scale([start])
