"""Chooses which of an age table's series to read, and says what it leaves out."""

import difflib
import re
from collections.abc import Callable, Hashable, Iterable

from covidtown.data.ages.series import Series
from covidtown.data.ages.vocabulary import (
    FEMALE,
    MALE,
    PEOPLE,
    SHARE,
    TOTAL,
    says,
    says_sex,
    subject,
    words,
)
from covidtown.data.tables.numbers import is_figure
from covidtown.errors import InputError

SUM = "sum"  # in town.ages_column, asks for all that the other words leave
_NAMES_SHOWN = 12


def holds_shares(series: Series) -> bool:
    """Whether the labels or the cells say so."""
    texts = (*series.labels, *series.notes)
    return any(says(SHARE, text) for text in texts) or series.cells[0].endswith("%")


def listing(names: Iterable[str]) -> str:
    shown = [repr(name[:80]) for name in dict.fromkeys(names)]
    more = len(shown) - _NAMES_SHOWN
    return ", ".join(shown[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def choose(offered: list[Series], wanted: str, caveats: list[str]) -> list[list[Series]]:
    """The populations to add up, each as one series or as those of the two sexes.

    Among those that `wanted` names: counts before shares, a total before its parts, the latest
    year, and both sexes. Of several regions, none is preferred.
    """
    adds_up = SUM in words(wanted).split()
    asked = " ".join(word for word in words(wanted).split() if word != SUM)
    left = _named(offered, asked, wanted, caveats) if asked else offered
    left = _preferring(left, lambda each: not holds_shares(each))
    left_out: list[str] = []
    for place in range(len(left[0].labels)):
        if len(subjects := _by_subject(left, place)) == 1:
            continue
        if whole := _whole(subjects, place):
            left_out += [_shared(each, place) for each in subjects if each is not whole]
            left = whole
        elif not adds_up:
            raise InputError(
                f"the table has {len(subjects):,} sets of figures for each age. "
                f"{_offer([_shared(each, place) for each in subjects], wanted)} If they are parts "
                f"of your region and none includes another, {f'{wanted} {SUM}'.strip()!r} adds "
                "them up."
            )
    parts = _grouped(left, lambda each: tuple(map(subject, each.labels)))
    years = {each.year or 0 for each in _preferring(left, _has_figures)} - {0}
    if len(years) > 1:
        caveats.append(
            f"took {max(years)}, the latest of {len(years)} years. Add another to "
            "town.ages_column to choose."
        )
        latest = [[each for each in part if each.year == max(years)] for part in parts]
        if [] in latest:
            name = parts[latest.index([])][0].name
            raise InputError(f"{name!r} cannot be added to the others, which are of {max(years)}")
        parts = latest
    chosen = [_both_sexes(part, wanted, left_out) for part in parts]
    if left_out:
        took = listing(each.name for part in chosen for each in part)
        caveats.append(f"took {took} and left out {listing(left_out)}. town.ages_column chooses.")
    return chosen


def _named(offered: list[Series], asked: str, wanted: str, caveats: list[str]) -> list[Series]:
    """Those with every word asked for. A whole name wins: Guinea is not Papua New Guinea."""

    def matched(texts: Iterable[str], among: str) -> int:
        return sum(len(text.split()) for text in texts if f" {text} " in f" {among} ")

    def fit(each: Series) -> tuple[int, ...]:
        subjects = map(subject, each.labels)
        return (
            sum(max(matched([x], asked), matched([x], subject(wanted))) for x in subjects),
            matched(map(words, each.labels), asked),
            matched(map(words, each.notes), asked),
        )

    def known(each: Series) -> set[str]:
        return {*" ".join(map(words, each.labels + each.notes)).split(), str(each.year)}

    named = [each for each in offered if set(asked.split()) <= known(each)]
    if not named:
        names = [
            _shared(group, place)
            for place in range(len(offered[0].labels))
            for group in _kinds(offered, place)
        ] or [offered[0].name]
        close = difflib.get_close_matches(wanted, names)
        raise InputError(
            f"there is no column or year {wanted!r}, and no row is labelled so. Set "
            f"town.ages_column to one or more of: {listing(close * (len(names) > 4) + names)}."
        )
    best = max(map(fit, named))
    named = [each for each in named if fit(each) == best]
    for place, label in enumerate(named[0].labels):
        own = set(subject(label).split())
        is_partial = own & set(asked.split()) and own - set(asked.split())
        if is_partial and len(_by_subject(named, place)) == 1:
            caveats.append(f"took {_shared(named, place)!r} for {wanted!r}.")
    return named


def _kinds(offered: list[Series], place: int) -> list[list[Series]]:
    """The choices that one label offers: its subjects, or else its values."""
    by_value = _grouped(offered, lambda each: each.labels[place])
    return next((each for each in (_by_subject(offered, place), by_value) if len(each) > 1), [])


def _whole(subjects: list[list[Series]], place: int) -> list[Series] | None:
    """Those that are simply `Total`, `Population` or `Men`, beside parts or other measures."""
    said = [set(subject(group[0].labels[place]).split()) for group in subjects]
    for group, own in zip(subjects, said, strict=True):
        label = group[0].labels[place]
        others = [each.labels[place] for other in subjects if other is not group for each in other]
        is_place = says_sex(label) and label not in group[0].sex  # such as Malé
        if not own and label and not is_place:
            return group
        is_total = says(TOTAL, label) and not any(says(TOTAL, other) for other in others)
        if is_total and all(own <= each for each in said):
            return group
    return None


def _both_sexes(left: list[Series], wanted: str, left_out: list[str]) -> list[Series]:
    men, women = ([each for each in left if _is_only(sex, each)] for sex in (MALE, FEMALE))
    both = [each for each in left if not (_is_only(MALE, each) or _is_only(FEMALE, each))]
    if men and women:
        # A further column may be the total, but also the ratio of the sexes.
        if totals := [each for each in both if says(TOTAL, each.sex)]:
            return [_one(totals, wanted, left_out)]
        left_out += [each.name for each in both]
        return [_one(men, wanted, left_out), _one(women, wanted, left_out)]
    word = "" if both else next((MALE if men else FEMALE).finditer(words(left[0].sex)))[0]
    if word and word not in words(wanted).split():
        raise InputError(
            f"the table holds one sex alone ({left[0].sex.strip()!r}). Add the other. To let it "
            f"stand for everyone, set town.ages_column to {f'{wanted} {word}'.strip()!r}."
        )
    return [_one(both or left, wanted, left_out)]


def _one(offered: list[Series], wanted: str, left_out: list[str]) -> Series:
    left = _preferring(offered, lambda each: says(TOTAL, each.name))
    left = _preferring(left, lambda each: says(PEOPLE, each.name))
    if len({each.name for each in left}) < len(left):
        raise InputError(f"several columns are headed {left[0].name!r}. Give each its own heading.")
    if len(left) > 1:
        names = [" ".join(filter(None, map(_sexless, each.labels))) for each in left]
        names = names if len(set(names)) == len(left) else [each.name for each in left]
        raise InputError(f"several columns could be meant. {_offer(names, wanted)}")
    left_out += [each.name for each in offered if each is not left[0]]
    return left[0]


def _sexless(label: str) -> str:
    return " ".join(x for x in label.split() if not says_sex(x))


def _is_only(sex: re.Pattern[str], series: Series) -> bool:
    return says(sex, series.sex) and not says(FEMALE if sex is MALE else MALE, series.sex)


def _has_figures(series: Series) -> bool:
    return any(map(is_figure, series.cells))


def _preferring(offered: list[Series], is_better: Callable[[Series], bool]) -> list[Series]:
    return list(filter(is_better, offered)) or offered


def _grouped(offered: list[Series], key: Callable[[Series], Hashable]) -> list[list[Series]]:
    groups: dict[Hashable, list[Series]] = {}
    for each in offered:
        groups.setdefault(key(each), []).append(each)
    return list(groups.values())


def _by_subject(offered: list[Series], place: int) -> list[list[Series]]:
    return _grouped(offered, lambda each: subject(each.labels[place]))


def _shared(group: list[Series], place: int) -> str:
    """The name of a group: `North` for `North men` and `North women`."""
    first, *others = (each.labels[place].split() for each in group)
    shared = " ".join(word for word in first if all(word in other for other in others))
    return shared or subject(" ".join(first))


def _offer(names: list[str], wanted: str) -> str:
    """Each value offered keeps what the user has chosen so far."""
    asked = words(wanted).split()
    full = (x if set(asked) <= set(words(x).split()) else f"{wanted} {x}" for x in names)
    return f"Set town.ages_column to one of: {listing(full)}."
