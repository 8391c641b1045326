"""The Data page's reusable widgets: stateful inputs, editable grids, a preview map and notes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import ADDED, CHOICES, REQUIRED, UNUSED, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, tidy
from reliefnet.case.validation.findings import ROW, Findings
from reliefnet.files.assembly.draft import Draft
from reliefnet.files.formats.about import meaning
from reliefnet.files.write import with_all_columns
from reliefnet.i18n.languages import english
from reliefnet.i18n.wording import listing, local, mark, prose, term
from reliefnet.messages import Count, Stocktaking, tr
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.scenes.points import points_scene

EDITABLE_ROWS = 20_000
# No header of a planner's can be this, since headers are trimmed.
_ROW_COLUMN = " row"
_LONG_LIST = 5
_STICKY = """<style>@media (min-width: 641px) {
  [data-testid="stColumn"]:has(.st-key-data_outcome) {
    position: sticky; top: 2.5rem; align-self: start;
  }
}</style>"""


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
        listed = {"options": ["", *options], "format_func": lambda o: shown(o) if o else none}
        return self.ask(st.selectbox, label, guess, help, index=index, **listed) or None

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
        start = getattr(info, name)
        kept = {"key": f"{key}:{name}:{start}", "persist_state": "session"}
        values[name] = widget(label, value=start, help=meaning(name), **kept, **more)

    title, unit, people, more = st.columns([5, 4, 4, 3], vertical_alignment="bottom")
    ask(title.text_input, tr("Title"), "title")
    ask(unit.text_input, tr("Unit of stock"), "unit")
    ask(people.number_input, tr("People per unit"), "people_per_unit", **positive)
    help = tr("Currency, and the detour and speed of roads.")
    with more.popover(tr("Costs"), width="stretch", help=help):
        ask(st.text_input, tr("Currency"), "currency")
        ask(st.number_input, tr("Costs are in multiples of"), "money_scale", **positive)
        ask(st.text_input, tr("Period"), "period")
        ask(st.number_input, tr("Detour factor"), "detour", min_value=1.0, format="%g")
        label, key_of = tr("Roads keep to the land"), f"{key}:routes:{info.routes}"
        kept: Any = {"help": meaning("routes"), "key": key_of, "persist_state": "session"}
        by_land = st.checkbox(label, info.routes == "land", **kept)
        values["routes"] = "land" if by_land else "straight"
        ask(st.number_input, tr("Average speed in km/h"), "speed_kmh", **positive)
    for name in ("title", "unit"):
        values[name] = values[name].strip() or CaseInfo.model_fields[name].default
    return info.replace(**values)


def edit_rows(
    table: Table, rows: pd.DataFrame | None, info: CaseInfo | None, slot: str, version: str = ""
) -> pd.DataFrame | None:
    """The edited rows, or None if there are no edits. Other rows or `version` start afresh.

    `info` is None if the numbers are not yet in the case's units.
    """
    if rows is not None and len(rows) > EDITABLE_ROWS:
        text = mark("The first of {n:,} rows. To edit more than {most:,}, use a spreadsheet.")
        st.caption(tr(text, n=len(rows), most=EDITABLE_ROWS))
        st.dataframe(_for_grid(table, rows.head(100)), hide_index=True, height=260)
        return None

    fresh = _for_grid(table, rows)
    version += f"-{pd.util.hash_pandas_object(fresh).sum()}"
    key, kept = f"{slot}:{version}", st.session_state.get(slot)
    if kept is not None and kept["version"] is None:
        kept.update(version=version, latest=_from_format_1(table, kept["latest"], fresh))
    if kept is None or kept["version"] != version:
        kept = st.session_state[slot] = {"version": version, "start": fresh, "latest": fresh}
    elif key not in st.session_state:
        # Streamlit forgot the grid's edits when the page was left.
        kept["start"] = kept["latest"].reset_index(drop=True).astype(fresh.dtypes, errors="ignore")
    edited = kept["latest"] = st.data_editor(
        kept["start"],
        key=key,
        num_rows="dynamic",
        hide_index=True,
        height=300,
        placeholder="",
        column_config=_columns(table, kept["start"], info),
    )
    if edited.equals(fresh):
        return None
    numbers = edited[_ROW_COLUMN].astype(float)
    added = numbers.isna().cumsum() + numbers.fillna(1).max()
    index = pd.Index(numbers.fillna(added).astype(int), name=ROW)
    return edited.drop(columns=_ROW_COLUMN).set_axis(index)


def _from_format_1(table: Table, mended: pd.DataFrame, fresh: pd.DataFrame) -> pd.DataFrame:
    """A grid that was mended in an earlier release, in today's columns."""
    mended = mended.rename(columns={name: UNUSED + name for name in ADDED.get(table.name, ())})
    if "hours" in table.by_name and not any(map(tidy, fresh["km"])):
        mended = mended.rename(columns={"km": "hours"})
    return with_all_columns(table, mended).reindex(columns=fresh.columns)


def _for_grid(table: Table, rows: pd.DataFrame | None) -> pd.DataFrame:
    """Columns of one type each: a column of numbers with a mistake in it is shown as text."""
    full = with_all_columns(table, rows)
    columns = {
        header: cells if cells.dtype == float else each(tidy, cells).astype("str")
        for header, cells in full.items()
    }
    own = [header for header in full if header in table.by_name]
    grid = pd.DataFrame(columns)[[*own, *(header for header in full if header not in own)]]
    grid.insert(0, _ROW_COLUMN, full.index.astype(float))
    return grid.reset_index(drop=True)


def _columns(table: Table, grid: pd.DataFrame, info: CaseInfo | None) -> dict[str, Any]:
    config = st.column_config
    columns = {_ROW_COLUMN: config.NumberColumn(tr("Row"), disabled=True, width=48, format="%d")}
    for column in table.columns:
        unit = tr("In {unit}.", unit=column.unit_in(info)) if info and column.numeric else ""
        blank = tr("If blank: {default}.", default=tr(column.default)) if column.default else ""
        text = escape(prose([tr(column.meaning), unit, blank]))
        if words := CHOICES.get(column.name):
            written = sorted(set(grid[column.name].dropna()) - {"", *words})
            columns[column.name] = config.SelectboxColumn(help=text, options=[*words, *written])
        elif grid[column.name].dtype == float:
            columns[column.name] = config.NumberColumn(help=text, format="%.12g")
        else:
            columns[column.name] = config.TextColumn(help=text)
    return columns


def split_columns() -> tuple[Any, Any]:
    """Two columns, of which the right one stays in view while the left one is scrolled."""
    st.html(_STICKY)
    left, right = st.columns([3, 2], gap="medium")
    return left, right.container(key="data_outcome")


def summary(case: Case) -> str:
    """As in "8 sites, 14 areas and 40 scenarios"."""
    parts = [Count.SITES(n=len(case.facilities)), Count.AREAS(n=len(case.areas))]
    if case.distances is not None:
        parts.append(Count.ROUTES(n=len(case.distances)))
    if case.scenarios is not None:
        parts.append(Count.SCENARIOS(n=case.scenarios["scenario"].nunique()))
    if held := case.network.inventory:
        parts.append(Stocktaking.COUNT(n=len(held.items)))
    return listing(parts)


def show_list(items: Iterable[object]) -> None:
    lines = [f"- {escape(str(item))}" for item in items]
    with st.container(height=320 if len(lines) > _LONG_LIST else "content", border=False):
        st.markdown("\n".join(lines))


def show_points(draft: Draft) -> None:
    """The places on a map, even while the tables have problems."""
    places = replace(draft, parts={n: p for n, p in draft.parts.items() if n in REQUIRED})
    tables = places.tables(Findings())
    areas, sites = (tables.get(name, pd.DataFrame()) for name in REQUIRED)
    if scene := points_scene(areas, sites):
        show_map(scene, height=280, width=450)
    else:
        st.caption(tr("The map appears when there are coordinates."))


def show_notes(case: Case) -> None:
    """Everything that was decided or assumed on the way to a case."""
    for title, notes, expanded in (
        (tr("How the files were read"), case.reading_messages[len(case.doubts) :], True),
        (tr("What stands in for missing data"), case.network.defaults, True),
        (tr("Sources"), [*map(term, case.info.credits)], False),
    ):
        if notes:
            with st.expander(title, expanded=expanded):
                show_list(notes)
