"""Puts text on the page as text. Streamlit's own messages and labels would read it as Markdown."""

import re
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Literal

import streamlit as st

from covidtown.errors import InputWarning
from covidtown.lab.wording import for_the_page

_catching = threading.RLock()  # the warning filters are shared by all tabs


def say(text: str, kind: Literal["note", "warning", "error", "hint", "headline"] = "note") -> None:
    role = ' role="alert"' if kind == "error" else ""
    st.html(f'<p class="lab-{kind}"{role}>{escape(for_the_page(text))}</p>')


def warn(texts: Iterable[str]) -> None:
    """Always one element, so that what follows keeps its place and is not drawn anew."""
    with st.container():
        for text in dict.fromkeys(texts):
            say(text, "warning")


def literal(text: str) -> str:
    """For a widget's label: a code span, in which Markdown does nothing."""
    return "`" + re.sub(r"[`\s]+", " ", text) + "`"


def words(key: str) -> str:
    return key.replace("_", " ").capitalize()


@contextmanager
def collecting(messages: list[str]) -> Iterator[None]:
    """Add the block's input warnings to `messages`."""
    with _catching, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield
    messages += [str(each.message) for each in caught if each.category is InputWarning]
