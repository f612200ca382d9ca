"""What a page or a terminal summary is made of. All text is plain, and is escaped when shown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import altair as alt

Tone = Literal["", "better", "worse", "unclear", "open"]


@dataclass(frozen=True)
class Paragraph:
    text: str = ""
    lead: str = ""  # stands before the text, in bold


@dataclass(frozen=True)
class Note:
    """Small print."""

    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Paragraph]


@dataclass(frozen=True)
class Cell:
    text: str
    details: Sequence[str] = ()  # small lines under the text, such as its interval
    tone: Tone = ""
    colour: str = ""  # of a dot, which ties a scenario to its curves


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its heading.

    The kinds: "numbers" stand to the right; "outcomes" are large numbers, which become cards on a
    phone; "effects" are the first screen's; "text" wraps; "wide" has too many columns to wrap them.
    """

    headings: Sequence[Cell | str]
    rows: Sequence[Sequence[Cell | str]]
    kind: Literal["numbers", "outcomes", "effects", "text", "wide"] = "numbers"
    caption: str = ""
    file: str = ""  # its link, from the page's folder
    folded: bool = False  # behind its caption
    scrolls: bool = False  # within a box, for many rows
    one_line: bool = False  # details stand beside the text


@dataclass(frozen=True)
class Charts:
    """Interactive charts, side by side where there is room."""

    charts: Sequence[alt.TopLevelMixin]


@dataclass(frozen=True)
class Pictures:
    """Charts as SVG, for a page without scripts."""

    svgs: Sequence[str]
    files: Sequence[str] = ()  # their links, from the page's folder


Block = Paragraph | Note | Bullets | Table | Charts | Pictures


@dataclass(frozen=True)
class Section:
    title: str
    text: str = ""
    blocks: Sequence[Block] = ()
    name: str = ""  # in links and the list of contents, in place of the title
    is_caution: bool = False

    @property
    def charts(self) -> list[alt.TopLevelMixin]:
        return [chart for each in self.blocks if isinstance(each, Charts) for chart in each.charts]


@dataclass(frozen=True)
class Fold:
    """Sections behind one heading."""

    title: str
    sections: Sequence[Section]


@dataclass(frozen=True, kw_only=True)
class Page:
    title: str  # of the browser's tab
    kind: str  # above the headline
    cautions: Sequence[Paragraph] = ()  # above it too, for what changes how all else is read
    headline: str
    introduction: str = ""
    opening: Sequence[Block] = ()  # the answer, before the list of contents
    sections: Sequence[Section | None]  # None is left out
    folds: Sequence[Fold] = ()  # after the sections, in place of a list of contents
    presentation: Mapping[str, object] | None = None  # carried unseen, for the lab to read
    footer: str = (
        "The model is that of Patrick Mellacher, “COVID-Town: An Integrated "
        "Economic-Epidemiological Agent-Based Model” (2020)."
    )

    @property
    def charts(self) -> list[alt.TopLevelMixin]:
        folded = (section for fold in self.folds for section in fold.sections)
        sections = [Section("", blocks=self.opening), *filter(None, self.sections), *folded]
        return [chart for section in sections for chart in section.charts]


def cautions(title: str, warnings: Sequence[str]) -> Section | None:
    items = Bullets([Paragraph(text) for text in warnings])
    return Section(title, blocks=[items], is_caution=True) if warnings else None


def as_cell(cell: Cell | str) -> Cell:
    return cell if isinstance(cell, Cell) else Cell(cell)
