"""The countries' contacts, as the order of events calls them."""

from covidtown.engine.threads import Thread
from covidtown.model.clock import Clock
from covidtown.model.contacts.encounters import transmit_in_circles
from covidtown.model.contacts.meetings import sort_by_age
from covidtown.model.contacts.recall import recall_contacts
from covidtown.model.contacts.visits import decide_for_all, go_out
from covidtown.model.life.behaviour import stay_away_from_work
from covidtown.model.life.traits import pack_traits
from covidtown.model.state import State
from covidtown.model.submodels import ContactModel
from covidtown.model.world import World


class SurveyContacts(ContactModel):
    transmit = staticmethod(transmit_in_circles)
    name_contacts = staticmethod(recall_contacts)

    def open(self, state: State) -> None:
        sort_by_age(state.world)
        pack_traits(state.world)

    def begin_day(self, state: State) -> None:
        if not state.scenario.has_industries:  # the paper's firms hire, and hand out new shifts
            pack_traits(state.world)

    def stay_away_from_work(self, world: World, clock: Clock, thread: Thread) -> None:
        if world.behaviour.enabled:
            stay_away_from_work(world, clock, thread)

    def spend_leisure(self, world: World, clock: Clock, thread: Thread) -> None:
        go_out(world, clock, thread)
        if world.record.who_pays:
            decide_for_all(world, clock, thread)
