"""The sidebar's controls for the approach, budget and rescue radius."""

import math
from collections.abc import Collection
from typing import Any, Literal

import streamlit as st

from reliefnet.analysis.budget.curves import budget_range, for_approach
from reliefnet.analysis.budget.first_plan import SAFE_CHANCE
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.solve import base_budget
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import labelled
from reliefnet.messages import tr
from reliefnet.settings import DEFAULT_THETA
from reliefnet.ui import session
from reliefnet.ui.sidebar.demand import demand_controls
from reliefnet.ui.widgets.controls import apply_button, control, setting
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.cards import USUAL_SPEED_KMH

Control = Literal["approach", "budget", "radius", "demand"]
ALL_CONTROLS: tuple[Control, ...] = ("approach", "budget", "radius", "demand")

# Keeps a θ that is a whole tenth from being rounded outwards to the next one.
_ROUNDING = 1e-6
# Settings refuse θ = 0, which the slider can reach.
_LEAST_THETA = 1e-3


def sidebar(parts: Collection[Control]) -> None:
    """Show the controls that matter on this page."""
    draw = {"approach": _approach, "budget": _budget, "radius": _radius, "demand": demand_controls}
    with st.sidebar:
        for part in parts:
            draw[part]()
        _restrictions()


def _approach() -> None:
    settings = session.current_settings()
    control(
        st.selectbox,
        tr("Approach"),
        "approach",
        settings.approach,
        lambda name: for_approach(settings, name).model_dump(),
        options={name: approach.label for name, approach in APPROACHES.items()},
        help="\n\n".join(labelled(f"**{a.label}**", a.description) for a in APPROACHES.values()),
    )


def _budget() -> None:
    settings = session.current_settings()
    modes = {"theta": tr("θ × base"), "budget": tr("Money"), "target": tr("Target")}
    mode = next((name for name in modes if getattr(settings, name) is not None), "theta")
    control(
        st.segmented_control,
        tr("Set the budget by"),
        "budget_mode",
        mode,
        _switch_mode,
        options=modes,
        required=True,
        width="stretch",
        help=tr(
            "A multiple of the base budget, a sum of money, or the least that reaches a target."
        ),
    )
    {"theta": _theta, "budget": _money, "target": _target}[mode]()


def _switch_mode(mode: str) -> dict[str, Any]:
    """Keep the same money on show in the new terms."""
    if mode == "target":
        return {"target": SAFE_CHANCE}
    try:
        plan = session.stored_plan() or plan_for(session.current_case(), session.current_settings())
    except ReliefnetError:
        return {"theta": DEFAULT_THETA} if mode == "theta" else {"budget": _limits()[2]}
    return {"theta": plan.theta or DEFAULT_THETA} if mode == "theta" else {"budget": plan.budget}


def _limits() -> tuple[float, float, float]:
    """The base budget, and the range worth exploring; zeros if the settings allow no plan."""
    case, settings = session.current_case(), session.current_settings()
    try:
        return base_budget(case, settings), *budget_range(case, settings)
    except ReliefnetError:  # the page itself says why
        return 0.0, 0.0, 0.0


def _theta() -> None:
    theta, (base, low, high) = session.current_settings().theta or DEFAULT_THETA, _limits()
    bottom = math.floor(10 * min(theta, low / base if base else 1.0) + _ROUNDING) / 10
    top = math.ceil(10 * max(theta, high / base if base else 1.2) - _ROUNDING) / 10
    step = 0.002 if top - bottom < 0.45 else 10.0 ** math.floor(math.log10((top - bottom) / 40))
    control(
        st.slider,
        tr("Budget (θ × base)"),
        "theta",
        theta,
        lambda new: {"theta": max(round(new, 6), _LEAST_THETA)},
        min_value=bottom,
        max_value=max(top, bottom + 0.1),
        step=step,
        format="%.3f" if step < 0.01 else "%.2f",
        help=tr("θ = 1 is the base budget: the least with which this approach starts to work."),
    )
    if base:
        st.caption(escape(f"= {session.current_case().info.money(theta * base)}"))


def _money() -> None:
    budget, (_, _, high) = session.current_settings().budget or 0.0, _limits()
    info, network = session.current_case().info, session.current_case().network
    factor, unit = info.readable_unit(high or budget)
    if network.cost_is_stock:
        factor, unit = 1.0, info.unit
    control(
        st.number_input,
        escape(tr("Budget ({unit})", unit=unit)),
        "budget",
        budget * factor,
        lambda new: {"budget": round(new / factor, 6)},
        min_value=0.0,
        format="%.0f" if budget * factor >= 10_000 else "%.2f",
        step=10.0 ** math.floor(math.log10((high or budget or 100) * factor / 100)),
        help=tr("All there is to spend on sites, stock and links."),
    )


def _target() -> None:
    by_share = APPROACHES[session.current_settings().approach].by_share
    control(
        st.number_input,
        tr("Share of need met (%)") if by_share else tr("Chance that nobody runs short (%)"),
        "target",
        100 * (session.current_settings().target or SAFE_CHANCE),
        lambda new: {"target": round(new / 100, 6)},
        min_value=0.0,
        max_value=100.0,
        step=1.0,
        format="%.1f",
        help=tr("The plan is the cheapest found that reaches this."),
    )


def _radius() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        setting(st.number_input, tr("Rescue radius (km)"), "radius_km", step=25.0, format="%.0f")
        with st.popover(tr("By time"), help=tr("Work the radius out from the time there is.")):
            alike: dict[str, Any] = {"min_value": 0.0, "format": "%.1f", "persist_state": "session"}
            hours = st.number_input(
                tr("Help must arrive within (h)"), value=12.0, step=1.0, key="hours", **alike
            )
            lead = st.number_input(
                tr("Time to load and leave (h)"), value=2.0, step=0.5, key="lead", **alike
            )
            info, settings = session.current_case().info, session.current_settings()
            usual = settings.speed_kmh or info.speed_kmh or USUAL_SPEED_KMH
            speed = st.number_input(
                tr("Truck speed (km/h)"), value=usual, step=5.0, key=f"speed {usual:g}", **alike
            )
            km = max(hours - lead, 0.0) * speed
            changes = {"radius_km": km, "speed_kmh": speed or None}
            apply_button(tr("Use {km:,.0f} km", km=km), changes)


def _restrictions() -> None:
    """What other pages have set, so that it never shapes a plan unseen."""
    settings = session.current_settings()
    active = {
        "survive": tr("Survives the loss of any one site"),
        "self_sufficient": tr(
            "Holds out with {regions:list} cut off", regions=settings.self_sufficient
        ),
        "reachable_only": tr("Leaves out the areas out of reach"),
        "open_sites": tr("Keeps {sites:list} open", sites=settings.open_sites),
        "closed_sites": tr("Does not use {sites:list}", sites=settings.closed_sites),
    }
    for name, text in active.items():
        if getattr(settings, name):
            default = {name: type(settings).model_fields[name].default}
            look = {"icon": ":material/close:", "width": "stretch"}
            apply_button(escape(text), default, help=tr("Drop this requirement."), **look)
