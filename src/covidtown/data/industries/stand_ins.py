"""Fills what a table leaves out from the like industries of a shipped one."""

from dataclasses import replace
from typing import Any

import numpy as np

from covidtown.data.industries.nace import shipped_like
from covidtown.data.industries.table import TRAITS, Floats, IndustryTable, nearest_rating, ratio
from covidtown.support.listing import some_of

_OPTIONAL = ("wages", "workers", *TRAITS, "criticality")
_IN_ANY_UNIT = ("workers", "proximity")


def gaps_in(table: IndustryTable) -> list[str]:
    return [field for field in _OPTIONAL if np.isnan(getattr(table, field)).any()]


def filled(table: IndustryTable, model: IndustryTable, caveats: list[str]) -> IndustryTable:
    """Wages and workers follow value added. Traits are means over the like industries."""
    alike = map(shipped_like, table.names, table.sector)
    like = np.array([np.isin(model.names, names) for names in alike], dtype=float)
    size = table.value_added / (like @ model.value_added)

    def mean(figures: Floats, weights: Floats) -> Floats:
        return ratio(like @ (weights * figures), like @ weights)

    rated = like @ (model.inputs * model.criticality) @ like.T
    stand_ins = {trait: mean(getattr(model, trait), model.workers) for trait in TRAITS} | {
        "wages": size * (like @ model.wages),
        "workers": size * (like @ model.workers),
        "on_site": mean(model.on_site, model.households),
        "criticality": nearest_rating(ratio(rated, like @ model.inputs @ like.T)),
    }
    whole: dict[str, Any] = {}
    told = []
    for field in gaps_in(table):
        given, stand_in = getattr(table, field), stand_ins[field]
        missing = np.isnan(given)
        if field in _IN_ANY_UNIT and given[~missing].any() and stand_in[~missing].any():
            stand_in = stand_in * given[~missing].sum() / stand_in[~missing].sum()
        whole[field] = np.where(missing, stand_in, given)
        users = np.array(table.names)[np.atleast_2d(missing).any(axis=0)].tolist()
        told.append(field if len(users) == len(table.names) else f"{field} ({some_of(users)})")
    caveats.append(f"Germany's figures for like industries stand in for {', '.join(told)}.")
    return replace(table, **whole)
