"""Ties widgets to what they edit, by one rule: a widget acts only on what it was drawn for.

A browser sends all its widgets' values with each redraw, also of widgets that the page has since
replaced, and Streamlit may then call their callbacks. It also drops a callback if a redraw cuts in.
So no callback changes anything here. `take_changes` compares each widget with its last value, and
a widget that no longer shows its owner's value is replaced by one with a new key.
"""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from covidtown.errors import InputError
from covidtown.lab.desk import Desk


@dataclass
class Control:
    value: Any  # as the widget has it
    read: Callable[[], Any]  # as its owner has it
    store: Callable[[Any], object]
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    is_clicked: bool = False

    def click(self) -> None:
        self.is_clicked = True


def desk() -> Desk:
    """All that this tab's user has set."""
    if "desk" not in st.session_state:
        st.session_state.desk = Desk()
    return st.session_state.desk


def bind(
    owner: object, name: object, read: Callable[[], Any], store: Callable[[Any], object]
) -> Control:
    """The value and the key to draw a widget with. `store` may refuse with an `InputError`."""
    controls, value = _controls(), read()
    control = controls.get((owner, name))
    if control is None or control.value != value:
        control = controls[owner, name] = Control(value, read, store)
    control.read, control.store = read, store
    return control


def bind_field(owner: object, holder: object, name: str) -> Control:
    return bind(
        owner, (id(holder), name), lambda: getattr(holder, name), lambda x: setattr(holder, name, x)
    )


def choice(
    widget: Callable[..., Any], label: str, options: Sequence[Any], control: Control, **more: Any
) -> None:
    """A radio or a select box."""
    index = options.index(control.value) if control.value in options else None
    widget(label, options, index, key=control.key, **more)


def button(owner: object, label: str, act: Callable[[], object], disabled: bool = False) -> None:
    """It acts once for each time that it is drawn, so a double click is one click."""
    control = bind(owner, label, lambda: False, lambda _: act())
    st.button(label, control.key, on_click=control.click, disabled=disabled)


def submit_button(owner: object, label: str, act: Callable[[], object]) -> None:
    """It keeps its key, because Enter presses the first button that a form has had."""
    st.form_submit_button(label, on_click=bind(owner, label, lambda: False, lambda _: act()).click)


def take_changes() -> bool:
    """Store what the user has changed since the last redraw, and tell whether there was any."""
    state, controls, own = st.session_state, _controls(), desk()
    # A click also ends the typing in a field, which it should find stored.
    in_turn = sorted(controls.items(), key=lambda each: each[1].is_clicked)
    has_changed = False
    for (owner, name), control in in_turn:
        if not own.holds(owner):
            del controls[owner, name]
            continue
        new = control.is_clicked or state.get(control.key, control.value)
        if new == control.value:
            continue
        if not has_changed:
            has_changed, own.refusal = True, ""
        try:
            if control.read() == control.value:
                control.store(new)
        except InputError as error:
            own.refusal = str(error)
        control.value = new
    return has_changed


def _controls() -> dict[tuple[object, object], Control]:
    return st.session_state.setdefault("controls", {})
