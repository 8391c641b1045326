import csv
import io

import pandas as pd
import pytest

from reliefnet import solve
from reliefnet.views.tables.csv_files import csv_bytes
from reliefnet.views.tables.plan import shopping_list


def test_a_csv_opens_in_excel_with_text_as_text():
    content = csv_bytes(
        pd.DataFrame({"name": ["海口", "=1+1", "@x", 'a,"b'], "lat": [-1.5, 2, 3, None]})
    )
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert rows[1:] == [["海口", "-1.5"], ["'=1+1", "2.0"], ["'@x", "3.0"], ['a,"b', ""]]


def test_the_shopping_list_adds_up_to_the_papers_package(rammasun):
    """Appendix B.3: 2.46 m³, and 3,106 CNY a year over five years."""
    plan = solve(rammasun)
    totals = shopping_list(plan)[["volume_m3", "purchase_price"]].sum() / plan.stock.sum()
    assert list(totals) == pytest.approx([2.46, 5 * 3106], rel=1e-4)
