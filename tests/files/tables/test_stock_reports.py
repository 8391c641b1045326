"""Stock reports as warehouses keep them: each is counted rightly, or raises a question.

A table is written with | between its rows. Results are the blankets at Port.
"""

import datetime
import io

import pandas as pd
import pytest

from reliefnet import load_case
from reliefnet.case.validation.findings import Question
from reliefnet.files.formats.archives import zipped
from reliefnet.files.tables.stock.dates import parse_date
from reliefnet.files.write import case_files
from tests.files.samples import refusal, reports

ITEMS = "item,count\nBlankets,3\nTablets,10\n"


def report(text):
    """Puts the site and item before each row."""
    header, *rows = text.split("|")
    return "\n".join([f"Warehouse,Item,{header}", *(f"Port,Blankets,{row}" for row in rows)])


def blankets(case):
    return case.network.inventory.quantity[0, 1]


# Each holds 1,200, and has the note that says why.
UNDERSTOOD = {
    "BALANCES": [
        "Date,Received,Issued,Balance|2024-01-05,2000,0,2000|2024-07-21,0,800,1200",
        "Fecha,Entradas,Salidas,Saldo|21/7/24,,300,1200|21/7/24,,500,1500|5/1/24,2000,,2000",
        "Eingang,Ausgang,Bestand|2000,-,2000|-,800,1200",
        "Date,Lot,Type,Qty,Balance|2024-01-05,A,IN,700,700|2024-02-05,B,IN,500,1200",
        "Дата,Приход,Расход,Остаток|05.01.2024,2000,0,2000|09.03.2024,0,800,1200",
        "月份,期初库存,入库,出库,期末库存|2024年1月,0,900,0,900|2024年2月,900,400,100,1200",
    ],
    "EARLIER": [
        "Month,Stock on hand|2024-09,1300|2024-11,1200|2024-10,1250",
        "Mois,Quantité|décembre 2023,900|janvier 2024,1200",
        "Month,Quantity|Jan-24,1200|Nov-23,900|Dec-23,950",
        "Month,Quantity|Dec-24,1200|Jan-24,900",
        "Year,Month,Quantity|2023,12,900|2024,1,1200",
        "Month,Agency,Qty|Sep,A,50|Oct,A,1000|Sep,B,200",
        "Month,Lot,Qty|2024-01,A,50|2024-01,B,900|2024-02,B,800|2024-02,C,400",
        "Month,Status,Qty|2024-01,Good,50|2024-02,Good,1200|2024-02,Expired,9",
        "盘点日期,数量|45300,900|45400,1200",
    ],
    "FUTURE": ["Date,Balance|2024-01-01,900|2094-02-01,1200|2024-03-01,700"],
    "ISSUES": [
        "Date,Movement,Quantity|2024-01-05,IN,2000|2024-03-09,OUT,500|2024-07-21,OUT,300",
        "Date,Quantity|2024-01-05,2000|2024-03-09,-800",
        "Movimiento,Cantidad|Saldo inicial,500|Entrada,1500|Salida,-800",
        "Status,Type,Qty|Good,Receipt,1300|Damaged,Issue,100",
        "类型,数量|入库,2000|出库,800",
        "Date,Entrées,Sorties|2024-01-05,2000,|2024-03-09,,800",
        "Lot,Expiry,In/Out,Qty|A,2020-01,In,500|B,2090-01,In,1400|,,Out,700",
    ],
    "TOTALS": [
        "Organisation,Quantity|Aid A,1000|Aid B,200|Total,1200",
        "Donor,Quantity|Aid A,1200|Sous-total,1200",
        "Agency,Quantity|A,1000|B,200|All agencies,1200",
        "机构,数量|甲,1000|乙,200|小计,1200",
    ],
    "UNUSABLE": [
        "Status,Quantity|Available,1200|Damaged,400|In transit,2000|Expired,6",
        "État,Quantité|Bon état,1200|Endommagé,400|Non disponible,5",
        "Xyz,数量|完好,1200|已过期,400",
        "Zustand,Menge|gut,1000|,200|beschädigt,400",
        "Damaged?,Quantity|No,1200|Yes,400",
    ],
    "EXPIRED": [
        "Lot,Expiry date,Quantity|B7,2021-03-31,6000|B9,2091-06-30,1000|C,N/A,200",
        "Date de péremption,Quantité|03/2021,6000|06/2091,1200",
        "Best before,Qty|Mar-21,6000|31 Dec 2090,1200",
        "有效期至,数量|2021年3月31日,6000|长期,1200",
    ],
    "CHOSEN": [
        "Quantity on hand,Quantity reserved,Quantity available|2200,1000,1200",
        "Qty good,Qty damaged,Total stock|1200,300,1500",
        "Stock physique,Stock disponible|2200,1200",
    ],
    "UNPACKED": [
        "Packaging,Quantity|bale of 20,25|piece,700",
        "Conditionnement,Quantité|carton de 50,24",
        "包装,数量|每箱20件,60",
        "UoM,Pack size,Qty|bale,20,25|pcs,20,700",
        "Xyz,Qty|20 pcs/box,60",
    ],
    "RENAMED": [
        "Beginning balance,Quantity received,Dispensed,Losses,Ending balance|2000,0,790,10,1200",
        "期初库存,入库数量,出库数量,期末库存|2000,0,800,1200",
        "数量|１２００床",
        "Packaging,Quantity (pcs)|bale of 20,1200",
        "Unit,Quantity|20 L bag,1200",
    ],
    "SUMMED": [
        "Unit,Quantity|pcs,1000|Each,190|pieces,10",
        "No.,Agency,Batch,Qty,Unit price,Value,Remarks|1,A,7,1000,4,4000,|2,B,9,200,5,1000,old",
        "Date received,Donor,Qty|2024-01-05,A,1000|2024-03-05,A,200",
        "Lot,Last counted,Stock on hand|A,2024-01-05,1000|B,2024-03-05,200",
        "Organización,Cantidad|A,400|B,200|C,600",
        "State,Category,Donor,Qty|Kano,NFI,A,1000|Kano,NFI,B,200",
        "单位,数量|民政局,1000|红十字会,200",
        "Agency,Received,Issued,Balance|A,1500,500,1000|B,200,0,200",
    ],
}


@pytest.mark.parametrize(
    ("why", "text"), [(w, t) for w, texts in UNDERSTOOD.items() for t in texts]
)
def test_a_report_is_understood_and_the_notes_say_how(read, why, text):
    case = read(items=ITEMS, inventory=report(text))
    assert blankets(case) == 1200
    assert why in {note.code.partition(".")[2] for note in case.reading_messages}


@pytest.mark.parametrize(
    ("text", "key", "answer"),
    [
        ("Ástand,Quantity|heilt,1200|skemmt,400", "Ástand", "heilt"),
        ("Lot,Ástand,Quantity|A,heilt,1000|B,nýtt,200", "Ástand", "add"),
        ("Kuukausi,Quantity|syyskuu,900|lokakuu,1200", "Kuukausi", "last"),
        ("Päivä,Quantity|2024-01-05,900|2024-03-05,1200", "Päivä", "latest"),
        ("Lot,Vanhenee,Quantity|A,2020-01-05,900|B,2090-03-05,1200", "Vanhenee", "expiry"),
        ("Date,Quantity|2024-01-05,1000|2024-03-05,200", "Date", "add"),
        ("Date,Balance|2024-01-05,2000|2024-02-01,1500|2024-02-01,1200", "Balance", "last"),
        ("Date,Balance|2024-02-01 08:00,1500|2024-02-01 17:00,1200", "Balance", "last"),
        ("Date,Stock on hand|2024-01-05,9|2024-02-01,1000|2024-02-01,200", "Stock on hand", "add"),
        ("Month,Quantity|December,900|January,1200", "Month", "last"),
        # Read as years, these days would make the first count the latest.
        ("Count date,Stock|15-Mar,900|02-Apr,1200", "Count date", "last"),
        ("Count date,Stock|Mar 28,900|Apr 27,1200", "Count date", "last"),
        ("Count date,Stock|03/30,900|04/06,1200", "Count date", "last"),
        ("Date,Lot,Balance|2024-01-05,A,900|2024-02-05,A,800|2024-03-05,B,400", "Date", "lots"),
        ("Status,Quantity|Good,1200|Wet,400", "Status: Wet", 0),
        ("Status,Quantity|In stock,1200|Dispatched,400", "Status: Dispatched", 0),
        ("Lot,Remarks,Quantity|A,,1200|B,water damaged,400", "Remarks: water damaged", 0),
        ("Observations,Quantité|sec,1200|moisi,50", "Observations", "sec"),
        ("As of,Lot,Qty|2024-01-31,A,900|2024-02-29,B,1200", "As of", "latest"),
        ("Lot,Days to expiry,Qty|A,-30,50|B,400,1200", "Days to expiry", "400"),
        ("规格,数量|20条/包,60", "规格: 20条/包, Blankets", 20),
        ("Conversion factor,Quantity|20,60", "Conversion factor", "multiply"),
        ("Movement,Quantity|IN,2000|Transfer,800", "Movement: Transfer", -1),
        ("Agency,Quantity|A,1013|B,187|Yhteensä,1200", "Agency: Yhteensä", 0),
        ("Agency,Quantity|A,1000|B,200|,1200", "Agency: -", 0),
        ("Agency,Quantity|A,1000|Total Foundation,200", "Agency: Total Foundation", 1),
        ("Unit,Quantity|bales,60", "Unit: bales, Blankets", 20),
        ("Unit,Quantity|box,25|pcs,700", "Unit: box, Blankets", 20),
        ("Pakkaus,Quantity|paali jossa 20,60", "Pakkaus: paali jossa 20, Blankets", 20),
        ("Units per box,Quantity|20,60", "Units per box", "multiply"),
        ("On hand,Reserved|2200,1000", "Reserved", "subtract"),
        (
            "Date,Source,In,Out,Balance|2024-01-05,A,2000,0,2000|2024-02-05,B,0,700,1200",
            "In",
            "last",
        ),
        ("Movement,Stock|IN,2000|OUT,800", "Movement", "movements"),
        ("Year,Quantity|2022,1000|2023,200", "Year", "add"),
        (
            "Päivä,Tullut,Mennyt,Saldo|2024-01-05,2000,0,2000|2024-02-05,0,800,1200",
            "Päivä",
            "latest",
        ),
        ("In,Out,Balance|2000,0,2000|0,700,1200", "In", "last"),
    ],
)
def test_what_is_not_understood_is_asked_once(read, refused, text, key, answer):
    inventory = report(text) + "\nHill,Tablets,kpl,5" * text.startswith("Pakkaus")
    (question, *more) = refused(items=ITEMS, inventory=inventory)
    assert isinstance(question, Question) and question.option == f"stock.{key}" and not more
    assert isinstance(answer, int) or answer in question.choices
    assert (
        blankets(read(items=ITEMS, inventory=inventory, toml=f"stock.{key!r} = {answer!r}")) == 1200
    )


@pytest.mark.parametrize("form", ["%Y", "%Y-%m", "%Y-%m-%d"])
def test_this_years_and_this_months_counts_are_not_in_the_future(read, form):
    days = (datetime.date(2020, 1, 1), datetime.date.today())
    rows = (f"{day:{form}},{n}" for day, n in zip(days, (900, 1200), strict=True))
    case = read(items=ITEMS, inventory=report("|".join(["Date,Balance", *rows])))
    assert blankets(case) == 1200 and not reports(case, "StockReading.FUTURE")


def test_the_order_of_a_date_is_asked_only_where_the_stock_depends_on_it(read, refused):
    inventory = report("Date,Balance|01/02/2024,900|02/01/2024,1200")
    assert [q.option for q in refused(items=ITEMS, inventory=inventory)] == ["date_order"]
    assert blankets(read(items=ITEMS, inventory=inventory, toml='date_order = "mdy"')) == 1200
    case = read(items=ITEMS, inventory=report("Expiry,Qty|01/02/2090,5"))
    assert list(case.inventory["expiry"]) == ["2090-02-01"] and reports(
        case, "StockReading.DAY_FIRST"
    )


@pytest.mark.parametrize(
    "text",
    [
        "Warehouse,Item,Qty\nHill,Tablets,5\n,Blankets,1\nPort,Tablets,5\n,Blankets,1200",
        "Item,Warehouse,Qty\nBlankets,Hill,5\n,Port,1200\nTablets,Port,5",
        "Warehouse,Item,Qty\nHill,,\n,Blankets,1\nPort,,\n,Blankets,1200",
        "Month,Warehouse,Blankets,Tablets\n2024-01,Port,900,5\n2024-02,Port,1200,5",
        "Warehouse,Blankets,Tablets,Status\nPort,1200,5,Good\nPort,70,5,Damaged",
    ],
)
def test_grouped_rows_and_matrices(read, text):
    assert blankets(read(items=ITEMS, inventory=text)) == 1200


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (report("Movement,Qty|IN,5|OUT,9"), "BadItems.OVERDRAWN, row=3"),
        (report("Expiry,Qty|2090-01-31,5|31/02/2569,9"), "BadItems.NOT_A_DATE, row=3"),
        (report("In,Out|5,1|,some"), "BadCell.NOT_A_NUMBER, row=3"),
        (report("Quantity reserved|5"), "BadTable.NO_COLUMN, column=quantity"),
        (
            "Warehouse,Item,Qty\nPort,Blankets,5\nPort,Tablets,4\n,Blankets,5",
            "BadCell.BLANK, row=4",
        ),
        ("Warehouse,Item,Qty\nPort,Blankets,5\nHill,Tablets,4\nHill,,4", "BadCell.BLANK, row=4"),
    ],
)
def test_a_defect_is_named_with_its_row(read, text, wanted):
    with refusal(wanted):
        read(items=ITEMS, inventory=text)


def test_an_inventory_that_lacks_a_column_is_explained(read):
    assert reports(read(inventory="Warehouse,Quantity\nPort,4\n"), "StockReading.LACKING, item")


def test_a_workbook_holds_the_inventory_under_any_name_and_two_are_asked_about(read):
    def book(**sheets):
        with pd.ExcelWriter(data := io.BytesIO()) as writer:
            for name, text in sheets.items():
                pd.read_csv(io.StringIO(text)).to_excel(writer, sheet_name=name, index=False)
        return {"inventory.xlsx": data.getvalue()}

    files = book(Readme="Notes\nCounted in May", Report=report("Qty|1200"))
    assert blankets(read(files, items=ITEMS)) == 1200
    files = book(May=report("Qty|900"), June=report("Qty|1200"))
    with refusal("Matching.SEVERAL_SHEETS"):
        read(files, items=ITEMS)
    answer = 'sources.inventory = "inventory.xlsx, sheet June"'
    assert blankets(read(files, items=ITEMS, toml=answer)) == 1200


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"], ids=["as saved", "saved again"])
def test_a_saved_case_keeps_its_totals_as_dates_pass(read, tmp_path, monkeypatch, line_end):
    text = "Expiry,Packaging,On hand,Reserved|2080-01-31,bale of 20,25,0|2090-01-31,piece,800,100"
    case = read(items=ITEMS, inventory=report(text), toml='stock.Reserved = "subtract"')
    assert list(case.inventory["expiry"]) == ["2080-01-31", "2090-01-31"]
    files = {name: data.replace(b"\n", line_end) for name, data in case_files(case).items()}
    (tmp_path / "saved.zip").write_bytes(zipped(files))

    class Later(datetime.date):
        today = staticmethod(lambda: datetime.date(2085, 1, 1))

    monkeypatch.setattr("reliefnet.files.tables.stock.counting.date", Later)
    assert blankets(load_case(tmp_path / "saved.zip")) == blankets(case) == 1200
    assert (
        blankets(read(items=ITEMS, inventory=report(text), toml='stock.Reserved = "subtract"'))
        == 700
    )


@pytest.mark.parametrize(
    "text",
    [
        "31/03/2027",
        "3/31/27",
        "31.3.2027",
        "20270331",
        "2027-03-31T00:00:00",
        "Mar 31st, 2027",
        "31-Mar-27",
        "31 de marzo de 2027",
        "2027年3月",
        "03/27",
        "46477",
    ],
)
def test_dates(text):
    assert parse_date(text) == datetime.date(2027, 3, 31)


def test_a_ledger_in_an_unknown_language_is_settled_value_by_value(read, refused):
    tables = {
        "items": ITEMS,
        "inventory": report("Month,Suunta,Qty|2024-01,sisään,2000|2024-02,ulos,800"),
    }
    assert [q.option for q in refused(**tables)] == ["stock.Suunta"]
    toml = '[stock]\nSuunta = "each"\n'
    assert [q.value for q in refused(**tables, toml=toml)] == ["sisään", "ulos"]
    toml += '"Suunta: sisään" = 1\n"Suunta: ulos" = -1'
    assert blankets(read(**tables, toml=toml)) == 1200
