"""An editable grid for one table, which keeps its edits across page changes."""

from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.case.schema.columns import STATUSES
from reliefnet.case.schema.definitions import Table
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, tidy
from reliefnet.case.validation.findings import ROW
from reliefnet.files.write import with_all_columns
from reliefnet.i18n.wording import mark, prose
from reliefnet.messages import tr
from reliefnet.ui.widgets.text import escape

EDITABLE_ROWS = 20_000

# No header of a planner's can be this, since headers are trimmed.
_ROW_COLUMN = " row"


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
    if kept is None or kept["version"] != version:
        kept = st.session_state[slot] = {"version": version, "start": fresh, "latest": fresh}
    elif key not in st.session_state:
        # Streamlit forgot the grid's edits when the page was left.
        kept["start"] = kept["latest"].reset_index(drop=True).astype(fresh.dtypes)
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
        if column.name == "status":
            written = sorted(set(grid["status"].dropna()) - {"", *STATUSES})
            columns["status"] = config.SelectboxColumn(help=text, options=[*STATUSES, *written])
        elif grid[column.name].dtype == float:
            columns[column.name] = config.NumberColumn(help=text, format="%.12g")
        else:
            columns[column.name] = config.TextColumn(help=text)
    return columns
