"""The Streamlit form that generates disaster scenarios from past cyclone tracks."""

from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.case.case import Case
from reliefnet.hazard.ibtracs import tracks_from
from reliefnet.hazard.impact import CALM
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.scenarios import FIRST_YEAR, model_storms
from reliefnet.i18n.wording import local, pgettext
from reliefnet.messages import Cyclones, tr

# An uploader forgets its file on another page, so the tracks themselves are kept.
_TRACKS = "storm_tracks"


def storm_form(case: Case, button: str) -> Case | None:
    """The case with new storms, once the planner has asked for them."""
    model, key = case.info.storms, case.fingerprint
    values = _scale(case)
    with st.expander(tr("Years, variants and tracks")):
        earlier = model.model_dump() if model else StormOptions().model_dump()
        fields = {
            "since": (pgettext("a year", "From"), str(FIRST_YEAR)),
            "until": (pgettext("a year", "To"), tr("The latest")),
            "variants": (tr("Variants of each track"), None),
            "seed": (tr("Seed of the variants"), None),
            "least_people": (tr("Least disaster (people)"), tr("Automatic")),
        }
        for column, (name, (label, blank)) in zip(st.columns(5), fields.items(), strict=True):
            values[name] = column.number_input(
                label,
                value=earlier[name],
                step=100.0 if name == "least_people" else 1,
                format="%g" if name == "least_people" else None,
                placeholder=blank,
                key=f"storms:{name}:{key}",
                help=tr(StormOptions.model_fields[name].description or ""),
            )
        tracks = _tracks()
    if not st.button(button, type="primary"):
        return None
    if "anchor" in values and values["anchor"] is None:
        st.error(tr("Choose a storm, and give the number of people that it left in need."))
        return None
    if tracks is not None and values["until"] == earlier["until"]:
        values["until"] = None  # the later seasons are what the file was brought for
    options = StormOptions(**{name: value for name, value in values.items() if value is not None})
    bar = st.progress(0.0, text := tr("Replaying past storms…"))
    try:
        return model_storms(case, options, tracks, lambda done: bar.progress(done, text)).case
    finally:
        bar.empty()


def _scale(case: Case) -> dict[str, Any]:
    model, key, known = case.info.storms, case.fingerprint, _known_storms(case)
    ways = {
        "anchor": tr("A storm that I know"),
        "curve": tr("The curve itself"),
        "region": tr("The usual scale for the region"),
    }
    way = st.radio(
        tr("Set the scale of need by"),
        ways,
        index=0 if model else 2,
        format_func=ways.__getitem__,
        horizontal=True,
    )
    if way == "region":
        return {}
    if way == "curve":
        half = st.number_input(
            tr("Wind that displaces half of the people (m/s)"),
            min_value=CALM + 0.1,
            value=max(model.half_wind, CALM + 0.1) if model else 60.0,
            step=1.0,
            format="%.1f",
            help=tr(Cyclones.CURVE, calm=CALM),
        )
        return {"half_wind": half}
    left, right = st.columns([3, 2])
    anchor = model.anchor if model else None
    same = (n for n, (e, name) in enumerate(known.items()) if anchor in (e, name.split(",")[0]))
    storm = left.selectbox(
        tr("Storm that you know"),
        known,
        index=next(same, None),
        format_func=lambda event: local(known.get(event, str(event))),
        accept_new_options=True,
        placeholder=tr("Its name, date or IBTrACS id"),
        key=f"storms:anchor:{key}",
    )
    people = right.number_input(
        tr("People that it left in need in these areas"),
        min_value=1,
        value=int(model.anchor_people) if model and model.anchor_people else None,
        step=1000,
        key=f"storms:people:{key}",
    )
    return {"anchor": f"{storm}={people}" if storm and people else None}


def _known_storms(case: Case) -> dict[str, str]:
    """The real storms' labels by event, the largest first."""
    table = case.network.scenarios
    if case.info.storms is None or table is None or table.names is None or table.events is None:
        return {}
    order = (-table.demand.sum(axis=1)).argsort(kind="stable")
    order = order[table.real[order]]
    return dict(zip(table.events[order], table.names[order], strict=True))


def _tracks() -> pd.DataFrame | None:
    kept = st.session_state.get(_TRACKS)
    if file := st.file_uploader(tr("Tracks from NOAA"), "csv", help=tr(Cyclones.NOAA)):
        if kept is None or kept[0] != file.file_id:
            with st.spinner(tr("Reading the tracks…")):
                tracks = tracks_from(file.name, file.getvalue())
            kept = st.session_state[_TRACKS] = file.file_id, tracks
    elif kept is None or not st.checkbox(tr("Use the tracks uploaded earlier"), value=True):
        return None
    return kept[1]
