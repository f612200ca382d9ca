"""The shipped industries, and their places in NACE Rev. 2."""

import functools
import re

import numpy as np

from covidtown.data.industries.table import Floats

DIVISIONS = {
    "agriculture": ("A", 1, 3),
    "mining": ("B", 5, 9),
    "food": ("C", 10, 12),
    "light_manufacturing": ("C", 13, 18),
    "chemicals": ("C", 19, 22),
    "metals": ("C", 23, 25),
    "machinery": ("C", 26, 28),
    "vehicles": ("C", 29, 30),
    "other_manufacturing": ("C", 31, 33),
    "utilities": ("DE", 35, 39),
    "construction": ("F", 41, 43),
    "wholesale": ("G", 45, 46),
    "retail": ("G", 47, 47),
    "transport": ("H", 49, 50),
    "air_travel": ("H", 51, 51),
    "logistics": ("H", 52, 53),
    "hospitality": ("I", 55, 56),
    "information": ("J", 58, 63),
    "finance": ("K", 64, 66),
    "real_estate": ("L", 68, 68),
    "professional_services": ("M", 69, 75),
    "support_services": ("N", 77, 82),
    "public_administration": ("O", 84, 84),
    "education": ("P", 85, 85),
    "health": ("Q", 86, 88),
    "arts_and_other_services": ("RSTU", 90, 99),
}
NAMES = tuple(DIVISIONS)
SECTORS = tuple(sections[0] for sections, _, _ in DIVISIONS.values())
_SECTIONS = {  # the first and last division of each
    letter: (first, last)
    for letter, first, last in zip(
        "ABCDEFGHIJKLMNOPQRSTU",
        (1, 5, 10, 35, 36, 41, 45, 49, 55, 58, 64, 68, 69, 77, 84, 85, 86, 90, 94, 97, 99),
        (3, 9, 33, 35, 39, 43, 47, 53, 56, 63, 66, 68, 75, 82, 84, 85, 88, 93, 96, 98, 99),
        strict=True,
    )
}


def section_of(name: str) -> str | None:
    """The section that an industry's name shows, if it is a shipped one or a NACE code."""
    if name in DIVISIONS:
        return DIVISIONS[name][0][0]
    sections = {DIVISIONS[each][0] for each in covered_by(name.upper())}
    # No one section can stand for a code such as B-E.
    return name[0].upper() if len(sections) == 1 and name[0].isalpha() else None


def shipped_like(name: str, section: str) -> list[str]:
    """The shipped industries of this name or code, or else all those of the section."""
    in_section = [each for each in NAMES if section in DIVISIONS[each][0]]
    return [each for each in (name, *covered_by(name.upper())) if each in in_section] or in_section


@functools.lru_cache(maxsize=1000)
def divisions_of(code: str) -> frozenset[int]:
    """Those in a publisher's code, such as `C10-C12`, `C31T33`, `45T47`, `L68A` or `R_S`."""
    if re.fullmatch(r"[A-U]?\d\d[\dA-Z]?([-_T][A-U]?\d\d\d?)*", code):
        numbers = [int(digits[:2]) for digits in re.findall(r"\d\d\d?", code)]
        if code[0].isalpha() and numbers[0] not in divisions_of(code[0]):
            return frozenset()  # P52 is a change in stocks, and no school
    elif re.fullmatch(r"[A-U]([-_][A-U])*|[A-U]T[A-U]", code):
        numbers = [number for letter in code[::2] for number in _SECTIONS[letter]]
    else:
        return frozenset()
    return frozenset(range(min(numbers), max(numbers) + 1))


def covered_by(code: str) -> list[str]:
    """The shipped industries that a publisher's code has a part in."""
    own = divisions_of(code)
    return [name for name, (_, a, b) in DIVISIONS.items() if not own.isdisjoint(range(a, b + 1))]


def without_overlap(codes: list[str]) -> list[str]:
    """Of a code and its parts, the parts if they tell shipped industries apart, else the code."""

    def holds(whole: str, part: str) -> bool:
        wide, narrow = divisions_of(whole), divisions_of(part)
        is_group = bool(re.search(r"\d\d[\dA-SU-Z]", whole))  # as C301 is, within a division
        return not is_group and (
            narrow < wide or (narrow == wide and (len(whole), whole) < (len(part), part))
        )

    def is_split(whole: str) -> bool:
        parts = {name for part in codes if holds(whole, part) for name in covered_by(part)}
        return len(parts) > 1 and parts == set(covered_by(whole))

    kept = [code for code in codes if not is_split(code)]
    return [code for code in kept if not any(holds(whole, code) for whole in kept)]


def membership(codes: list[str]) -> Floats:
    """1 at [shipped industry, code] where the code lies in the industry. It adds up by `@`."""
    return np.array([[covered_by(code) == [name] for code in codes] for name in NAMES], dtype=float)
