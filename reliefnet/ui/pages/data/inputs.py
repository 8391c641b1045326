"""Widgets that start at a guess and keep the planner's choice across pages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from reliefnet.i18n.languages import english
from reliefnet.i18n.wording import local
from reliefnet.messages import tr


class Prompt:
    """A widget's label. Its English is in the widget's key, so a choice outlasts a language."""

    def __init__(self, text: str, /, **values: object) -> None:
        self._text, self._values = text, values

    def __str__(self) -> str:
        return tr(self._text, **self._values)


@dataclass(frozen=True)
class Inputs:
    """Widgets under one key. A widget starts afresh when its guess changes."""

    key: str

    def within(self, *names: object) -> "Inputs":
        with english():
            return Inputs(":".join([self.key, *map(str, names)]))

    def ask(self, widget: Any, label: Prompt, guess: Any, help: str, **more: Any) -> Any:
        key = self.within(label, guess).key
        start = {} if "index" in more else {"value": guess}
        return widget(str(label), help=help, key=key, persist_state="session", **start, **more)

    def choose(
        self,
        label: Prompt,
        options: Sequence[str],
        guess: str | None,
        help: str,
        none: str,
        shown: Callable[[str], str] = str,
    ) -> str | None:
        index = options.index(guess) + 1 if guess in options else 0
        chosen = self.ask(
            st.selectbox,
            label,
            guess,
            help,
            options=["", *options],
            index=index,
            format_func=lambda option: shown(option) if option else none,
        )
        return chosen or None

    def choose_many(
        self, label: Prompt, options: Sequence[str], guess: Sequence[str], help: str
    ) -> list[str]:
        chosen = st.multiselect(
            str(label),
            options,
            list(guess),
            format_func=local,
            help=help,
            key=self.within(label, *guess).key,
            persist_state="session",
            placeholder=tr("Choose options"),
        )
        return [option for option in chosen if option in options]
