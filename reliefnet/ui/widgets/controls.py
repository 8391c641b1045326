"""Streamlit input widgets that are bound both ways to the fields of the session's `Settings`."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from reliefnet.errors import ReliefnetError
from reliefnet.messages import tr
from reliefnet.settings import Settings
from reliefnet.ui import session
from reliefnet.ui.streamlit_internals import in_fragment_run
from reliefnet.ui.widgets.text import escape


def control(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    changes: Callable[[Any], dict[str, Any]],
    **options: Any,
) -> None:
    """Show `value` in a widget. When the user gives another, apply the `changes` it stands for.

    `options` may map values to their labels.
    """

    def apply() -> None:
        if st.session_state.get(key, value) == value:
            return
        # A timer or a map that reruns its fragment sends every widget's value, which may be stale.
        # Putting it back lets a real change still count as one when its own request follows.
        if in_fragment_run():
            st.session_state[key] = value
            return
        try:
            session.update_settings(**changes(st.session_state[key]))
        except ReliefnetError as error:
            st.toast(escape(error))

    st.session_state[key] = value
    if isinstance(labels := options.get("options"), Mapping):
        options |= {"options": list(labels), "format_func": labels.get}
    widget(label, key=key, on_change=apply, **options)


def choose(
    widget: Callable[..., Any], label: str, labels: Mapping[Any, str], key: str, **options: Any
) -> Any:
    """A choice among labelled values that outlasts a change of page. It is no setting."""
    options = {"format_func": labels.get, "persist_state": "session", **options}
    return widget(label, list(labels), key=key, **options)


def switch(label: str, labels: Mapping[Any, str], key: str) -> Any:
    """A row of buttons, of which the first starts pressed. Only screen readers get `label`."""
    look = {"default": next(iter(labels)), "required": True, "label_visibility": "collapsed"}
    return choose(st.segmented_control, label, labels, key, **look)


def apply_button(label: str, changes: dict[str, Any], **options: Any) -> None:
    """A button that changes the settings."""
    st.button(label, on_click=session.update_settings, kwargs=changes, **options)


def unfolded(
    label: str, key: str, at_first: bool = False
) -> "st.delta_generator.DeltaGenerator | None":
    """An expander, if it is open. The browser would redraw even hidden widgets in every run."""
    expander = st.expander(label, at_first, key=key, on_change="rerun")
    return expander if expander.open else None


def setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    """A widget for one setting as it stands, with the setting's own description as help."""
    value = getattr(session.current_settings(), name)
    options.setdefault("help", tr(Settings.model_fields[name].description or ""))
    shown = list(value) if isinstance(value, tuple) else value
    control(widget, label, name, shown, lambda new: {name: new}, **options)
