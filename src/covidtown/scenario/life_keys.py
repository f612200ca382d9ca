"""Keys for whom people meet, and for how they react to danger."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from covidtown.scenario.dated import Dated
from covidtown.scenario.fields import Positive, Section, Share, key
from covidtown.scenario.town_keys import AmountsByAge, by_age

Met = Annotated[float, Field(ge=0, le=100)]
Outings = Annotated[float, Field(ge=0, le=2)]


class Contacts(Section):
    """Contacts as diaries record them. These keys hold where the model is "diaries"."""

    model: Literal["paper", "diaries"] = key(
        "The paper's leisure plans and ten contacts at each place, or these rates", "choice"
    )
    colleagues: Met = key("Met in a shift, if all are at work", "contacts")
    classmates: Met = key("Met on a school day", "contacts")
    schoolmates: Met = key("Others whom a pupil meets at school", "contacts")
    school_holidays: Dated[Share] = key(
        "Schools on holiday: nobody meets there, and closing them costs nothing", "share, by date"
    )
    venue_visits: Outings = key("To restaurants, bars, culture and sport", "outings a free day")
    gatherings: Outings = key("With friends and relatives", "outings a free day")
    errands: Outings = key("Shopping, services and transport", "outings a free day")
    going_out: AmountsByAge = by_age("Multiplies these outings", "factor")
    weekday_morning: Share = key("Multiplies them in working hours", "factor")
    at_venue: Met = key("Met on such a visit, on a normal evening", "contacts")
    at_gathering: Met = key("Met at a gathering", "contacts")
    on_errand: Met = key("Met on an errand", "contacts")
    like_age: Share = key("Contacts at venues and gatherings who are of like age")
    like_age_span: Share = key("Of like age are those nearest in age", "share of all people")
    residents: Met = key("Other residents whom a care home's resident meets", "contacts a day")
    carers: Met = key("Staff whom a resident or a patient meets", "contacts a day")
    visitors: Met = key("Visitors of a resident", "contacts a day")
    household_dilution: Share = key(
        "The risk to each housemate falls with their number to this power", "exponent"
    )

    @model_validator(mode="after")
    def _outings_fit_in_a_day(self) -> Self:
        most = max(self.going_out) * (self.venue_visits + self.gatherings + self.errands)
        if most > 2:
            raise ValueError(
                f"venue_visits, gatherings and errands, times going_out, come to {most:.3g} "
                "outings, and a day has time for 2"
            )
        return self


class Behaviour(Section):
    """What people do of their own accord as reported deaths and cases rise.

    The shares are those at the greatest fear.
    """

    enabled: bool = key('Whether people react; it needs contacts.model = "diaries"', "switch")
    alarming_deaths: Positive = key(
        "Reported deaths that raise half the greatest alarm", "a day per million"
    )
    alarming_incidence: Positive = key("Reported cases that do the same", "a week per 100,000")
    alarming_patients: Positive | None = key(
        "Patients in hospital who do the same, in place of cases, for those who are vaccinated; "
        "with none, cases alarm everyone",
        "per 100,000",
    )
    alarming_fatality: float | None = key(
        "The fatality, as a mean over all people, at which these hold; or none. Cases count in "
        "proportion to it, and below it so do deaths and the losses under [abroad]",
        ge=1e-6,
        le=1,
    )
    caution: AmountsByAge = by_age("Multiplies fear", "factor")
    avoid_venues: Share = key("Visits to venues that are given up")
    avoid_gatherings: Share = key("Gatherings that are given up")
    avoid_errands: Share = key("Errands that are given up")
    return_days: Annotated[float, Field(ge=1, le=1e6)] | None = key(
        "Mean time until visits to venues and errands resume once they are allowed again; with "
        "none, at once",
        "days",
    )
    telework: Share = key("Office workers who choose to work from home")
    absence: Share = key("Inessential workers on site who stay away, where there are industries")
    distance: Share = key("Fall in the risk of a contact outside the household")
    habit: Share = key("A further fall in that risk, learnt as people grow used to the alarm")
    fatigue: Share = key("Reported danger that people no longer heed in the end")
    defiance: Share = key("Occasions on which they then break limits, bans and orders to stay home")
    fatigue_days: Positive = key("Time at the greatest alarm that brings 63% of both", "days")
    recovery_days: Positive | None = key("Time in which 63% of past alarm fades, or none", "days")
