"""Blocks as HTML that needs no network. Whatever is put into a template is escaped."""

from collections.abc import Sequence

import jinja2

from covidtown.charts.embedding import fluid_spec
from covidtown.report.blocks import Block, Page, as_cell
from covidtown.report.files import chart_library
from covidtown.support.version import __version__


def page_html(page: Page) -> str:
    sections = [section for section in page.sections if section]
    needs_script = bool(page.charts)
    return template("page.html").render(
        page=page,
        sections=sections,
        version=__version__,
        chart_library=chart_library() if needs_script else "",
    )


def blocks_html(blocks: Sequence[Block]) -> str:
    """For a page that brings its own style."""
    return template("blocks.html").render(blocks=blocks)


def template(name: str) -> jinja2.Template:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("covidtown.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"spec": fluid_spec, "cell": as_cell, "kind": lambda x: type(x).__name__}
    return templates.get_template(name)
