import pytest

from reliefnet.errors import InputError
from reliefnet.files.load import load_stock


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
    assert any("of totals (row 4)" in note for note in notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,stock\nPrt,1\n", "row 2.*Did you mean “Port”"),
        ("name,stock\nPort,1\nPORT,2\n", "row 3.*more than once"),
        ("name,stock\nPort,-1\n", "negative"),
        ("name,stock\nPort,\n", "blank"),
        ("name,amount\nPort,1\n", "column stock: The column is missing"),
        ("name,stock\n", "no rows"),
        ("name;stock\nPort;1.200\n", r"1.2 or 1200\. Save the numbers [^.]*\.$"),
    ],
)
def test_bad_stock_is_refused(tiny, file, text, words):
    with pytest.raises(InputError, match=words):
        load_stock(file(text), tiny)


def test_a_missing_file_is_named(tiny, tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv cannot be read"):
        load_stock(tmp_path / "absent.csv", tiny)
