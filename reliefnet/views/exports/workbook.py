"""Export a plan's summary and tables as an Excel workbook."""

import io
from collections.abc import Iterable
from typing import Any

import pandas as pd
import xlsxwriter

from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.files.write import write_sheet
from reliefnet.i18n.wording import aside, columns_wide, prose, term
from reliefnet.messages import tr
from reliefnet.views.exports.summary import leading_cards
from reliefnet.views.exports.today import today_sections
from reliefnet.views.tables.headings import MONEY_COLUMNS, for_reading, heading, key_or_heading
from reliefnet.views.tables.inventory import TodayReport, stock_beside, today_report
from reliefnet.views.tables.plan import (
    SHARE_COLUMNS,
    arrival_table,
    column_units,
    made_with,
    plan_tables,
    rounded,
    table_title,
)
from reliefnet.views.text import inventory
from reliefnet.views.text.figures import DELIVERY, FIGURES, figure_label, figure_meaning, figures_of
from reliefnet.views.text.plan import figure_lines
from reliefnet.views.text.settings import setting_lines


def workbook(plan: Plan, title: str, spend: float | None = None) -> bytes:
    """The answer, the tables, and the assumptions. No cell is a formula."""
    info, tables, buffer = plan.case.info, plan_tables(plan), io.BytesIO()
    if not plan.case.contents:
        sites = plan.facilities
        whole = -(-sites["stock"].round(6) // 1)
        items = {"facility": sites["name"], "item": info.unit, "quantity": whole}
        tables["shopping_list"] = pd.DataFrame(items)
    report = today_report(plan, spend)
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"comments": made_with(plan.settings)[:255]})
        _text_sheet(book, tr("Plan"), _answer(plan, title, report))
        for name in ("facilities", "shopping_list", "assignments", "areas"):
            table = for_reading(rounded(tables[name]), info)
            if plan.case.unpriced:
                table = table.drop(columns=list(MONEY_COLUMNS), errors="ignore")
            _table_sheet(book, table_title(name), table, _units(info, name))
        _arrival_sheet(book, plan)
        if report:
            _today_sheets(book, report)
        _text_sheet(book, tr("Assumptions"), _assumptions(plan))
    return buffer.getvalue()


def _answer(plan: Plan, title: str, report: TodayReport | None) -> list[Iterable[Any]]:
    warnings = filter(None, [report and report.forced, *plan.warnings])
    figures = {card.label: aside(card.value, card.note) for card in leading_cards(plan)}
    return [
        (tr("Plan"), title),
        (tr("Recommendation"), plan.summary()),
        *((tr("Warning"), text) for text in warnings),
        *(figures | figure_lines(plan)).items(),
    ]


def _arrival_sheet(book: Any, plan: Plan) -> None:
    table = arrival_table(plan, stock_beside(plan))
    sheet, n = _table_sheet(book, table_title("arrival"), table, {}), len(table)
    chart = book.add_chart({"type": "scatter", "subtype": "straight"})
    for c in range(1, table.shape[1]):
        cells = {"name": [0, c], "categories": [1, 0, n, 0], "values": [1, c, n, c]}
        chart.add_series({part: [sheet.name, *where] for part, where in cells.items()})
    chart.set_x_axis({"name": heading("hours"), "max": plan.settings.horizon_hours})
    chart.set_y_axis({"num_format": "0%", "min": 0})
    sheet.insert_chart(1, table.shape[1] + 1, chart)


def _today_sheets(book: Any, report: TodayReport) -> None:
    held, info = report.held, report.held.case.info
    said = [(part.title, prose([part.answer, part.remarks])) for part in today_sections(report)]
    _text_sheet(book, tr("Today"), [*said, *((tr("Warning"), text) for text in report.warnings)])
    unit, money = term(info.unit), ("price", "purchase_price", "money")
    waited = tr("{unit} × hours", unit=unit)
    units = {"quantity": tr("items"), "enough_for": unit, "hours_saved": waited}
    units |= dict.fromkeys(money, inventory.price_currency(info))
    titles = {
        "stock_by_item": tr("Stock by item"),
        "expiring": tr("Expiring lots"),
        "moves": tr("Moves"),
        "purchases": tr("What to buy"),
        "after_purchases": tr("Before and after"),
        "gain_curve": tr("Gain against money"),
        "steps": tr("Steps"),
    }
    tables = report.tables
    for name in filter(tables.__contains__, titles):
        gain = {"gain": waited if held.soonest and name != "moves" else unit}
        _table_sheet(book, titles[name], for_reading(tables[name], info), units | gain)


def _assumptions(plan: Plan) -> list[Iterable[Any]]:
    notes = {
        tr("Warning"): plan.warnings,
        tr("Assumed, for lack of data"): plan.defaults,
        tr("Data credit"): [*map(term, plan.case.info.credits)],
    }
    explained = figures_of(plan, (*FIGURES, *DELIVERY, "reached_share", "mean_wait_hours"))
    return [
        (tr("Assumption"), tr("Value")),
        *setting_lines(plan).items(),
        *((kind, text) for kind, texts in notes.items() for text in texts),
        *((tr("{figure} means", figure=figure_label(f)), figure_meaning(f)) for f in explained),
        (tr("Made with"), made_with(plan.settings)),
    ]


def _units(info: CaseInfo, table: str) -> dict[str, str]:
    if table == "shopping_list":
        return {"quantity": tr("whole items"), "purchase_price": inventory.price_currency(info)}
    return column_units(info)


def _text_sheet(book: Any, title: str, rows: list[Iterable[Any]]) -> None:
    sheet, wrapped = write_sheet(book, title, rows, []), {"text_wrap": True, "valign": "top"}
    sheet.set_column(0, 0, 28, book.add_format(wrapped))
    sheet.set_column(1, 1, 100, book.add_format(wrapped))


def _table_sheet(book: Any, title: str, table: pd.DataFrame, units: dict[str, str]) -> Any:
    shares = [name for name in map(str, table) if name.endswith((*SHARE_COLUMNS, "_share"))]
    units = units | dict.fromkeys(shares, tr("fraction"))
    headings = [
        aside(key_or_heading(name), units[name]) if name in units else key_or_heading(name)
        for name in table
    ]
    words = {True: tr("yes"), False: tr("no")}
    flags = {name: cells.map(words) for name, cells in table.select_dtypes(bool).items()}
    sheet = write_sheet(book, title, [headings, *table.assign(**flags).itertuples(index=False)], [])
    sheet.autofilter(0, 0, len(table), len(headings) - 1)
    for position, (name, cells) in enumerate(table.items()):
        # Shares keep all their digits, so that none is shown as certainty.
        style = {}
        if cells.dtype == float and name not in (*shares, "lat", "lon"):
            style["num_format"] = "#,##0" if (cells.dropna() % 1 == 0).all() else "#,##0.00"
        width = max(columns_wide(headings[position]) + 4, 22 if cells.dtype == "str" else 12)
        sheet.set_column(position, position, width, book.add_format(style))
    return sheet
