"""The sidebar's controls for the approach, the budget, the rescue radius and the limits."""

import math
from collections.abc import Collection
from functools import partial
from typing import Any, Literal, get_args

import streamlit as st

from reliefnet.analysis.budget.curves import budget_range, for_approach
from reliefnet.analysis.budget.first_plan import SAFE_CHANCE
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES, Approach
from reliefnet.design.solve import base_budget
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import labelled, prose, term
from reliefnet.messages import Starter, tr
from reliefnet.settings import DEFAULT_THETA
from reliefnet.ui import session
from reliefnet.ui.sidebar.demand import demand_controls, usual_speed
from reliefnet.ui.widgets.controls import apply_button, control, setting
from reliefnet.ui.widgets.text import escape

Control = Literal["approach", "budget", "radius", "limits", "demand"]
ALL_CONTROLS: tuple[Control, ...] = get_args(Control)

# Keeps a θ that is a whole tenth from being rounded outwards to the next one.
_ROUNDING = 1e-6
# Settings refuse θ = 0, which the slider can reach.
_LEAST_THETA = 1e-3


def sidebar(parts: Collection[Control]) -> None:
    """Show the controls that matter on this page."""
    draw = {"approach": _approach, "budget": _budget, "radius": _radius}
    draw |= {"limits": _limit_controls, "demand": demand_controls}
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
        options={name: _goal(approach) for name, approach in APPROACHES.items()},
        help="\n\n".join(labelled(f"**{_goal(a)}**", a.description) for a in APPROACHES.values()),
    )


def _goal(approach: Approach) -> str:
    """Ours are listed by what they are for, and the paper's by their names."""
    if not approach.pools:
        return tr("The paper's: {name}", name=approach.label)
    return {
        "reached_share": tr("Help soonest"),
        "served_share": tr("Serve the most in reach"),
        "chance": tr("Nobody runs short (pooled)"),
    }[approach.measure]


def _budget() -> None:
    settings = session.current_settings()
    modes = {"theta": tr("θ × base"), "budget": tr("Money"), "target": tr("Target")}
    mode = next((name for name in modes if getattr(settings, name) is not None), "theta")
    meaning = tr(
        "A multiple of the base budget, a sum of money, or the least that reaches a target."
    )
    if session.current_case().unpriced:
        modes = {"budget": tr("Stock"), "target": tr("Target")}
        mode = mode if mode in modes else "budget"
        meaning = tr("An amount of stock, or the least that reaches a target.")
    control(
        st.segmented_control,
        tr("Set the budget by"),
        "budget_mode",
        mode,
        _switch_mode,
        options=modes,
        required=True,
        width="stretch",
        help=meaning,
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
    settings, (base, _, high) = session.current_settings(), _limits()
    info, network = session.current_case().info, session.current_case().network
    # A link may give θ for a case without prices, which has no slider for it.
    budget = (
        base * (settings.theta or DEFAULT_THETA) if settings.budget is None else settings.budget
    )
    meaning = tr("All there is to spend on sites, stock and links.")
    factor, unit = info.readable_unit(high or budget)
    if network.cost_is_stock:
        factor, unit, meaning = 1.0, info.unit, tr("All the stock that there is to place.")
    control(
        st.number_input,
        escape(tr("Budget ({unit})", unit=unit)),
        "budget",
        budget * factor,
        lambda new: {"budget": round(new / factor, 6)},
        min_value=0.0,
        format="%.0f" if budget * factor >= (100 if network.cost_is_stock else 10_000) else "%.2f",
        step=10.0 ** math.floor(math.log10((high or budget or 100) * factor / 100)),
        help=meaning,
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
    settings, speed = session.current_settings(), usual_speed()
    hours = settings.radius_hours

    def in_unit(name: str) -> dict[str, Any]:
        """About the same reach on roads, in the other unit."""
        if hours is None:
            return {name: round(settings.radius_km / speed, 1)}
        return {name: float(round(hours * speed))}

    name = "radius_km" if hours is None else "radius_hours"
    label, step = (
        (tr("Rescue radius (km)"), 25.0) if hours is None else (tr("Rescue radius (h)"), 1.0)
    )
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
        setting(st.number_input, label, name, step=step, format="%g")
        look = {"required": True, "label_visibility": "collapsed"}
        units = {"radius_km": tr("km"), "radius_hours": tr("h")}
        label = tr("Give the radius in")
        control(st.segmented_control, label, "radius_unit", name, in_unit, options=units, **look)


def _limit_controls() -> None:
    """Both may be left blank. The cover is typed in people, if the case can count them."""
    settings, info = session.current_settings(), session.current_case().info
    blank, people = partial(st.number_input, value=None), info.people_per_unit or 1.0
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
        setting(blank, tr("Most sites"), "max_sites", min_value=1, step=1, placeholder=tr("Any"))
        if not APPROACHES[settings.approach].by_share:
            return
        unit = tr("people") if info.people_per_unit else term(info.unit)
        promise = tr(
            "Promise every area a first delivery: stock for so many within the rescue radius, "
            "or for its greatest need if that is less."
        )
        control(
            blank,
            escape(tr("Cover ({unit})", unit=unit)),
            "cover",
            settings.cover and round(settings.cover * people, 6),
            lambda new: {"cover": new / people if new else None},
            min_value=0.0,
            step=1000.0,
            format="%.10g",
            placeholder=tr("None"),
            help=prose([promise, *[tr(Starter.BY_RISK)] * settings.cover_by_risk]),
        )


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
