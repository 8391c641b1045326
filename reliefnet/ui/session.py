"""What one browser is working on. Each change is saved as it is made."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from reliefnet.analysis.budget.first_plan import first_settings
from reliefnet.analysis.stock.steps import nearest_to_today
from reliefnet.analysis.stock.today import Evaluation, evaluate
from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.files.load import SHIPPED
from reliefnet.messages import tr
from reliefnet.project.kept_plans import name_of, suggested_name, with_plan
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store.file import DatabaseFile, StoreError
from reliefnet.store.shelf import WorkRepository
from reliefnet.store.visitors import owner_of
from reliefnet.ui import link
from reliefnet.ui.language import PARAMETER, language_query
from reliefnet.ui.opening import session_at
from reliefnet.ui.tab import Session
from reliefnet.ui.waiting import waited_for

# A plan that took longer than this is saved too, so that coming back does not solve it again.
_SLOW_SECONDS = 2.0


def state() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = session_at(
            _address(), WorkRepository(DatabaseFile.configured(), visitor())
        )
    return st.session_state["session"]


def visitor() -> str:
    """Whose saved work this browser may list."""
    given = st.context.headers
    headers = {name.lower(): given.get_all(name) for name in given}
    return owner_of(
        headers, *(st.get_option(f"server.{o}") for o in ("address", "allowedHosts", "port"))
    )


def forget_other_user() -> None:
    """A session outlasts a dropped connection, and someone else may have signed in meanwhile."""
    if st.context.headers and state().shelf.owner != visitor():
        st.session_state.clear()


def current_case() -> Case:
    return state().case


def current_settings() -> Settings:
    return state().settings


def current_plan() -> Plan:
    if plan := stored_plan():
        return plan
    started, case, settings = time.monotonic(), current_case(), current_settings()

    def design() -> Plan:
        plan = plan_for(case, settings)
        if case.network.stock_today is None:
            return plan
        return nearest_to_today(_todays_stock(case, settings), plan)

    plan = waited_for(design, tr("Designing the plan…"))
    state().latest = plan
    if time.monotonic() - started > _SLOW_SECONDS:
        state().reopened = plan
    return plan


def todays_stock() -> Evaluation:
    return _todays_stock(current_case(), current_settings())


def stored_plan() -> Plan | None:
    """The current plan if it is saved, reopened or on show. Solving again could give another."""
    session = state()
    plans = filter(None, [*session.kept_plans.values(), session.reopened, session.latest])
    return next(
        (p for p in plans if (p.case, p.settings) == (session.case, session.settings)), None
    )


def update_settings(**changes: Any) -> None:
    session = state()
    with session.lock:
        session.settings = session.settings.replace(**changes)
    save()


def set_case(case: Case, settings: Settings | None = None) -> None:
    """Change the data of the work in hand. That of a shipped case becomes a case of one's own."""
    session = state()
    origin, entry = session.keeper.shipped, session.keeper.entry
    settings = _settings_for(case, settings, edited=not session.link_problem)
    only_on_it = all(plan.case == case for plan in session.kept_plans.values())
    if session.link_problem or (origin and case != session.case):
        _move(case, settings, session.kept_plans)
        session.origin = None if session.keeper.shipped else origin
    elif only_on_it and session.origin == link.case_key(case):
        # The edits of a shipped case are undone, so the copy that they made holds nothing.
        copy, plans = session.keeper, session.kept_plans.values()
        _move(case, settings, session.kept_plans)
        if all(name_of(session.kept_plans, case, plan.settings) for plan in plans):
            session.parked.pop(copy, None)
            with suppress(StoreError):
                if entry and not session.unsaved:
                    session.shelf.delete(entry.id, entry.revision)
    else:
        with session.lock:
            session.case, session.settings = case, settings
    save()


def change_to(case: Case, settings: Settings | None = None) -> None:
    """Go on with another case, and leave the one in use in the list.

    The kept plans come along if it is about the same areas, so that they can be compared.
    """
    session = state()
    if case == session.case and not session.link_problem:
        set_case(case, settings)
        return
    plans = session.kept_plans if _same_region(session.case, case) else {}
    _move(case, _settings_for(case, settings), plans)
    save()


def save() -> None:
    """Save now, and have the address name what was saved."""
    session = state()
    before = (session.keeper.problem, session.case, list(session.notes))
    session.save()
    show_address()
    # A fragment draws neither the sidebar nor the notices, so they would go on saying "Saved".
    context = get_script_run_ctx()
    in_fragment = context and context.fragment_ids_this_run
    if in_fragment and before != (session.keeper.problem, session.case, session.notes):
        st.rerun()


def show_address() -> None:
    if (wanted := query()) != _address():
        st.query_params.from_dict(wanted)


def link_awaits(case: Case) -> bool:
    """Whether this is the data that the link which opened this browser was made with."""
    return state().awaited == link.case_key(case)


def unsaved_case() -> bool:
    """Whether leaving the current case would lose it: it is neither shipped nor in a saved plan."""
    session = state()
    held = any(plan.case == session.case for plan in session.kept_plans.values())
    return not held and link.case_key(session.case) not in SHIPPED


def query() -> dict[str, list[str]]:
    """What the URL should carry."""
    own = {name: values for name, values in state().query().items() if name != PARAMETER}
    return own | language_query()


def on_phone() -> bool:
    return "Mobi" in st.context.headers.get("User-Agent", "")


def _todays_stock(case: Case, settings: Settings) -> Evaluation:
    # Ruling a site out of the plan does not empty it today.
    return evaluate(case, settings.replace(open_sites=(), closed_sites=()))


def _address() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _move(case: Case, settings: Settings, plans: dict[str, Plan]) -> None:
    session = state()
    if (key := link.case_key(case)) not in SHIPPED:
        session.begin(Project(case, settings, None, plans))
        return
    keeper, work = session.on_shipped(key)
    kept = work.kept_plans
    for name, plan in plans.items():
        if name_of(kept, plan.case, plan.settings) is None:
            with suppress(InputError):  # with no room here, it stays where it was kept
                kept = with_plan(kept, suggested_name(kept, plan) if name in kept else name, plan)
    if keeper.entry and settings != work.settings:
        keeper.other_settings = work.settings
    session.take_up(keeper, replace(work, settings=settings, kept_plans=kept))


def _settings_for(case: Case, given: Settings | None, edited: bool = False) -> Settings:
    session = state()
    if given is None and link_awaits(case):
        given = session.settings
    return case.settings(given or _carried_over(session.settings, session.case, case, edited))


def _same_region(old: Case, new: Case) -> bool:
    areas = new.network.areas.names
    return 2 * len(set(old.network.areas.names) & set(areas)) >= len(areas)


def _carried_over(settings: Settings, old: Case, new: Case, edited: bool) -> Settings:
    network = new.network
    sites = set(network.sites.names)
    same_units = (old.info.money_unit, old.info.unit) == (new.info.money_unit, new.info.unit)
    same_kind = (old.scenarios is None) == (new.scenarios is None)
    alike = _same_region(old, new) and same_units and old.info.start == new.info.start
    if same_kind and (edited or alike):
        return settings.replace(
            open_sites=[name for name in settings.open_sites if name in sites],
            closed_sites=[name for name in settings.closed_sites if name in sites],
            self_sufficient=[name for name in settings.self_sufficient if name in network.regions],
        )
    # The default θ suits only demand as steady as the paper's.
    return Settings() if link.case_key(new) == SHIPPED[0] else first_settings(new)
