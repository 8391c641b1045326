"""The Forecast view: who is at risk from a coming storm, and what to move before it."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.analysis.forecast.outlook import Forecast, forecast
from reliefnet.analysis.forecast.rehearsal import LEAD, LEAST_LEAD, MOST_LEAD, past_storms
from reliefnet.analysis.forecast.threat import HOUR, TRACKS
from reliefnet.case.case import with_info
from reliefnet.errors import InputError
from reliefnet.files.advisories import Advisory, read_advisory, utc_now
from reliefnet.hazard.impact import RAMMASUN
from reliefnet.hazard.labels import local_label
from reliefnet.i18n.wording import aside, prose
from reliefnet.messages import Ahead, tr
from reliefnet.ui import session
from reliefnet.ui.link import is_papers
from reliefnet.ui.shell import explained
from reliefnet.ui.tasks import waited_for
from reliefnet.ui.widgets.controls import switch
from reliefnet.ui.widgets.downloads import download, download_table
from reliefnet.ui.widgets.figures import caveats, figure, figure_row, headline, text_table
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.arrival import arrival_svg
from reliefnet.views.maps.scenes.forecast import forecast_scene
from reliefnet.views.text import forecast as text

# The session's keys: the case, storm and lead in rehearsal; the forecast as read; the last answer.
_REHEARSAL, _READ, _ANSWER = "rehearsal", "forecast_read", "forecast_answer"
_ASKING, _MAP_HEIGHT = "forecast_asking", 400


def forecast_page(example: bool) -> None:
    case = session.current_case()
    if lost := list(case.areas.reindex(columns=["name", "lat"]).query("lat.isna()")["name"]):
        raise InputError(Ahead.NO_COORDINATES(areas=lost))
    if example and is_papers(case):
        _rehearse(RAMMASUN[0], LEAD)
    of, *rehearsal = st.session_state.get(_REHEARSAL, (None,))
    rehearsal = rehearsal if of == case else []
    if (rehearsal or case.info.forecast) and not st.session_state.get(_ASKING):
        with st.container(horizontal=True, vertical_alignment="center"):
            title, look = st.container(), dict[str, Any](type="tertiary")
            st.button(
                tr("Another forecast"),
                icon=":material/add:",
                on_click=_set,
                args=(_ASKING, True),
                **look,
            )
            label = tr("End the rehearsal") if rehearsal else tr("Remove this forecast")
            end = partial(_set, _REHEARSAL, (None,)) if rehearsal else partial(_keep, None)
            st.button(label, icon=":material/close:", on_click=end, **look)
        found = _found(rehearsal)
        title.caption(escape(text.title(found)), help=tr(Ahead.METHOD, n=TRACKS), width="content")
        _answer(found)
        return
    headline(tr(Ahead.ASK))
    with explained():
        _ask()
    if rehearsal or case.info.forecast:
        st.button(tr("Cancel"), on_click=_set, args=(_ASKING, False))
    elif is_papers(case):
        label, icon = tr("Rammasun, 72 hours out"), ":material/cyclone:"
        st.button(label, icon=icon, on_click=_rehearse, args=(RAMMASUN[0], LEAD))


def _found(rehearsal: list[Any]) -> Forecast:
    case, settings = session.current_case(), session.current_settings()
    options: dict[str, Any] = {"move_limit": st.session_state.get("move_limit")}
    if rehearsal:
        options["rehearse"], options["lead"] = rehearsal
    else:
        saved, read = case.info.forecast or "", st.session_state.get(_READ)
        track = options["track"] = (
            read if read and read.encode() == saved else Advisory.decode(saved)
        )
        st.session_state[_READ], now = track, utc_now().replace(minute=0)
        # A forecast that has run out is shown as it stood, under a warning.
        if track.track["time"].iloc[0] - MOST_LEAD * HOUR < now < track.track["time"].iloc[-1]:
            options["now"] = now
    if case.network.stock_today is None:
        options["stock"] = session.current_plan()
    question, found = st.session_state.get(_ANSWER, (None, None))
    if question != (case, settings, options):

        def work() -> Forecast:
            text.answer(made := forecast(case, settings=settings, **options))
            return made

        found = waited_for(work, tr("Looking for the moves that help most…"))
        st.session_state[_ANSWER] = (case, settings, options), found
    return found


def _answer(found: Forecast) -> None:
    urgent, notes = text.notes(found)
    with st.container(gap="xxsmall"):
        caveats(urgent)
        headline(text.answer(found))
        if found.outcome:
            st.markdown(escape(text.outcome(found)))
    with figure_row():
        for card in text.cards(found):
            figure(*card)
    with st.container():
        if found.loads:
            # In Markdown: `st.table` loads late, and would wait seconds behind a map in software.
            moves = text.moves_text(found)
            lines = [map(escape, moves), ["---"] * moves.shape[1], *moves.map(escape).to_numpy()]
            st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        st.markdown(escape(text.remarks(found)))
    show_map(forecast_scene(found), _MAP_HEIGHT)
    caveats([Ahead.ROUGH()])
    st.caption(escape(prose(notes)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        download("forecast.html", partial(_to_send, found), tr("One page to send"), type="primary")
        download_table("moves.csv", found.moves, session.current_settings())
        label = escape(aside(tr("Move at most"), found.case.info.unit))
        hint = tr("What your trucks can carry in time. Leave it blank for no limit.")
        look: dict[str, Any] = {"key": "move_limit", "persist_state": "session", "width": 240}
        st.number_input(label, 0, value=None, step=100, help=hint, **look)
    curve, track = st.columns(2)
    if found.chance_of_disaster:
        curve.markdown(f"**{tr('How soon help arrives')}**")
        drawing = arrival_svg(
            found.after, found.before, names=(tr("With the moves"), tr("Without"))
        )
        curve.markdown(f"<div>{drawing}</div>", unsafe_allow_html=True)
    with track.expander(tr("The track, as it was understood"), expanded=found.real is None):
        table = text.track_text(found)
        text_table(table.set_index(table.columns[0]))


def _to_send(found: Forecast) -> bytes:
    from reliefnet.views.exports.briefing import forecast_page  # Matplotlib is slow to load

    return forecast_page(found)


def _ask() -> None:
    ways = {"paste": tr("Paste"), "upload": tr("Upload"), "type": tr("Type the points")}
    way = switch(tr("Forecast"), ways | {"past": tr("Rehearse a past storm")}, "forecast_way")
    if way == "past":
        _choose_storm()
        return
    kinds, name = tr("A JTWC warning, an NHC forecast/advisory, an ATCF file or a table"), "track"
    with st.form(f"forecast_{way}", border=False):
        if way == "paste":
            data = st.text_area(kinds, height=170).encode(errors="replace")
        elif way == "upload":
            name, data = (
                (file.name, file.getvalue()) if (file := st.file_uploader(kinds)) else (name, b"")
            )
        else:
            data = _typed().to_csv(index=False).encode()
        if st.form_submit_button(tr("Show what to move"), type="primary"):
            _keep(read_advisory(name, data if data.strip() else b"-", utc_now()))
            st.rerun()


def _typed() -> pd.DataFrame:
    """The points, under headers that name the chosen zone and measure of wind."""
    with st.container(horizontal=True):
        zone = st.number_input(
            tr("Hours ahead of UTC"),
            -12.0,
            14.0,
            0.0,
            0.5,
            "%g",
            help=tr("8 in China and the Philippines, and 9 in Japan."),
        )
        unit = st.selectbox(tr("Unit of wind"), ["kt", "m/s", "km/h", "mph"])
        minutes = st.selectbox(
            tr("Averaged over (minutes)"),
            [1, 2, 3, 10],
            help=tr("2 in China, and 10 in Japan and the Philippines."),
        )
    number = st.column_config.NumberColumn
    config = {
        "time": st.column_config.DatetimeColumn(tr("Time"), format="YYYY-MM-DD HH:mm", step=60),
        "lat": number(tr("Latitude (south is negative)")),
        "lon": number(tr("Longitude (west is negative)")),
        "wind": number(tr("Highest sustained wind")),
    }
    blank = pd.DataFrame(index=range(5), columns=list(config), dtype=float)
    blank["time"] = pd.NaT
    rows = st.data_editor(
        blank, column_config=config, num_rows="dynamic", hide_index=True, placeholder=""
    )
    offset = "UTC{}{:.0f}:{:02.0f}".format("+-"[zone < 0], *divmod(abs(zone) * 60, 60))
    return rows.rename(
        columns={"time": f"time ({offset})", "wind": f"wind ({unit}, {minutes}-min)"}
    )


def _choose_storm() -> None:
    storms = waited_for(partial(past_storms, session.current_case()), tr("Finding past storms…"))
    names = {
        event: local_label(label, session.state().local_names())
        for event, label in storms["label"].items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = tr("The worst come first. Type to search.")
        event = st.selectbox(tr("Storm"), names, format_func=names.__getitem__, help=hint)
        lead = st.number_input(tr("Hours out"), LEAST_LEAD, MOST_LEAD, LEAD, 12, width=140)
        st.button(tr("Rehearse"), type="primary", on_click=_rehearse, args=(event, lead))


def _rehearse(event: str, lead: float) -> None:
    st.session_state.update({_REHEARSAL: (session.current_case(), event, lead), _ASKING: False})


def _set(key: str, value: object) -> None:
    st.session_state[key] = value


def _keep(advisory: Advisory | None) -> None:
    """Save it with the case, in place of the last. Plans do not depend on it, so they stay."""
    state, plan = session.state(), session.stored_plan()
    old, kept = state.case, state.kept_plans
    case = with_info(old, forecast=advisory and advisory.encode())
    st.session_state.update({_REHEARSAL: (None,), _READ: advisory, _ASKING: False})
    session.set_case(case, state.settings)
    state.kept_plans |= {n: replace(one, case=case) for n, one in kept.items() if one.case == old}
    state.reopened = state.latest = plan and replace(plan, case=case)
