"""Choosing how a table is made from a sheet. Every input starts at the reader's guess."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st

from reliefnet.case.schema.columns import Column, Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER, mentions, qualifiers
from reliefnet.case.schema.text import each, tidy
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.formats.sheet import Sheet, column_letters
from reliefnet.files.tables.guessing import guess_join
from reliefnet.files.tables.recipe import Join, Recipe, Source
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import aside, local, mark, term
from reliefnet.messages import tr
from reliefnet.ui.pages.data.inputs import Inputs, Prompt
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.headings import heading

_ACROSS = 4
_PREVIEW_ROWS = 30
_MOST_VALUES = 500


@dataclass(frozen=True)
class _Named:
    """A column: by its name in the files, and in other languages by what that means too."""

    name: str

    def __str__(self) -> str:
        return self.name if in_english() else aside(heading(self.name), self.name)


def ask_recipe(
    inputs: Inputs,
    table: Table,
    sheet: Sheet,
    guess: Recipe,
    sheets: Mapping[str, Sheet],
    options: ReadingOptions,
    info: CaseInfo,
    needed: set[str],
) -> Recipe:
    """Columns, units, a filter and joins for the chosen sheet."""
    header_row = guess.source.header_row
    headers, paired = list(sheet.body(header_row).columns), len(table.keys) == 2
    chosen = {name for source in guess.sources for name in source.columns}
    unsure = not guess.matrix and not needed <= chosen
    with st.expander(tr("Which column is which"), expanded=unsure):
        help = tr("One name down the side, one along the top.")
        if matrix := paired and inputs.ask(
            st.checkbox, Prompt("It is a matrix"), guess.matrix, help
        ):
            columns = _ask_matrix(inputs, table, headers, guess.source.columns)
        else:
            columns = _ask_columns(inputs, table.columns, headers, guess.source.columns)
        _preview(sheet)
    units = st.container()
    with st.expander(tr("Use only some rows")):
        keep = _ask_filter(inputs, sheet, header_row, Prompt("Keep rows where"))
        skip_unknown = inputs.ask(
            st.checkbox,
            Prompt("Leave out rows about sites or items that are not in the case")
            if table.name == "inventory"
            else Prompt("Leave out rows about places that are not in the case"),
            False,
            tr("""Otherwise they are problems, since they may be misspelt. Those left out are
                listed."""),
        )
    source = Source(sheet.label, header_row, columns, keep)
    recipe = Recipe(source, matrix=matrix, skip_unknown=skip_unknown)
    others = {label: other for label, other in sheets.items() if other is not sheet}
    if others and not paired:
        with st.expander(tr("Add columns from another file, such as coordinates or stock")):
            recipe = replace(
                recipe, joins=_ask_joins(inputs, table, sheet, source, others, guess.joins)
            )
    with units:
        return _ask_units(inputs, table, recipe, options, info)


def ask_header_row(inputs: Inputs, sheet: Sheet) -> int:
    last = max(int(sheet.cells.index[-1]), 1)
    help = tr("The row with the columns' names. Rows above it are left out.")
    return inputs.ask(
        st.number_input, Prompt("Header row"), sheet.header_row, help, min_value=1, max_value=last
    )


def _ask_columns(
    inputs: Inputs,
    columns: Sequence[Column],
    headers: list[str],
    guess: Mapping[str, str],
    label: str = "{name}",
) -> dict[str, str]:
    chosen = {}
    for position, column in enumerate(columns):
        if position % _ACROSS == 0:
            cells = st.columns(_ACROSS)
        with cells[position % _ACROSS]:
            none = tr("None") if column.default else tr("Choose…")
            name, help = column.name, tr(column.meaning)
            chosen[name] = inputs.choose(
                Prompt(label, name=_Named(name)), headers, guess.get(name), help, none
            )
    return {name: header for name, header in chosen.items() if header}


def _ask_matrix(
    inputs: Inputs, table: Table, headers: list[str], guess: Mapping[str, str]
) -> dict[str, str]:
    guessed = next((key for key in table.keys if key in guess), table.keys[0])
    down = inputs.ask(
        st.radio,
        Prompt("Each row is one"),
        guessed,
        tr("The headers to the right of the names are the other kind."),
        options=table.keys,
        format_func=lambda key: str(_Named(key)),
        index=table.keys.index(guessed),
        horizontal=True,
    )
    names = [down, "probability", "event"] if down == "scenario" else [down]
    columns = [table.by_name[name] for name in names if name in table.by_name]
    return _ask_columns(
        inputs.within("matrix"), columns, headers, {**guess, down: guess.get(guessed, "")}
    )


def _ask_filter(
    inputs: Inputs, sheet: Sheet, header_row: int, label: Prompt
) -> tuple[str, str] | None:
    rows = sheet.body(header_row)
    left, right = st.columns(2)
    with left:
        help = tr("For a file that lists several items, years or countries.")
        header = inputs.choose(label, list(rows.columns), None, help, tr("All rows"))
    if header is None:
        return None
    with right:
        values = sorted(set(map(tidy, rows[header].unique())) - {""})[:_MOST_VALUES]
        value = inputs.choose(
            Prompt("equals"), values, None, tr("Other rows are left out."), tr("Anything")
        )
    return (header, value) if value else None


def _ask_joins(
    inputs: Inputs,
    table: Table,
    sheet: Sheet,
    source: Source,
    others: Mapping[str, Sheet],
    guesses: Sequence[Join],
) -> tuple[Join, ...]:
    joins, taken = [], set(source.columns)
    help = tr("Rows are matched by a name or code that both files have.")
    guessed = {join.source.sheet: join for join in guesses}
    for label in inputs.choose_many(Prompt("Other files"), list(others), list(guessed), help):
        with st.container(border=True):
            st.markdown(f"**{escape(local(label))}**")
            main, guess = sheet.body(source.header_row), guessed.get(label)
            join = _ask_join(inputs.within(label), table, main, others[label], taken, guess)
        if join and join.source.columns:
            joins.append(join)
            taken |= set(join.source.columns)
    return tuple(joins)


def _ask_join(
    inputs: Inputs,
    table: Table,
    main: pd.DataFrame,
    other: Sheet,
    taken: Collection[str],
    guess: Join | None,
) -> Join | None:
    first, second, third = st.columns(3)
    with first:
        header_row = ask_header_row(inputs, other)
    headers = list(other.body(header_row).columns)
    if guess is None or guess.source.header_row != header_row:
        guess = guess_join(table, main, taken, other, header_row)
    with second:
        key = inputs.choose(
            Prompt("Its column"), headers, guess.key, tr("Names or codes."), tr("Choose…")
        )
    with third:
        help = tr("The same names or codes in the first file.")
        on = inputs.choose(Prompt("matches"), list(main.columns), guess.on, help, tr("Choose…"))
    free = [column for column in table.columns if column.name not in (*taken, *table.keys)]
    columns = _ask_columns(inputs, free, headers, guess.source.columns, mark("Take {name} from"))
    keep = _ask_filter(inputs, other, header_row, Prompt("Keep its rows where"))
    return Join(Source(other.label, header_row, columns, keep), key, on) if key and on else None


def _ask_units(
    inputs: Inputs, table: Table, recipe: Recipe, options: ReadingOptions, info: CaseInfo
) -> Recipe:
    if "km" in table.by_name:
        left, right = st.columns(2)
        with left:
            help = tr("Taken from the header if that names one, and otherwise km.")
            units = [*KM_PER, *HOURS_PER]
            unit = inputs.choose(
                Prompt("Unit of the distances"), units, None, help, tr("As the file says"), term
            )
        speed = inputs.ask(
            right.number_input,
            Prompt("Speed in km/h, for travel times"),
            info.speed_kmh,
            tr("Times are multiplied by this average speed."),
            min_value=0.1,
            format="%g",
        )
        return replace(recipe, distance_unit=unit, speed_kmh=speed)

    header = next((s.columns["demand"] for s in recipe.sources if "demand" in s.columns), "")
    if "demand" not in table.by_name or not (header or recipe.matrix):
        return recipe
    said = qualifiers(header, "units")
    guess = bool(said.of("people")) and not said.of("piece", "measure")
    guess &= not mentions(info.unit, "units", "people")
    guess = options.demand_in == "people" if options.demand_in else guess
    help = tr("They are divided by the people per unit, above.")
    people = inputs.ask(st.checkbox, Prompt("The demand counts people, not units"), guess, help)
    return replace(recipe, in_people=people if people or guess else None)


def _preview(sheet: Sheet) -> None:
    top = sheet.cells.head(_PREVIEW_ROWS).apply(lambda cells: each(tidy, cells))
    st.caption(tr("The file as it is"))
    st.dataframe(top.rename(columns=column_letters), height=180)
