"""Keys that describe the disease and its treatment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from covidtown.scenario.dated import Dated
from covidtown.scenario.fields import (
    MAX_PHASES,
    Amount,
    Per100k,
    Phases,
    Section,
    Share,
    key,
    require_order,
)
from covidtown.scenario.town_keys import AmountsByAge, SharesByAge, by_age


class Disease(Section):
    """Transmission and the course of the illness (tables 2 to 4). A day has three phases."""

    initially_infected: Share = key("Infected at the start; one agent at least, unless zero")
    initial_infection_age: int = key(
        "How long the first cases have been infected at the start", "phases", ge=0, le=MAX_PHASES
    )
    infection_probability: Share = key("Chance that a contact infects (beta)", "probability")
    r0: float | None = key(
        "The basic reproduction number at the start, from which infection_probability is worked "
        "out; or none. It holds until a later file or an override sets that key alone",
        "number",
        ge=0,
        le=20,
    )
    max_contacts: int = key("Most contacts of a person in a phase (gamma)", "agents", ge=0, le=100)
    contacts_outside_class: int = key(
        "A pupil's contacts that are drawn from the whole school", "agents", ge=0, le=100
    )
    hygiene: Share = key("Multiplies the infection probability everywhere (pi)", "factor")
    household_risk: Amount = key("Multiplies the infection probability in households", "factor")
    retirement_home_risk: Amount = key(
        "Multiplies the infection probability in care homes", "factor"
    )
    susceptibility: SharesByAge = by_age("Multiplies the chance of being infected", "factor")
    detection_threshold: Share = key(
        "Severity above which a case is detected; so is any that needs a bed", "severity"
    )
    detection_rate: Dated[Share] | None = key(
        "Infections that are detected without a testing policy or an admission: by lot among those "
        "with symptoms, or in the paper's illness the most severe; or none. It holds until a later "
        "file or an override sets detection_threshold alone",
        "share, by date",
    )
    unable_to_work_threshold: Share = key("Severity above which a person stays home", "severity")
    latent_phases: Phases = key("From infection until infectious", "phases")
    incubation_phases: Phases = key("From infection until symptoms", "phases")
    mild_phases: Phases = key("From symptoms until a mild case ends", "phases")
    admission_phases: Phases = key("From symptoms until a severe case needs a bed", "phases")
    hospitalised: SharesByAge = by_age("Infected who need a hospital")
    critical: SharesByAge = by_age("Hospital cases that need intensive care")
    ward_fatality: SharesByAge = by_age("Ward patients who die")
    life_expectancy: AmountsByAge = by_age("Years that a death costs", "years")

    @model_validator(mode="after")
    def _first_cases_before_symptoms(self) -> Self:
        require_order(self, "initial_infection_age", "incubation_phases")
        return self


class Hospital(Section):
    """Beds and stays (tables 3 and 6). Stays count from admission."""

    beds_per_1k: Dated[Annotated[float, Field(ge=0, le=1_000)]] = key(
        "Ward beds", "per 1,000, by date"
    )
    icus_per_100k: Dated[Per100k] = key("Intensive care beds", "per 100,000, by date")
    usual_beds_per_1k: Annotated[float, Field(ge=0, le=1_000)] | None = key(
        "Ward beds that cost nothing extra, where there are industries. With none, those with "
        "which the file that names the place begins",
        "per 1,000",
    )
    usual_icus_per_100k: Per100k | None = key("The same for intensive care", "per 100,000")
    icu_use: Dated[Share] = key(
        "Critical cases who are sent to intensive care; the others fare the same on a ward",
        "share, by date",
    )
    treatment: Dated[Share] = key("Multiplies a patient's chance of dying", "factor, by date")
    ward_survivor_phases: Phases = key("Stay of a severe case who lives", "phases")
    ward_fatal_phases: Phases = key("Stay of a severe case who dies", "phases")
    icu_survivor_phases: Phases = key("Intensive care of a critical case who lives", "phases")
    icu_fatal_phases: Phases = key("Intensive care of a critical case who dies", "phases")
    after_icu_phases: Phases = key("Stay on a ward after intensive care", "phases")
    icu_fatality: Share = key("Intensive care patients who die")
    fatality_without_icu: Share = key(
        "Critical cases who die if no intensive care is free; never fewer than with it"
    )
    fatality_without_bed: Share = key(
        "Severe cases who die if no bed is free; never fewer than with one"
    )
    risk_without_bed: float | None = key(
        "In place of those two, or none: their chance of dying, against that with a bed",
        "factor",
        ge=1,
        le=100,
    )
    ward_rule_after_icu: bool = key(
        "Apply the ward's death threshold to survivors of intensive care too, so that all die",
        "switch",
    )


class Duration(Section):
    """The length of a stage, which follows a log-normal distribution."""

    mean: float = key("Its mean", "days", gt=0, le=100)
    sd: float = key("Its standard deviation", "days", ge=0, le=100)


class Illness(Section):
    """An illness that differs from case to case. Its keys hold where the model is "varied"."""

    model: Literal["paper", "varied"] = key(
        "The paper's fixed course, as under [disease] and [hospital], or this one", "choice"
    )
    generation_time: float | None = key(
        "Mean time from a case's infection to those that it causes; or none. With "
        "before_symptoms, it takes the place of incubation, mild, rise_days and half_life_days",
        "days",
        ge=1,
        le=30,
    )
    before_symptoms: float = key("With it: infections caused before symptoms", ge=0, le=0.8)
    asymptomatic: Share | None = key("Infected who never have symptoms, at any age; or none")
    symptomatic: SharesByAge = by_age("Otherwise, the infected who ever have symptoms")
    asymptomatic_infectiousness: Share = key("Infectiousness of the others", "factor")
    averaged: bool = key(
        "Let the mean infectiousness of a day's cases vary only as much as in the whole region",
        "switch",
    )
    dispersion: float = key(
        "Shape k of the gamma distribution of infectiousness; the lower, the more superspreading",
        "number",
        ge=0.01,
        le=1_000,
    )
    rise_days: float = key("Infectiousness rises for so long before symptoms", "days", gt=0, le=30)
    half_life_days: float = key("It then halves in this time", "days", gt=0, le=30)
    fatality: SharesByAge = by_age("Infected who die, if there are beds")
    admission: SharesByAge | None = by_age(
        "In place of hospital_fatality, or none: the infected who need a bed"
    )
    severity: float = key("Multiplies fatality, and so admissions", "factor", ge=1e-4, le=1e4)
    mean_fatality: float | None = key(
        "Infections that kill, from which severity is worked out; or none", gt=0, le=0.9
    )
    stay_days: float | None = key(
        "A survivor's mean stay on a ward, to which all stays are scaled; or none",
        "days",
        ge=1,
        le=60,
    )
    care_home_odds: float = key(
        "A resident's odds of dying, against those of others of that age", "factor", ge=0.1, le=100
    )
    deaths_outside: Share = key("Deaths that happen outside hospital")
    care_home_deaths_outside: Share = key("The same among care home residents")
    hospital_fatality: SharesByAge = by_age("Patients who die; it decides how many are admitted")
    intensive_care: SharesByAge = by_age("Patients who need intensive care")
    intensive_care_risk: float = key(
        "Their chance of dying, against that on a ward", "factor", ge=0.1, le=100
    )
    incubation: Duration
    mild: Duration
    until_admission: Duration
    until_death_outside: Duration
    ward_survivor: Duration
    ward_fatal: Duration
    icu_survivor: Duration
    icu_fatal: Duration
    after_icu: Duration

    @model_validator(mode="after")
    def _some_patients_die(self) -> Self:
        if 0 in self.hospital_fatality:
            raise ValueError("hospital_fatality must be above 0 at every age")
        for age, (admitted, dying) in enumerate(zip(self.admission or (), self.fatality)):  # noqa: B905
            if admitted < dying:
                raise ValueError(
                    f"admission ({admitted:g}) is below fatality ({dying:g}) from age {5 * age}, "
                    "but most of those who die need a bed first"
                )
        return self


class Reporting(Section):
    """How cases and deaths become known. Triggers and behaviour see only these reports."""

    case_delay: float = key("Mean time from a case's symptoms to its report", "days", ge=0, le=60)
    until_confirmed: Share = key(
        "The part of that time until the case is confirmed, when isolation and tracing can begin. "
        "In the paper's illness they begin at once"
    )
    death_delay: float = key("Mean time from a death to its report", "days", ge=0, le=60)
    delay_spread: float = key("Standard deviation of either", "share of the mean", ge=0, le=2)
    death_share: Share = key("Deaths that are reported")
    deaths: Literal["counted", "expected"] = key(
        "Report the town's own deaths, or its expected deaths, as a whole country would", "choice"
    )
