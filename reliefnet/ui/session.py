"""What one browser is working on. Nothing here is shared with another."""

from collections.abc import Hashable, MutableMapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from cachetools import LRUCache

from reliefnet.analysis.first_plan import first_settings
from reliefnet.analysis.plans import plan_for
from reliefnet.analysis.steps import nearest_to_today
from reliefnet.analysis.today import Evaluation, evaluate
from reliefnet.case.case import Case
from reliefnet.case.load import SHIPPED
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.messages import Link, Message
from reliefnet.settings import Settings
from reliefnet.ui import link

_MOST_PRIVATE = 200


@dataclass
class Session:
    case: Case
    settings: Settings
    saved_plans: dict[str, Plan] = field(default_factory=dict)
    # The plan that was on show when the project file was saved.
    reopened: Plan | None = None
    latest: Plan | None = None
    # Results that ran out of time, which are this browser's alone.
    hurried: MutableMapping[Hashable, Any] = field(default_factory=lambda: LRUCache(_MOST_PRIVATE))
    # The case that `change_to` last replaced.
    previous: Case | None = None
    # Set while the link that opened this browser cannot be honoured: why, and the link's query.
    link_problem: Message | None = None
    link_query: dict[str, list[str]] = field(default_factory=dict)
    # The `case_key` of the data that a valid link is waiting for.
    awaited: str | None = None


def state() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = _from_link()
    return st.session_state["session"]


def current_case() -> Case:
    return state().case


def current_settings() -> Settings:
    return state().settings


def current_plan() -> Plan:
    if plan := stored_plan():
        return plan
    with st.spinner("Designing the plan…", show_time=True):
        plan = plan_for(current_case(), current_settings())
        if plan.case.network.stock_today is not None:
            plan = nearest_to_today(todays_stock(), plan)
    state().latest = plan
    return plan


def todays_stock() -> Evaluation:
    # Ruling a site out of the plan does not empty it today.
    return evaluate(current_case(), current_settings().replace(open_sites=(), closed_sites=()))


def stored_plan() -> Plan | None:
    """The current plan if it is saved, reopened or on show. Solving again could give another."""
    session = state()
    plans = filter(None, [*session.saved_plans.values(), session.reopened, session.latest])
    return next(
        (p for p in plans if (p.case, p.settings) == (session.case, session.settings)), None
    )


def update_settings(**changes: Any) -> None:
    state().settings = current_settings().replace(**changes)


def set_case(case: Case, settings: Settings | None = None) -> None:
    """Work on another case from now on, with the settings that still make sense for it."""
    session = state()
    if settings is None and link_awaits(case):
        settings = session.settings
    session.settings = case.settings(
        settings or _carried_over(session.settings, session.case, case)
    )
    session.case, session.link_problem, session.link_query = case, None, {}
    session.awaited = None


def change_to(case: Case, settings: Settings | None = None) -> None:
    """`set_case`, keeping a way back to the case that it replaces."""
    if case != current_case():
        state().previous = current_case()
    set_case(case, settings)


def link_awaits(case: Case) -> bool:
    """Whether this is the data that the link which opened this browser was made with."""
    return state().awaited == link.case_key(case)


def unsaved_case() -> bool:
    """Whether leaving the current case would lose it: it is neither shipped nor in a saved plan."""
    session = state()
    held = any(plan.case == session.case for plan in session.saved_plans.values())
    return not held and link.case_key(session.case) not in SHIPPED


def query() -> dict[str, list[str]]:
    """What the URL should carry."""
    session = state()
    key, start = link.case_key(session.case), session.case.settings()
    return session.link_query or link.to_query(key, session.settings, start)


def on_phone() -> bool:
    return "Mobi" in st.context.headers.get("User-Agent", "")


def _from_link() -> Session:
    given = {name: st.query_params.get_all(name) for name in st.query_params}
    default = link.shipped_case(SHIPPED[0])
    try:
        key, settings = link.key_from_query(given), link.settings_from_query(given)
    except InputError as error:
        return Session(default, Settings(), link_problem=error.reason, link_query=given)
    if key in SHIPPED:
        return Session(case := link.shipped_case(key), case.settings(settings))
    return Session(default, settings, link_problem=Link.OWN_DATA(), link_query=given, awaited=key)


def _carried_over(settings: Settings, old: Case, new: Case) -> Settings:
    network = new.network
    sites = set(network.sites.names)
    shared = len(set(old.network.areas.names) & set(network.areas.names))
    same_units = (old.info.money_unit, old.info.unit) == (new.info.money_unit, new.info.unit)
    same_kind = (old.scenarios is None) == (new.scenarios is None)
    if (
        2 * shared >= len(network.areas)
        and same_units
        and same_kind
        and old.info.start == new.info.start
    ):
        return settings.replace(
            open_sites=[name for name in settings.open_sites if name in sites],
            closed_sites=[name for name in settings.closed_sites if name in sites],
            self_sufficient=[name for name in settings.self_sufficient if name in network.regions],
        )
    # The default θ suits only demand as steady as the paper's.
    return Settings() if link.case_key(new) == SHIPPED[0] else first_settings(new)
