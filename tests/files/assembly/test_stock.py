import pytest

from reliefnet.case.validation.findings import row_ranges
from reliefnet.files.load import load_stock
from reliefnet.messages import Count, LeftOut
from tests.files.samples import refusal


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "stock.csv").write_text(text, "utf-8")
        return tmp_path / "stock.csv"

    return write


def test_stock_follows_the_order_of_the_sites_and_absent_ones_hold_none(tiny, file):
    path = file("Warehouse;Stock\nport;1.200,5\nJunction;30\nTOTAL;1.230,5\n")
    stock, notes = load_stock(path, tiny)
    assert dict(zip(tiny.network.sites.names, stock, strict=True)) == {
        "Junction": 30,
        "Pass": 0,
        "Port": 1200.5,
    }
    assert (
        str(LeftOut.TOTALS(sheet="stock.csv", count=Count.ROWS(n=1), rows=row_ranges([4]))) in notes
    )


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("name,stock\nPrt,1\n", "Common.DID_YOU_MEAN, Port, row=2"),
        ("name,stock\nPort,1\nPORT,2\n", "BadCell.REPEATED_NAME, row=3"),
        ("name,stock\nPort,-1\n", "BadCell.NEGATIVE"),
        ("name,stock\nPort,\n", "BadCell.BLANK"),
        ("name,amount\nPort,1\n", "BadTable.NO_COLUMN, column=stock"),
        ("name,stock\n", "BadStock.EMPTY"),
        ("name;stock\nPort;1.200\n", "Ambiguity.DECIMAL_NO_TOML, 1.2, 1200.0"),
    ],
)
def test_bad_stock_is_refused(tiny, file, text, wanted):
    with refusal(wanted):
        load_stock(file(text), tiny)


def test_a_missing_file_is_named(tiny, tmp_path):
    with refusal("BadFile.UNREADABLE"):
        load_stock(tmp_path / "absent.csv", tiny)
