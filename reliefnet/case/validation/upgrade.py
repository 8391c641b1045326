"""Migrate input tables from file format 1 to 2, renaming columns that clash with the new ones."""

import re

import pandas as pd

from reliefnet.case.schema.columns import ADDED, MODES, UNUSED
from reliefnet.case.schema.text import fold
from reliefnet.case.validation.cells import PLAIN_NUMBER
from reliefnet.case.validation.findings import Tables
from reliefnet.messages import Message, Reading

_CELLS = {"mode": "|".join(MODES), "expiry": r"\d{4}-\d\d-\d\d.*"}


def set_remarks_aside(
    tables: Tables, version: int
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """Rename the added columns that hold remarks: all in format 1, else any with no valid cell."""
    renamed, notes = dict(tables), []
    for table, name in ((t, n) for t in ADDED for n in ADDED[t] if t in tables):
        rows = renamed[table]
        if list(rows.columns).count(name) != 1 or (name == "hours" and "km" not in rows):
            continue
        texts, valid = set(map(fold, rows[name].unique())) - {""}, _CELLS.get(name, PLAIN_NUMBER)
        if version == 1 or (texts and not any(re.fullmatch(valid, text) for text in texts)):
            header = UNUSED + name
            while header in rows:
                header = UNUSED + header
            renamed[table] = rows.rename(columns={name: header})
            notes += [Reading.REMARKS(table=table, name=name, header=header)] * bool(texts)
    return renamed, notes
