"""Input widgets of the Data page, which default to a guess and persist across pages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from reliefnet.case.schema.info import CaseInfo
from reliefnet.files.formats.about import meaning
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
class WidgetGroup:
    """Widgets under one key. A widget starts afresh when its guess changes."""

    key: str

    def within(self, *names: object) -> "WidgetGroup":
        with english():
            return WidgetGroup(":".join([self.key, *map(str, names)]))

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


def edit_info(info: CaseInfo, key: str) -> CaseInfo:
    """`info` with what the planner has typed."""
    values, positive = dict[str, Any](), {"min_value": 1e-6, "format": "%g"}

    def ask(widget: Any, label: str, name: str, **more: Any) -> None:
        values[name] = widget(
            label,
            value=getattr(info, name),
            help=meaning(name),
            key=f"{key}:{name}:{getattr(info, name)}",
            persist_state="session",
            **more,
        )

    title, unit, people, more = st.columns([5, 4, 4, 3], vertical_alignment="bottom")
    ask(title.text_input, tr("Title"), "title")
    ask(unit.text_input, tr("Unit of stock"), "unit")
    ask(people.number_input, tr("People per unit"), "people_per_unit", **positive)
    with more.popover(
        tr("Costs"), width="stretch", help=tr("Currency, and the detour and speed of roads.")
    ):
        ask(st.text_input, tr("Currency"), "currency")
        ask(st.number_input, tr("Costs are in multiples of"), "money_scale", **positive)
        ask(st.text_input, tr("Period"), "period")
        ask(st.number_input, tr("Detour factor"), "detour", min_value=1.0, format="%g")
        ask(st.number_input, tr("Average speed in km/h"), "speed_kmh", **positive)
    for name in ("title", "unit"):
        values[name] = values[name].strip() or CaseInfo.model_fields[name].default
    return info.replace(**values)
