"""Picks a run's economy and contacts. No other module of the model imports the paper's."""

from covidtown.engine.threads import Thread
from covidtown.model.clock import Clock
from covidtown.model.contacts.submodel import SurveyContacts
from covidtown.model.contacts.visits import decide_for_all, go_out
from covidtown.model.industries.submodel import Industries
from covidtown.model.life.traits import pack_traits
from covidtown.model.paper.presence import send_guests_home
from covidtown.model.paper.submodels import Markets, PlaceContacts
from covidtown.model.paper.venues import serve_guests
from covidtown.model.state import State
from covidtown.model.submodels import ContactModel, EconomyModel
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario


def choose_submodels(scenario: Scenario) -> tuple[EconomyModel, ContactModel]:
    if scenario.has_industries:
        return Industries(), SurveyContacts()
    return Markets(), _PayingGuests() if scenario.has_diaries else PlaceContacts()


class _PayingGuests(SurveyContacts):
    """The countries' contacts in the paper's economy, whose venues charge each guest."""

    send_guests_home = staticmethod(send_guests_home)

    def begin_day(self, state: State) -> None:
        pack_traits(state.world)  # firms hire and fire

    def spend_leisure(self, world: World, clock: Clock, thread: Thread) -> None:
        go_out(world, clock, thread)
        decide_for_all(world, clock, thread)
        if thread.leads():
            serve_guests(world, clock)
