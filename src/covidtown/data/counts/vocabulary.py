"""The names that publishers give their columns, as patterns over `names.key`, the best first."""

import re

from covidtown.data.counts.choices import DAILY, TOTALS
from covidtown.data.tables.names import key, matching, words

DATES = (
    "date|datum|daterep|datereported|berichtsdatum|fecha|datumdeserkrankungsbeginns",
    "dateof(publication|statistics)",  # beside them, the RIVM's date of report is the file's own
    "(report(ing|ed)?|onset|notification|specimen|melde|erkrankungs)(date|datum)|dateof.*",
    "week(end|start|begin|commenc).*|(iso)?year(iso)?week",
)
WEEK_START = "week(start|begin|commenc).*"
ONSET_DATE = ".*(onset|erkrankung).*"

# An umlaut may be spelled out, or garbled by a code page.
_FAELLE = "f.{0,2}lle"
_CASES = (
    f"((lab)?confirmed|reported|positive)?cases?|conf(irmed)?|diagnoses|infections|infected|(neu)?infektionen"
    f"|(best.{{0,2}}tigte)?{_FAELLE}|casos(confirmados)?|confirmados|cas(confirmes)?|casi"
    "|gevallen|besmettingen"
)
_DEATHS = (
    f"(confirmed|reported)?deaths?|fatalities|deceased|dead|died|todes{_FAELLE}|tote|(?<=anzahl)tot"
    "|(ver|ge)storbene?|deces|morts|deceduti|decessi|morti|fallecidos|defunciones|(?<=num)def"
    "|muertes|obitos|overleden(en)?|overlijdens|sterfgevallen|doden|avlidna"
)
_NEW = (
    "new|daily|dailynew|increase|today|byday|neue?|t.{0,2}glich|nouveaux|incid|nuovi|nuevos"
    "|novos|nieuwe?"
)
_RUNNING = "[ck]umul[a-z]*?|a[ck]umulad[oa]s?|cum|sum|todate|runningtotal"
_TOTAL = f"{_RUNNING}|tot|total[e]?|totales|totali|totaal|(ins)?gesamt"
_NUMBER = "(numberof|number|num|nb|n|anzahl|aantal|antal|nombre(de)?)?(covid(19)?)?"
# As in the UK's newDeaths28DaysByDeathDate, and in Our World in Data's charts.
_DATED = r"(28days)?(by[a-z]+date)?((dueto|of|from)?covid(19)?)?"
NOWCAST = f"pscovid{_FAELLE}|(punkt)?sch.{{0,2}}tzer(deranzahl)?neuerkrankungen(ohnegl.*)?"


def _plain(noun: str) -> str:
    return f"{_NUMBER}({noun}){_DATED}"


def _either_side(word: str, noun: str) -> str:
    return f"{_NUMBER}({word}){_plain(noun)}|{_plain(noun)}({word})"


WEEKLY = _either_side("weekly", f"{_CASES}|{_DEATHS}") + "|.*(byweek|weeklycount)"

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
        (_either_side("weekly", _CASES), DAILY),
    ),
    "deaths": (
        (_either_side(_TOTAL, _DEATHS), TOTALS),
        (_either_side(_NEW, _DEATHS) + "|inciddc", DAILY),
        ("covid19deaths.*by(day|week)", DAILY),
        (_plain(_DEATHS) + "|dc", None),
        (_either_side("weekly", _DEATHS), DAILY),
    ),
}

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
    "|unit|einheit"
)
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
