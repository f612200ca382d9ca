"""The words of age tables in west European languages, as patterns over `words`."""

import functools
import re

from covidtown.data.tables.names import fold


def _any_of(text: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\S)(?:{'|'.join(text.split())})(?!\S)".replace("~", " "))


AGE = _any_of(
    r"age(s|d|grp\w*|group|pyr|q|rev)? alter\w* edad(es)? eta idade etari[ao] leeftijd\w* alder\w* "
    r"ika\w* band"
)
SEX = _any_of(
    r"sex(e|es|o|os|istat)? genders? geschlecht(er)? sess[oi] geslacht ko(e?n|nen) køn kjønn "
    r"sukupuol(i|et)"
)
MALE = _any_of(
    "m h males? men (?<!of~)man mae?nn(lich|er)? hommes? masculin[oi]? hombres? varones maschi "
    "uomini homens mannen menn mænd maend miehet"
)
FEMALE = _any_of(
    "[fwvk] females? wom[ae]n weiblich frauen femmes? feminin[oi]? femenino mujer(es)? femmine "
    "donne mulher(es)? vrouw(en)? kvinnor kvinner kvinder naiset"
)
TOTAL = _any_of(
    "t tot total[et]? totaal insgesamt gesamt zusammen summ[ae] sum all[ae]? both ensemble tous "
    "tod[ao]s ambos tutt[ei] hm samtliga bada begge i~alt ialt yhteensa kaikki persons"
)
PEOPLE = _any_of(
    r"pop popestimate population count number nr people persons? personen personer personas "
    r"(obs~)?value estimates? anzahl einwohner\w* bevoe?lkerung\w* wert nombre valeur nb "
    r"poblacion popolazione residenti populacao valor bevolking aantal folkmangd\w* antal "
    r"befolkning folketal vaesto\w*"
)
SHARE = _any_of(
    r"% per~?cent(age)? pct pc shares? proportion fraction anteil prozent pourcentage porcentaje "
    r"percentuale percentagem procent prosent andel osuus"
)
FILLER = _any_of("and of the en et e y und och og d de del los deux i census base estimatesbase")
UNKNOWN_AGE = _any_of(
    r"unk unknown unspecified not~(stated|specified|known) unbekannt ohne~angabe onbekend "
    r"inconnue? non~(declare|indicat[ao]) desconocid[ao] no~consta ignot[ao] ignorad[ao] "
    r"desconhecid[ao] okand uppgift~saknas uoplyst ukendt ukjent uoppgitt tuntematon"
)
OPEN_ENDED = _any_of("open offene? ouverte abiert[ao] apert[ao] abert[ao]")
STATISTIC = _any_of(
    r"median\w* mean average ratio rate index dependency durchschnitt\w* \w*quotient moyen(ne)? "
    r"medi[ao] gemiddelde mediaan\w* medel\w* genomsnitt\w* gj?ennoms\w* gennemsnit\w* keski\w*"
)
_YEAR = re.compile(r"(?<!\d)((?:19|20|21)\d\d)(?!\d)|\b\d\d?[./-]\w{1,3}[./-](\d\d)\b")


@functools.lru_cache(maxsize=10_000)
def words(text: str) -> str:
    """The words and numbers of a text such as `PopMale2019`, folded and one space apart."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    parted = re.sub(r"(?<=\d{4})[KMH](?=\d)", " ", parted)  # 2020M01 is a month, not men
    return " ".join(re.findall(r"[^\W\d_]+|\d+|%", fold(parted)))


def says(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.search(words(text)))


def says_sex(text: str) -> bool:
    return says(MALE, text) or says(FEMALE, text)


@functools.lru_cache(maxsize=10_000)
def subject(text: str) -> str:
    """What a label says beyond sex, date and unit: a region, say. Empty for `Total 2019`."""
    left = words(text)
    for pattern in (TOTAL, MALE, FEMALE, SHARE, PEOPLE):
        left = pattern.sub("", left)
    if year_in(text):
        left = re.sub(r"\d+", "", left)
    if left != words(text):  # alone, DE is a country
        left = SEX.sub("", FILLER.sub("", left))
    return " ".join(left.split())


def year_in(text: str) -> int | None:
    """The year of a heading such as `2019` or `31.12.19`."""
    if not (match := _YEAR.search(text)):
        return None
    return int(match[1]) if match[1] else int(match[2]) + (2000 if int(match[2]) < 50 else 1900)
