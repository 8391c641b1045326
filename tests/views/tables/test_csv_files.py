import csv
import io

import pandas as pd

from reliefnet.views.tables.csv_files import csv_bytes


def test_a_csv_opens_in_excel_with_text_as_text():
    content = csv_bytes(
        pd.DataFrame({"name": ["海口", "=1+1", "@x", 'a,"b'], "lat": [-1.5, 2, 3, None]})
    )
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert rows[1:] == [["海口", "-1.5"], ["'=1+1", "2.0"], ["'@x", "3.0"], ['a,"b', ""]]
