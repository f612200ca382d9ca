"""Reads the ages in a label such as `5-9` or `85 Jahre und mehr`."""

import functools
import re
from dataclasses import dataclass

from covidtown.data.tables.names import fold

_OLDEST = 150  # a higher number is a code
_FILLER = re.compile(
    r"\b(years?( old| of age)?|yrs?|y|yo|aged?s?|from|total|population|than"
    r"|jahr(en?)?|j|jae?hrige[rn]?|von|als|ans?|de|anos?|edad|idade|que"
    r"|(?<!und )(?<!oder )(?<!u. )alter"  # unless it is "älter"
    r"|ann[io]|da|di|jaar|jarigen?|van|dan|aa?r|enn?d?(?= \d)|vuotta|vuotiaat|v)\b\.?"
)
_NOTE = re.compile(r"(?<=\S) *(\((\d|[a-z])\)|\[(note )?\w\]|[*¹²³]+|(?<=[a-z] )\d\))$")
_AGE = r"(\d{1,3})(?:[.,]0+)?"
_TO = r"(?:-+|to|bis|a|al|tot(?: en met)?|t/m|t|till?|ate|and|et|e|\.\.| )"
_AND = r"(?:(?:and|or|und|oder|u\.|et|ou|ed?|o|en|of|och|og|eller|ja|tai|&) ?)?"
_LESS = (
    r"(?:under|unter|below|less|younger|junger|moins|menos|menor(?:es)?|meno|minder|jonger|onder"
    r"|yngre|alle|lt|<)"
)
_MORE = (
    r"(?:\+|plus|over|older|above|more|up(?:wards)?|mehr|ae?lter|(?:dar)?uber|mas|mayor(?:es)?"
    r"|piu|oltre|mais|ouder|meer|[aæe]ldre|mer|derover|(?:dar)?over|yli|enemman|vanhemmat)"
)
_SINGLE = re.compile(_AGE)
_UP_TO_BELOW = re.compile(rf"{_AGE}[ -]*{_TO} ?{_LESS} ?{_AGE}|\[(\d+), ?(\d+)[)[]")
_RANGE = re.compile(rf"{_AGE}(?: ?-)? ?{_TO} ?{_AGE}")
_BELOW = re.compile(rf"{_LESS} ?{_AGE}")
_UP_TO = re.compile(
    rf"(?:<=|≤|le|up to|bis(?: zu)?|fino a|hasta|ate|jusqu'a|-(?!1$)) ?(\d+)|(\d+) {_AND}{_LESS}"
)
_OPEN = re.compile(rf"(?:>=?|≥|ge|gt|ab|vanaf|{_MORE}) ?(\d+)|(\d+)[ -]*{_AND}{_MORE}|(\d+) ?-")


@dataclass(frozen=True)
class Band:
    """Ages from `first` to `last`, both included. An open band has no `last`."""

    first: int
    last: int | None
    label: str = ""
    line: int = 0


@functools.lru_cache(maxsize=10_000)
def read_band(label: str) -> Band | None:
    """The ages that a label stands for, or None if it names none."""
    text = fold(_NOTE.sub("", label[:100])).lstrip(".")  # the US Census indents with dots
    if re.fullmatch(r"\d(\.\d+)?e[-+]\d\d", text):  # as NumPy saves a number
        text = f"{float(text):g}"
    text = re.sub(r"[\u2010-\u2015\u2212]", "-", text).replace("_", " ")
    text = re.sub(r"(?<=\d)-(?=[^\W\d]{4})", " ", text)  # 7-Jährige
    text = re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)
    text = re.sub(r"\b((d.)?un|one|einem|een|um)(?= (an|year|jahr|jaar))", "1", text)
    text = " ".join(_FILLER.sub(" ", text).split()).strip("':, ")
    for pattern in (_SINGLE, _UP_TO_BELOW, _RANGE, _BELOW, _UP_TO, _OPEN):
        if match := pattern.fullmatch(text):
            ages = [int(age) for age in match.groups() if age]
            first = 0 if pattern in (_BELOW, _UP_TO) else ages[0]
            last = ages[-1] - (pattern in (_UP_TO_BELOW, _BELOW))
            if first <= last <= _OLDEST:
                return Band(first, None if pattern is _OPEN else last, label)
    return None
