"""The sidebar's controls for the uncertainty of demand, and for advanced settings."""

from typing import Any, get_args

import numpy as np
import streamlit as st

from reliefnet.case.network import USUAL_SPEED_KMH
from reliefnet.design.approaches import APPROACHES
from reliefnet.i18n.wording import term
from reliefnet.messages import tr
from reliefnet.settings import Shape
from reliefnet.ui import link, session
from reliefnet.ui.widgets.controls import control, setting, unfolded

_PLAIN: dict[str, Any] = {"sd": None, "cv": None, "correlation": 0.0, "shape": "normal"}
_PRESETS = {
    "case": _PLAIN,
    "narrow": {**_PLAIN, "cv": 0.1},
    "wide": {**_PLAIN, "cv": 0.3},
    "correlated": {**_PLAIN, "cv": 0.3, "correlation": 0.5},
}


def demand_controls() -> None:
    settings, network = session.current_settings(), session.current_case().network
    if network.scenarios is None:
        _presets()
    if not (more := unfolded(tr("More settings"), "more_settings")):
        return
    with more:
        setting(st.number_input, tr("Demand scale (× the forecast)"), "scale", step=0.1)
        label = tr("Outside aid arrives after (h)")
        setting(st.number_input, label, "horizon_hours", step=12.0, format="%g")
        if settings.speed_kmh or np.isnan(network.hours[np.isfinite(network.km)]).any():
            control(
                st.number_input,
                tr("Truck speed (km/h)"),
                "speed_kmh",
                usual_speed(),
                lambda new: {"speed_kmh": new},
                step=5.0,
                format="%g",
                help=tr("It gives the travel time of routes for which the data have none."),
            )
        if network.scenarios is None:
            _spread()
            shapes = {shape: term(shape).title() for shape in get_args(Shape)}
            setting(st.selectbox, tr("Shape"), "shape", options=shapes)
            label = tr("Correlation between areas")
            setting(st.slider, label, "correlation", max_value=1.0, step=0.05)
            setting(st.number_input, tr("Simulated disasters"), "samples", step=1000)
        if settings.sharing != "reach" or not APPROACHES[settings.approach].pools:
            sharing = {"reach": tr("Any open site in reach"), "assigned": tr("Only assigned sites")}
            setting(st.selectbox, tr("Who may help"), "sharing", options=sharing)
        setting(st.number_input, tr("Random seed"), "seed", step=1)
        setting(st.number_input, tr("Time limit (s)"), "time_limit", step=10.0, format="%g")


def usual_speed() -> float:
    case, settings = session.current_case(), session.current_settings()
    return float(settings.speed_kmh or case.info.speed_kmh or USUAL_SPEED_KMH)


def _presets() -> None:
    values = session.current_settings().model_dump(include=set(_PLAIN))
    current = next((name for name, preset in _PRESETS.items() if preset == values), "custom")
    published = link.is_papers(session.current_case())
    labels = {
        "case": tr("As published") if published else tr("As in the data"),
        "narrow": tr("10% spread"),
        "wide": tr("30% spread"),
        "correlated": tr("30% and correlated"),
        "custom": tr("Custom (see More settings)"),
    }
    control(
        st.selectbox,
        tr("Uncertainty of demand"),
        "preset",
        current,
        lambda name: _PRESETS.get(name, {}),
        options={name: labels[name] for name in (*_PRESETS, current)},
        help=tr("How far needs may stray from their forecasts, and whether they rise together."),
    )


def _spread() -> None:
    settings = session.current_settings()
    kinds = {
        "case": tr("The case's own"),
        "cv": tr("% of each area's mean"),
        "sd": tr("{unit}, the same everywhere", unit=session.current_case().info.unit),
    }
    starts: dict[str, dict[str, Any]] = {"cv": {"cv": 0.1}, "sd": {"sd": 20.0}}
    kind = next((name for name in starts if getattr(settings, name) is not None), "case")
    control(
        st.selectbox,
        tr("Spread is given as"),
        "spread_kind",
        kind,
        lambda new: starts.get(new, {"sd": None, "cv": None}),
        options=kinds,
        help=tr("Spread is the standard deviation of an area's demand."),
    )
    if settings.sd is not None:
        setting(st.number_input, tr("Spread"), "sd", step=10.0, format="%g")
    elif settings.cv is not None:
        control(
            st.number_input,
            tr("Spread (%)"),
            "cv",
            100 * settings.cv,
            lambda new: {"cv": round(new / 100, 6)},
            step=5.0,
            format="%g",
            help=tr("The standard deviation, as a percentage of each area's mean demand."),
        )
