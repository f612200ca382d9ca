"""Finds the templates of a page. Whatever is put into them is escaped."""

from typing import Any

import altair as alt
import jinja2


def template(name: str, package: str = "covidtown.report") -> jinja2.Template:
    """A template from a package's folder `templates`. It can include those of the report."""
    loaders = [jinja2.PackageLoader(each) for each in (package, "covidtown.report")]
    templates = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["spec"] = fluid_spec
    return templates.get_template(name)


def fluid_spec(chart: alt.TopLevelMixin) -> dict[str, Any]:
    """The chart as wide as its place on the page. The tests validate it, which is slow."""
    fluid = {"width": "container", "autosize": {"type": "fit-x", "contains": "padding"}}
    return chart.to_dict(validate=False) | fluid
