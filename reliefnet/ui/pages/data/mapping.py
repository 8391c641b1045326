"""Widgets for choosing how a sheet is imported: its columns, units, filter and joins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from reliefnet.case.schema.columns import Column, Table
from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER, qualifiers
from reliefnet.case.schema.text import each, tidy
from reliefnet.case.validation.checks import needed_columns
from reliefnet.files.assembly.guess import Guesses
from reliefnet.files.formats.sheet import RawSheet, column_letters
from reliefnet.files.tables.matching import OF_A_SCENARIO, guess_join
from reliefnet.files.tables.recipe import Join, Recipe, Source
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import aside, local, mark, term
from reliefnet.messages import tr
from reliefnet.ui.pages.data.widgets import Prompt, WidgetGroup
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.headings import heading

_PER_ROW = 4
_PREVIEW_ROWS = 30
_MOST_VALUES = 500


@dataclass(frozen=True)
class _ColumnLabel:
    """A column's name, with its translation in languages other than English."""

    name: str

    def __str__(self) -> str:
        return self.name if in_english() else aside(heading(self.name), self.name)


@dataclass
class RecipeForm:
    """The widgets for one table that is read from `sheet`. Each starts at the value in `guess`."""

    inputs: WidgetGroup
    table: Table
    sheet: RawSheet
    guess: Recipe
    guesses: Guesses

    def ask(self, sheets: Mapping[str, RawSheet]) -> Recipe:
        """Show the form and return the chosen recipe. Any of `sheets` may be joined."""
        inputs, table, sheet, guess = self.inputs, self.table, self.sheet, self.guess
        header_row, paired = guess.source.header_row, len(table.keys) == 2
        rows, chosen = sheet.body(header_row), {n for s in guess.sources for n in s.columns}
        unsure = not (guess.matrix or needed_columns(table, self.guesses.sheets, chosen) <= chosen)
        with st.expander(tr("Which column is which"), expanded=unsure):
            label, help = Prompt("It is a matrix"), tr("One name down the side, one along the top.")
            if matrix := paired and inputs.ask(st.checkbox, label, guess.matrix, help):
                columns = self._ask_matrix(list(rows))
            else:
                columns = _ask_columns(inputs, table.columns, list(rows), guess.source.columns)
            top = sheet.cells.head(_PREVIEW_ROWS).apply(lambda cells: each(tidy, cells))
            st.caption(tr("The file as it is"))
            st.dataframe(top.rename(columns=column_letters), height=180)
        units = st.container()
        with st.expander(tr("Use only some rows")):
            keep = _ask_filter(inputs, rows, Prompt("Keep rows where"))
            label = Prompt("Leave out rows about places that are not in the case")
            if table.name == "inventory":
                label = Prompt("Leave out rows about sites or items that are not in the case")
            help = tr("""Otherwise they are problems, since they may be misspelt. Those left out are
                listed.""")
            skip_unknown = inputs.ask(st.checkbox, label, False, help)
        others = {name: other for name, other in sheets.items() if other is not sheet}
        joins = tuple(self._ask_joins(rows, set(columns), others) if others and not paired else ())
        source = Source(sheet.label, header_row, columns, keep)
        recipe = Recipe(source, joins, matrix, skip_unknown=skip_unknown)
        with units:
            return self._ask_distance(recipe) if "km" in table.by_name else self._ask_people(recipe)

    def _ask_matrix(self, headers: list[str]) -> dict[str, str]:
        keys, guess = self.table.keys, self.guess.source.columns
        guessed = next((key for key in keys if key in guess), keys[0])
        label = Prompt("Each row is one")
        help = tr("The headers to the right of the names are the other kind.")
        radio = partial(st.radio, options=keys, format_func=lambda key: str(_ColumnLabel(key)))
        start = keys.index(guessed)
        down = self.inputs.ask(radio, label, guessed, help, index=start, horizontal=True)
        names = [down, *OF_A_SCENARIO] if down == "scenario" else [down]
        columns = [self.table.by_name[name] for name in names if name in self.table.by_name]
        guess = {**guess, down: guess.get(guessed, "")}
        return _ask_columns(self.inputs.within("matrix"), columns, headers, guess)

    def _ask_joins(
        self, main: pd.DataFrame, taken: set[str], others: dict[str, RawSheet]
    ) -> list[Join]:
        joins, guessed = [], {join.source.sheet: join for join in self.guess.joins}
        help = tr("Rows are matched by a name or code that both files have.")
        with st.expander(tr("Add columns from another file, such as coordinates or stock")):
            chosen = self.inputs.choose_many(Prompt("Other files"), [*others], [*guessed], help)
            for label in chosen:
                with st.container(border=True):
                    st.markdown(f"**{escape(local(label))}**")
                    join = self._ask_join(main, taken, others[label], guessed.get(label))
                if join.key and join.on and join.source.columns:
                    joins.append(join)
                    taken |= set(join.source.columns)
        return joins

    def _ask_join(
        self, main: pd.DataFrame, taken: set[str], other: RawSheet, guess: Join | None
    ) -> Join:
        inputs, table, none = self.inputs.within(other.label), self.table, tr("Choose…")
        first, second, third = st.columns(3)
        with first:
            header_row = ask_header_row(inputs, other)
        headers = list((rows := other.body(header_row)).columns)
        if guess is None or guess.source.header_row != header_row:
            guess = guess_join(table, main, taken, other, header_row)
        with second:
            help = tr("Names or codes.")
            key = inputs.choose(Prompt("Its column"), headers, guess.key, help, none)
        with third:
            help = tr("The same names or codes in the first file.")
            on = inputs.choose(Prompt("matches"), list(main.columns), guess.on, help, none)
        free = [column for column in table.columns if column.name not in (*taken, *table.keys)]
        label = mark("Take {name} from")
        columns = _ask_columns(inputs, free, headers, guess.source.columns, label)
        keep = _ask_filter(inputs, rows, Prompt("Keep its rows where"))
        return Join(Source(other.label, header_row, columns, keep), key or "", on or "")

    def _ask_distance(self, recipe: Recipe) -> Recipe:
        left, right = st.columns(2)
        with left:
            help = tr("Taken from the header if that names one, and otherwise km.")
            label, units = Prompt("Unit of the distances"), [*KM_PER, *HOURS_PER]
            unit = self.inputs.choose(label, units, None, help, tr("As the file says"), term)
        label, speed = Prompt("Speed in km/h, for travel times"), self.guesses.info.speed_kmh
        help = tr("Optional. It gives km to routes that have only a time, and hours to the others.")
        speed = self.inputs.ask(right.number_input, label, speed, help, min_value=0.1, format="%g")
        return replace(recipe, distance_unit=unit, speed_kmh=speed)

    def _ask_people(self, recipe: Recipe) -> Recipe:
        header = next((s.columns["demand"] for s in recipe.sources if "demand" in s.columns), "")
        if "demand" not in self.table.by_name or not (header or recipe.matrix):
            return recipe
        unit_is_people = qualifiers(self.guesses.info.unit, "units").of("people")
        guess = qualifiers(header, "units").counts_people and not unit_is_people
        if stated := self.guesses.options.demand_in:
            guess = stated == "people"
        help = tr("They are divided by the people per unit, above.")
        label = Prompt("The demand counts people, not units")
        people = self.inputs.ask(st.checkbox, label, guess, help)
        return replace(recipe, in_people=people if people or guess else None)


def ask_header_row(inputs: WidgetGroup, sheet: RawSheet) -> int:
    last = max(int(sheet.cells.index[-1]), 1)
    help = tr("The row with the columns' names. Rows above it are left out.")
    label = Prompt("Header row")
    return inputs.ask(st.number_input, label, sheet.header_row, help, min_value=1, max_value=last)


def _ask_columns(
    inputs: WidgetGroup,
    columns: Sequence[Column],
    headers: list[str],
    guess: Mapping[str, str],
    label: str = "{name}",
) -> dict[str, str]:
    chosen = {}
    for position, column in enumerate(columns):
        if position % _PER_ROW == 0:
            cells = st.columns(_PER_ROW)
        with cells[position % _PER_ROW]:
            none = tr("None") if column.default else tr("Choose…")
            name, help = column.name, tr(column.meaning)
            prompt = Prompt(label, name=_ColumnLabel(name))
            chosen[name] = inputs.choose(prompt, headers, guess.get(name), help, none)
    return {name: header for name, header in chosen.items() if header}


def _ask_filter(inputs: WidgetGroup, rows: pd.DataFrame, label: Prompt) -> tuple[str, str] | None:
    left, right = st.columns(2)
    with left:
        help = tr("For a file that lists several items, years or countries.")
        header = inputs.choose(label, list(rows.columns), None, help, tr("All rows"))
    if header is None:
        return None
    with right:
        values = sorted(set(map(tidy, rows[header].unique())) - {""})[:_MOST_VALUES]
        help = tr("Other rows are left out.")
        value = inputs.choose(Prompt("equals"), values, None, help, tr("Anything"))
    return (header, value) if value else None
