"""A plan as an Excel workbook."""

import io
from collections.abc import Iterable
from typing import Any

import pandas as pd
import xlsxwriter

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.write import write_sheet
from reliefnet.design.plan import Plan
from reliefnet.views.tables.plan import made_with, plan_tables
from reliefnet.views.text.figures import FIGURES
from reliefnet.views.text.sentences import figure_lines
from reliefnet.views.text.settings import setting_lines

_SHEETS = {
    "facilities": "Sites",
    "shopping_list": "Shopping list",
    "assignments": "Assignments",
    "areas": "Areas",
}


def workbook(plan: Plan, title: str) -> bytes:
    """The answer, the tables, and the assumptions. No cell is a formula."""
    info, tables, buffer = plan.case.info, plan_tables(plan), io.BytesIO()
    if not info.contents:
        stock = plan.facilities
        tables["shopping_list"] = pd.DataFrame(
            {
                "facility": stock["name"],
                "item": info.unit,
                "quantity": -(-stock["stock"].round(6) // 1),
            }
        )
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"comments": made_with(plan.settings)[:255]})
        answer = [("Plan", title), ("Recommendation", plan.summary()), *figure_lines(plan).items()]
        _text_sheet(book, "Plan", [*answer, *(("Warning", text) for text in plan.warnings)])
        for name, sheet in _SHEETS.items():
            _table_sheet(book, sheet, tables[name], _units(info, name))
        _text_sheet(book, "Assumptions", _assumptions(plan))
    return buffer.getvalue()


def _assumptions(plan: Plan) -> list[Iterable[Any]]:
    notes = {
        "Warning": plan.warnings,
        "Assumed, for lack of data": plan.defaults,
        "Data credit": plan.case.info.credits,
    }
    return [
        ("Assumption", "Value"),
        *setting_lines(plan).items(),
        *((kind, text) for kind, texts in notes.items() for text in texts),
        *((f"{label} means", meaning) for label, meaning in FIGURES.values()),
        ("Made with", made_with(plan.settings)),
    ]


def _units(info: CaseInfo, table: str) -> dict[str, str]:
    if table == "shopping_list":
        return {"quantity": "whole items", "purchase_price": info.currency or "cost units"}
    amounts = ("stock", "capacity", "demand", "sd", "assigned", "quantity", "mean_shortage")
    return {
        **dict.fromkeys(amounts, info.unit),
        **dict.fromkeys(("fixed_cost", "stock_cost"), info.money_unit),
        **dict.fromkeys(("short_chance", "fill_rate", "region_fill_rate"), "fraction"),
    }


def _text_sheet(book: Any, title: str, rows: list[Iterable[Any]]) -> None:
    sheet, wrapped = write_sheet(book, title, rows, []), {"text_wrap": True, "valign": "top"}
    sheet.set_column(0, 0, 28, book.add_format(wrapped))
    sheet.set_column(1, 1, 100, book.add_format(wrapped))


def _table_sheet(book: Any, title: str, table: pd.DataFrame, units: dict[str, str]) -> None:
    headings = [f"{name} ({units[name]})" if name in units else name for name in table]
    flags = {
        name: cells.map({True: "yes", False: "no"})
        for name, cells in table.select_dtypes(bool).items()
    }
    sheet = write_sheet(book, title, [headings, *table.assign(**flags).itertuples(index=False)], [])
    sheet.autofilter(0, 0, len(table), len(headings) - 1)
    for position, (name, cells) in enumerate(table.items()):
        # Shares keep all their digits, so that none is shown as certainty.
        rounded = (
            cells.dtype == float and units.get(name) != "fraction" and name not in ("lat", "lon")
        )
        style = (
            {"num_format": "#,##0" if (cells.dropna() % 1 == 0).all() else "#,##0.00"}
            if rounded
            else {}
        )
        width = max(len(headings[position]) + 4, 22 if cells.dtype == "str" else 12)
        sheet.set_column(position, position, width, book.add_format(style))
