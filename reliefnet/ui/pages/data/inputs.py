"""Widgets that start at a guess and keep the planner's choice across pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass(frozen=True)
class Inputs:
    """Widgets under one key. A widget starts afresh when its guess changes."""

    key: str

    def within(self, *names: object) -> "Inputs":
        return Inputs(":".join([self.key, *map(str, names)]))

    def ask(self, widget: Any, label: str, guess: Any, help: str, **more: Any) -> Any:
        key = self.within(label, guess).key
        start = {} if "index" in more else {"value": guess}
        return widget(label, help=help, key=key, persist_state="session", **start, **more)

    def choose(
        self, label: str, options: Sequence[str], guess: str | None, help: str, none: str = "None"
    ) -> str | None:
        index = options.index(guess) + 1 if guess in options else 0
        chosen = self.ask(
            st.selectbox,
            label,
            guess,
            help,
            options=["", *options],
            index=index,
            format_func=lambda option: option or none,
        )
        return chosen or None

    def choose_many(
        self, label: str, options: Sequence[str], guess: Sequence[str], help: str
    ) -> list[str]:
        key = self.within(label, *guess).key
        chosen = st.multiselect(
            label, options, list(guess), help=help, key=key, persist_state="session"
        )
        return [option for option in chosen if option in options]
