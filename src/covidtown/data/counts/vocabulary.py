"""The names that publishers give their columns, as patterns over `names.key`, the best first."""

import re

from covidtown.data.counts.choices import DAILY, STOCK, TOTALS
from covidtown.data.tables.names import key, matching, words

DATES = (
    "date|datum|daterep|datereported|berichtsdatum|fecha|datumdeserkrankungsbeginns",
    "dateof(publication|statistics)",  # beside them, the RIVM's date of report is the file's own
    "(report(ing|ed)?|onset|notification|specimen|melde|erkrankungs)(date|datum)|dateof.*",
    "week(end|start|begin|commenc).*|(iso)?year(iso)?week|timeperiod",
)
# The ends of the period that a row counts
FIRST_DAY = (
    ".*(start|begin|commenc|anfang|debut|inicio|inizio|firstday|monday).*"
    "|(date|datum|week|period)?(from|von)(date)?|weekof|wc"
)
LAST_DAY = (
    "(date|week|period|epiweek|mmwrweek|reporting(week|period))?(of)?(end|ending|ended|lastday)"
    "(of)?(date|day|week|period)?|(date|datum|week|period)?(to|until|bis)(date)?"
    "|(wochen)?ende|enddatum|(date|fecha|data)?(de)?fine?"
)
WEEKS = "(week|woche|semaine|settimana|semana).*|.*week((start|begin|commenc|end).*)?|wc"
# A date in parts
WEEK = (
    "(iso|epi(demiological)?|mmwr|calendar|report(ing)?|melde|kalender|sterbe)?"
    "(week|wk|woche|[km]w|semaine|settimana|semana|veck[ao]|uge|uke|viikko)"
    "(epi.*|number|numm?ero?|no|nr|num|ofyear)?"
)
EPI_WEEK = ".*(epi|mmwr).*"
YEAR = (
    "(iso|epi(demiological)?|mmwr|calendar|report(ing)?|melde|kalender|sterbe)?"
    "(year|yr|jahr|annee|ann?o|jaar|a?ar|vuosi)(epi.*)?"
)
MONTH, DAY = "month|monat|mois|mese?|maand", "day|tag|jour|giorno|dia|dag"
ONSET_DATE = ".*(onset|erkrankung).*"

# An umlaut may be spelled out, or garbled by a code page.
_FAELLE = "f.{0,2}lle"
_CASES = (
    f"((lab)?confirmed|reported|positive)?cases?|conf(irmed)?|diagnoses|infections|infected|(neu)?infektionen"
    f"|(best.{{0,2}}tigte)?{_FAELLE}|casos(confirmados)?|confirmados|cas(confirmes)?|casi"
    "|gevallen|besmettingen|(?<=antal)fall"
)
_DEATHS = (
    f"(confirmed|reported)?deaths?|fatalities|deceased|dead|died|todes{_FAELLE}|tote|(?<=anzahl)tot"
    "|(ver|ge)storbene?|deces|morts|deceduti|decessi|morti|fallecidos|defunciones|(?<=num)def"
    "|muertes|obitos|overleden(en)?|overlijdens|sterfgevallen|doden|avlidna"
)
_IN_HOSPITAL = (
    "(in)?hosp(ital)?|hospitali[sz]ed(?=currently|now|patients)|(?<=current)hospitali[sz]ed"
    "|(?<=currently)hospitali[sz]ed|hospitalises|hospitalizados"
)
_IN_ICU = (
    "(in)?(icu|intensivecare(units?)?|criticalcare)|terapiaintensiva|rea(nimation)?|intensivstation"
)
_ADMISSIONS = "(hosp(ital)?)?admissions?|(hosp(ital)?)?admitted|krankenhausaufnahmen"
# Alone, these may be the patients of a day, the new ones or all so far.
_HOSPITALISED = "hosp|hospitali[sz](ed|ations?)|hospitalisierungen"
_NEW = (
    "new|daily|dailynew|increase|today|byday|neue?|t.{0,2}glich|nouveaux|incid|nuovi|nuevos"
    "|novos|nieuwe?"
)
_RUNNING = "[ck]umul[a-z]*?|a[ck]umulad[oa]s?|[ck]um|sum|todate|runningtotal"
_TOTAL = f"{_RUNNING}|tot|total[e]?|totales|totali|totaal|(ins)?gesamt"
_NUMBER = "(numberof|number|num|nb|n|anzahl|aantal|antal|nombre(de)?)?(covid(19)?)?"
# As in the UK's newDeaths28DaysByDeathDate, and in Our World in Data's charts.
_DATED = r"(28days)?(by[a-z]+date)?((dueto|of|from)?covid(19)?)?"
NOWCAST = f"pscovid{_FAELLE}|(punkt)?sch.{{0,2}}tzer(deranzahl)?neuerkrankungen(ohnegl.*)?"


def _plain(noun: str) -> str:
    return f"{_NUMBER}({noun}){_DATED}"


def _either_side(word: str, noun: str) -> str:
    return f"{_NUMBER}({word}){_plain(noun)}|{_plain(noun)}({word})"


def _present(noun: str) -> str:
    """Of those who are in a place on the day."""
    patients = "((in)?patients|occupancy|cases|beds?occupied|occupiedbeds)?"
    return f"(daily|current(ly)?)?{_NUMBER}{patients}({noun}){_NUMBER}{patients}(current(ly)?|now)?"


_WEEKLY = "weekly(new)?|perweek|last7(days)?|7days?(sum|total)|vecka"
WEEKLY = (
    "(?!.*(avg|average|mean|rate|biweekly))"
    ".*(weekly|(by|per)week|last7|7days?(sum|total)|vecka|7thospital).*"
)

# Taken only if there is nothing else: Covasim's infections are not its diagnoses.
LAST_RESORT = ".*(infect|positive(?!case)|conf(?!irm)|deceased|dead|died).*"
# Each with what it holds. None: the name does not say.
COUNTS: dict[str, tuple[tuple[str, str | None], ...]] = {
    "cases": (
        (NOWCAST, DAILY),
        # Italy's totale_positivi are those who are ill on the day.
        (_either_side(_NEW, f"{_CASES}|positiv[ei]") + "|neuinfektionen|neuerkrankungen", DAILY),
        ("covid19cases.*byday", DAILY),
        (_either_side(_TOTAL, _CASES), TOTALS),
        (_plain(_CASES) + "|totalreported", None),
        (_either_side(_WEEKLY, _CASES), DAILY),
    ),
    "deaths": (
        (_either_side(_TOTAL, _DEATHS), TOTALS),
        (_either_side(_NEW, _DEATHS) + "|inciddc", DAILY),
        ("covid19deaths.*by(day|week)", DAILY),
        (_plain(_DEATHS) + "|dc", None),
        (_either_side(_WEEKLY, _DEATHS), DAILY),
    ),
    "patients": ((_present(_IN_HOSPITAL) + "|totaleospedalizzati|totalin|inpatients", STOCK),),
    "icu": (
        (_present(_IN_ICU) + "|totalinicu|covidoccupiedmvbeds", STOCK),
        (f"{_FAELLE}covidaktuell|aktuellecovid{_FAELLE}(erwachsene)?its", STOCK),
    ),
    "admissions": (
        (_either_side(_NEW, f"{_ADMISSIONS}|{_HOSPITALISED}") + "|newin", DAILY),
        (_plain(_ADMISSIONS) + "|" + _either_side("total", _ADMISSIONS), None),  # maybe of all ages
        (_either_side(_TOTAL, _ADMISSIONS) + "|" + _either_side(_RUNNING, _HOSPITALISED), TOTALS),
        (_either_side(_WEEKLY, f"{_ADMISSIONS}|hospitali[sz]ations"), DAILY),
        (f"7thospitalisierung{_FAELLE}", DAILY),
    ),
}
OF_DEATHS = f".*({_DEATHS}).*"
OF_HOSPITALS = ".*(hosp|ospedal|ricover|icu|uci|intensiv|patient|admi[st]|beds|bett|ventil).*"

# Titles in the files of publishers whose plain counts are running totals.
BESIDE_TOTALS = "fips|provincestate|confirmed(cases)?|casconfirmes|totalecasi"

# In the long layout, one column says what a row counts, and another how many.
_MEASURE = (
    ".*(indi[ck]at(or|eur|ore)|indicador|metric|measure|variab(le|ile|ele)|kennzahl|merkmal)(name)?"
    "|series"
)
INDICATOR = f"{_MEASURE}|(case|data|count)?type?|outcome|status"
VALUE = (
    f"({_NEW}|{_TOTAL}|weekly|metric|obs)?"
    "(value|count|number|n|wert|anzahl|valeur|nombre|valore?|waarde|aantal)"
)
# Columns whose rows are different things or the same people over again, and those that may be.
NO_PARTS = (
    f"{_MEASURE}|(area|geo.*)type|(area|geo.*|admin.*|agg.*|region)?level|granularite|ebene"
    "|unit|einheit|pathogen.*"
)
PARTS = "behandlungsgruppe(level2)?"  # adults and children, in Germany's intensive care
MAYBE_PARTS = ".*type?|outcome|status|source.*|.*source|quelle"
# Labels of what has become of the cases, whatever their column is called.
OUTCOME = f".*(death|todes|recover|genesen).*|{_DEATHS}|active|tests|tested"
# Columns that divide the people of a place.
AGE_OR_SEX = (
    "(cl|classe|tranche|groupe)?d?age(s|gr.*|band|class|range|cat.*|\\d+)?|alter(s.*)?|leeftijd.*"
    "|.*edad|(fascia|classe)?eta|sex[eo]?|sesso|gender|geschlecht|geslacht"
)
NOTES = ".*(notes?|comments?|remarks?|merkung(en)?)"

# From the widest to the narrowest. Continents are left out: their names are regions of their own.
REGIONS = tuple(
    f"(denominazione|codice|id)?({level})(name|code|id|iso)?"
    for level in (
        "location|entity|country(region|territory)?|countriesandterritories|land|pays"
        "|iso[23]?|code|geo",
        "regione?|reg|area|geography|state|estado|bundesland|[ck]anton|ccaa",
        "provinc(e|ie|ia)(state)?|dep(artement)?",
        "county|admin2|district|landkreis|bezirk|city|town|municipality|municipio",
    )
)
PLACE_NAME = "(?!day|week|month).*name|nom|nombre|naam|place|ort|gebiet"
SUM = "(grand)?totals?|sum|summe|gesamt|gesamtergebnis|insgesamt|all"
# What a row for everyone is called, and a row for some of the other rows.
WHOLE = (
    f"{SUM}|totale|totaal|tot|alle|tous|tout|ensemble|todos|tutti|both|ambos|persons|world|global"
    "|national|nationwide|overall|bundesweit|bundesgebiet"
    "|(all|alle|tous|both|ambos)(ages?|agegroups|alter.*|sexe?s|sexos|regions|states|countries)"
)
SUBTOTAL = ".*(total|totale|totaal|gesamt)|(total|totaal).*"
GROUP_OF_COUNTRIES = (
    "africa|asia|europe|(north|south)america|oceania|europeanunion.*|eueea|.*income(countries)?"
)


def kind_in(name: str) -> str | None:
    """DAILY or TOTALS, if a word of any name says so."""
    for pattern, kind in ((f".*({_RUNNING})", TOTALS), (_NEW + "|weekly", DAILY), (_TOTAL, TOTALS)):
        if any(re.fullmatch(pattern, word) for word in re.findall("[a-z]+", words(name))):
            return kind
    return None


def has_running_twin(name: str, others: list[str]) -> bool:
    """As AnzahlFaelle has in AnzahlFaelleSum."""
    return bool(matching(f"({_RUNNING}){key(name)}|{key(name)}({_RUNNING})", others))
