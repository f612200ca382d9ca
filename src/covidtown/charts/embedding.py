"""Readies a chart for a page: as wide as its place, or as a picture that needs no script."""

import re
from typing import Any

import altair as alt

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FIT = {"autosize": {"type": "fit-x", "contains": "padding"}}


def fluid_spec(chart: alt.TopLevelMixin) -> dict[str, Any]:
    """The chart as wide as its place on the page. The tests validate it, which is slow."""
    return chart.to_dict(validate=False) | {"width": "container"} | _FIT


def as_svg(spec: dict[str, Any]) -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(fit_for_xml(spec))  # else it ends the process


def fit_for_xml(value: Any) -> Any:
    """Text, or lists and tables of it, with a mark in place of each control character."""
    if isinstance(value, dict):
        return {key: fit_for_xml(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(fit_for_xml, value))
    return _NOT_IN_XML.sub("\ufffd", value) if isinstance(value, str) else value


def as_png(svg: str) -> bytes:
    """Sharp enough to print."""
    import vl_convert

    return vl_convert.svg_to_png(svg, scale=2.5)
