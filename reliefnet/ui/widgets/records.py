"""Widgets to upload a file of past disasters (such as EM-DAT), and filter its records."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.analysis.records import add_records
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.files.formats import bundle
from reliefnet.files.records import Records, read_records
from reliefnet.hazard.records.scenarios import RecordOptions, with_records
from reliefnet.i18n.wording import pgettext, prose, term
from reliefnet.messages import Recorded, tr
from reliefnet.ui.tasks import waited_for
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.storms import origin_sentences

_read, _preview = memoize(2)(read_records), memoize(4)(with_records)
_SUFFIXES = [*bundle.WORKBOOKS, *bundle.TEXT, ".zip", ".xml"]
# Notes that may change the need several times over are not folded away.
_GRAVE = {f"Recorded.{n}" for n in ("OTHER_HAZARDS", "ADDED", "TOO_MANY", "OUTSIDE", "HOUSEHOLDS")}


def records_form(case: Case) -> Case | None:
    """The case with recorded disasters, once the planner has asked for them."""
    given = records_fields(lambda: case, "case_records")
    if given and st.button(tr("Plan for these disasters"), type="primary"):
        return waited_for(partial(add_records, case, *given), tr("Designing the plan…"))
    return None


def records_fields(
    places: Callable[[], Case] | None, key: str
) -> tuple[Records, RecordOptions] | None:
    """The file and the choices, once there are both a file and a case to put its people in."""
    file = st.file_uploader(tr("Disaster records"), _SUFFIXES, help=tr(Recorded.FILE), key=key)
    if file is None or places is None:
        return None
    case, key = places(), f"{key} {file.file_id}"
    with st.spinner(tr("Reading the records…")):
        records = _read(file.name, file.getvalue(), None, ask=True)
    hazards = sorted(set(records.rows["hazard"]))
    left, right = st.columns([3, 2])
    values: dict[str, Any] = {}
    values["hazards"] = left.multiselect(
        tr("Hazards"),
        hazards,
        format_func=term,
        placeholder=tr("Sudden natural ones"),
        key=key + "h",
    )
    count = right.selectbox(tr("Who needs relief"), records.counts, key=key + "count")
    if count != records.count:
        records = _read(file.name, file.getvalue(), count)
    years = {"since": pgettext("a year", "From"), "until": pgettext("a year", "To")}
    for column, (name, label) in zip(st.columns(2), years.items(), strict=True):
        hint = tr(RecordOptions.model_fields[name].description or "")
        values[name] = column.number_input(
            label, 1500, 2999, None, placeholder=tr("Automatic"), help=hint, key=key + name
        )
    storms = (case.info.storms or "storm" in hazards) and st.checkbox(
        tr(RecordOptions.model_fields["with_storms"].description or ""), key=key + "storms"
    )
    options = RecordOptions(**values, with_storms=bool(storms))
    summary, (made, unknown) = st.container(), _preview(case, records, options)
    with st.expander(tr("What was left out, and places that were not found")):
        if matches := _matches(case, unknown, key):
            made = _preview(case, records, options := options.replace(matches=matches))[0]
        notes = (*made.reading_messages, *made.network.notes)
        st.markdown("\n".join(f"- {escape(note)}" for note in notes))
    assert made.info.records is not None
    grave = [note for note in made.reading_messages if note.code in _GRAVE]
    said = origin_sentences(made)[0], *made.info.records.caveats()[1:], *grave
    summary.markdown(escape(prose(said)))
    return records, options


def _matches(case: Case, unknown: list[str], key: str) -> list[str]:
    if not unknown:
        return []
    known = sorted({*case.network.areas.names, *case.network.regions})
    columns = {
        "name": st.column_config.TextColumn(tr("In the records"), disabled=True),
        "place": st.column_config.SelectboxColumn(tr("Area or province"), options=known),
    }
    table = pd.DataFrame({"name": unknown, "place": None})
    table = st.data_editor(table, column_config=columns, hide_index=True, key=f"{key} {unknown}")
    return [f"{name}={place}" for name, place in table.dropna().to_numpy()]
