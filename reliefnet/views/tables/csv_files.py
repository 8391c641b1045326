"""Tables as CSV files that open correctly in Excel."""

import pandas as pd

from reliefnet.design.plan import Plan
from reliefnet.views.tables.plan import made_with, plan_tables

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(table: pd.DataFrame, origin: str | None = None) -> bytes:
    """UTF-8 with the mark that Excel needs for Chinese. `origin` goes in a `made_with` column."""
    if origin is not None:
        table = table.assign(made_with=origin)
    safe = table.astype(object).map(_cell).rename(columns=_cell)
    return safe.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def plan_csvs(plan: Plan) -> dict[str, bytes]:
    """Each of the plan's tables, by file name."""
    origin = made_with(plan.settings)
    return {
        f"{name}.csv": csv_bytes(table, None if name == "summary" else origin)
        for name, table in plan_tables(plan).items()
    }


def _cell(value: object) -> object:
    if isinstance(value, str):
        # The apostrophe is how spreadsheets mark text that must not be run as a formula.
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    return float(f"{value:.12g}") if isinstance(value, float) else value
