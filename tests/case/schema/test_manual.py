"""The manual says what the code does."""

from pathlib import Path

import pytest

from reliefnet.case.schema import limits
from reliefnet.case.schema.columns import MAIN_TABLES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.files.formats.options import ReadingOptions

DOCS = Path(__file__).parents[3] / "docs"
TABLES = (DOCS / "planners" / "data.md").read_text("utf-8")
FORMAT = (DOCS / "maintainers" / "case-format.md").read_text("utf-8")


@pytest.mark.parametrize("table", MAIN_TABLES, ids=lambda table: table.name)
def test_columns_are_described_as_defined(table):
    section = TABLES.split(f"### `{table.name}`")[1].split("\n#")[0]
    assert [line for line in section.splitlines() if line.startswith("| `")] == [
        f"| `{c.name}` | {c.meaning} | {c.unit or 'text'} | {c.default or 'required'} |"
        for c in table.columns
    ]


def test_every_setting_and_limit_is_stated():
    for key in (*CaseInfo.model_fields, *ReadingOptions.model_fields):
        assert f"`{key}`" in FORMAT
    for size in (limits.FILE_BYTES, limits.UNPACKED_BYTES):
        assert f"| {size // limits.MEGABYTE} MB |" in FORMAT
    for name in ("FILES", "ROWS", "CELLS", "PLACES", "PAIRS", "SCENARIO_CELLS"):
        assert f"| {getattr(limits, name):,} |" in FORMAT
