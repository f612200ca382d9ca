"""The states that a person or a case can be in."""

from covidtown.engine.arrays import Code


class Activity(Code):
    """Where a person is in this phase. The order matters: ranges of it are tested."""

    AT_HOME = 0  # and not at leisure: asleep, isolated, ill, caring or working there
    AT_WORK = 1  # or at school
    IN_HOSPITAL = 2
    DEAD = 3
    CHAPERONED = 4  # a small child at leisure
    # At leisure, and free to be visited:
    UNDECIDED = 5
    WANTS_PARK = 6
    WANTS_VENUE = 7
    WANTS_FRIEND = 8
    STAYS_IN = 9
    OUT = 10
    # At leisure, and met:
    OUT_WITH_FRIEND = 11
    HOSTING = 12
    # Out, in the countries' model:
    AT_VENUE = 13
    AT_GATHERING = 14
    ON_ERRAND = 15


class Duty(Code):
    """What a person does about work in this phase, which decides their pay and output."""

    NONE = 0  # dead
    OFF = 1
    UNEMPLOYED = 2
    SHORT_TIME = 3
    # Rostered for a shift:
    ON_SITE = 4
    TELEWORK = 5
    TELEWORK_CARING = 6
    CARING = 7
    QUARANTINED = 8  # isolated, or the workplace is closed
    SICK = 9


class Status(Code):
    """Flags of a person that outlast a phase."""

    ISOLATED = 1  # as a case
    QUARANTINED = 2  # as a contact
    TOO_ILL = 4
    IN_HOSPITAL = 8
    DEAD = 16
    UNEMPLOYED = 32
    SHORT_TIME = 64


class Order(Code):
    """Flags for what the policies in force ask of a person."""

    WORKPLACE_CLOSED = 1
    TELEWORK = 2
    CONTACT_BAN = 4
    DISTANCING = 8
    STAY_AT_HOME = 16


class Closed(Code):
    """Flags of a place. A school has one bit for each age group of pupils, from the lowest."""

    WHOLLY = 15
    TO_VISITORS = 16


class Health(Code):
    """A person's standing with the virus."""

    SUSCEPTIBLE = 0
    INFECTED = 1
    RECOVERED = 2
    DEAD = 3
    WANED = 4  # susceptible again


class Stage(Code):
    """How far a case has come (figure 3)."""

    INCUBATING = 0
    SYMPTOMATIC = 1  # or past the time at which symptoms would have begun
    WITHOUT_BED = 2
    WARD = 3
    INTENSIVE_CARE = 4
    AFTER_INTENSIVE_CARE = 5
    RECOVERED = 6
    DIED = 7


class Setting(Code):
    """Where an infection happened."""

    HOME = 0
    RETIREMENT_HOME = 1
    WORK = 2
    SCHOOL = 3
    HOSPITAL = 4
    LEISURE = 5
    IMPORTED = 6
