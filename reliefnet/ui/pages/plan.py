"""The Plan page: the recommended warehouses and stock, as a headline, a map and tables."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from reliefnet.analysis.budget.advice import Advice, advise, needs_solving
from reliefnet.analysis.budget.curves import budget_range
from reliefnet.analysis.budget.first_plan import SAFE_CHANCE, USUALLY, better_settings
from reliefnet.cache.plans import plan_for
from reliefnet.design.plan import Plan
from reliefnet.files.formats.archives import zipped
from reliefnet.files.load import SHIPPED
from reliefnet.i18n.wording import labelled, local
from reliefnet.messages import Cyclones, Message, Remark, tr, trn
from reliefnet.settings import Settings
from reliefnet.ui import link, session
from reliefnet.ui.navigation import link_to
from reliefnet.ui.sections.kept_plans import keep_plan_control
from reliefnet.ui.sections.plan_map import plan_map, prepare_map
from reliefnet.ui.sections.scale import scale_button
from reliefnet.ui.shell import explained
from reliefnet.ui.streamlit_internals import preload_charts
from reliefnet.ui.tasks import deferred, review_later
from reliefnet.ui.widgets.controls import apply_button, setting, unfolded
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import (
    arrival_curve,
    bold_label,
    caveats,
    figure_row,
    headline,
    key_figures,
    show_table,
)
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.scenes.picking import area_state
from reliefnet.views.tables.csv_files import plan_csvs
from reliefnet.views.tables.inventory import step_labels
from reliefnet.views.tables.plan import areas_table, facilities_table, shopping_list, table_title
from reliefnet.views.text.advice import better_plan_sentence, cover_sentence
from reliefnet.views.text.caveats import narrow_spread, ranked_caveats
from reliefnet.views.text.delivery import worst_areas_sentence
from reliefnet.views.text.plan import bound_sentence, figure_lines, other_figures
from reliefnet.views.text.risks import largest_site_sentence
from reliefnet.views.text.settings import conditions_phrase

_ROUGH_FORECAST = 0.3
_TABLES = {
    "facilities": facilities_table,
    "assignments": lambda plan: plan.timed_links,
    "areas": areas_table,
    "shopping_list": shopping_list,
}


def plan_page() -> None:
    plan = None
    st.session_state.pop("presented", None)  # presenting from here starts with this plan
    with st.container(gap="xsmall"), explained():
        plan = session.current_plan()
        _answer(plan)
    with st.container():
        unmapped = not session.current_case().network.has_map
        title = tr("Tables and CSV files: stock by site, links, areas, costs")
        if plan is not None and (tables := unfolded(title, "tables", unmapped)):
            with tables:
                _tabs(plan)
    _fixed_sites()
    preload_charts()


def prepare_first_plan() -> None:
    """Fill the caches with what the page shows when it is first opened."""
    case = link.shipped_case(SHIPPED[0])
    prepare_map(plan_for(case, Settings()))
    budget_range(case, Settings())


def _answer(plan: Plan) -> None:
    with st.container(key="answer"):
        headline(str(plan.answer()))
    with figure_row():
        key_figures(plan)
        _other_figures(plan)
    rest = _first_caveat(plan, ranked_caveats(plan))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="advice"):
        # A sentence wraps beside its button, not above it, or its arrival would move the map.
        line = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False)
        area = _area_control(plan)
        with line:
            said = _advice_line(plan, area)
    plan_map(plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        keep_plan_control(plan)
        if session.state().kept_plans:
            link_to("Compare", tr("Compare with kept plans"), ":material/compare_arrows:")
        link_to("Present", tr("Present"), ":material/fullscreen:")
        if link.is_papers(plan.case):
            link_to("Forecast", tr("Rammasun, 72 hours out"), ":material/cyclone:", rehearse="1")
    curve, remarks = st.columns(2, gap="medium", vertical_alignment="center")
    with curve:
        arrival_curve(plan)
    with remarks:
        said += [worst_areas_sentence(plan), bound_sentence(plan)]
        st.markdown("\n\n".join(escape(text) for text in said if text))
        review_later(plan)
    with st.container():
        caveats(rest, plan.defaults)
        if any(map(_is_about_scale, rest)):
            scale_button(plan.case)


def _other_figures(plan: Plan) -> None:
    with st.popover(tr("More figures"), type="tertiary"):
        lines = [
            f"**{escape(labelled(label, value))}**  \n{escape(meaning)}"
            for label, value, meaning in other_figures(plan)
        ]
        if plan.area_level is None:
            lines.append(tr(Remark.NO_PROMISES))
        st.markdown("\n\n".join(lines), width=460)


def _fixed_sites() -> None:
    settings, network = session.current_settings(), session.current_case().network
    if not (lists := unfolded(tr("Keep sites open, or rule them out"), "fixed_sites")):
        return
    with lists:
        for label, name, other in (
            (tr("Must be open"), "open_sites", settings.closed_sites),
            (tr("Never use"), "closed_sites", settings.open_sites),
        ):
            names = dict.fromkeys([*network.sites.names, *getattr(settings, name)])
            setting(
                st.multiselect,
                label,
                name,
                options=[n for n in names if n not in other],
                format_func=local,
                placeholder=tr("Choose options"),
            )
        for status, sentence in (("open", Remark.MARKED_OPEN), ("closed", Remark.MARKED_CLOSED)):
            if marked := list(network.sites.names[network.status == status]):
                st.caption(escape(tr(sentence, sites=marked)))


def _first_caveat(plan: Plan, caveats: Sequence[Message]) -> Sequence[Message]:
    """Show the gravest, and return the rest. The line is there even without any: see style.css."""
    first, cure = _first(plan, caveats)
    rest = [caveat for caveat in caveats if caveat != first]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="caveat"):
        if first is None:
            tested = tr("Tested on {conditions}.", conditions=plan.score.basis)
            st.caption(escape(tested), help=escape(conditions_phrase(plan)))
        else:
            more = trn("{n} more note below.", "{n} more notes below.", n=len(rest))
            said = first.parts()[0] if _is_about_scale(first) else first  # its cure is the button
            st.warning(escape(said) + (f" *{more}*" if rest else ""))
        if cure:
            apply_button(*cure, type="primary")
        elif first and _is_about_scale(first):
            scale_button(plan.case)
    return rest


def _is_about_scale(caveat: Message) -> bool:
    return caveat.code in (Cyclones.MODELLED.code, Cyclones.ANCHORED.code)


def _first(
    plan: Plan, caveats: Sequence[Message]
) -> tuple[Message | None, tuple[str, dict[str, Any]] | None]:
    """The caveat, and a button's label and changes to the settings."""
    doubt = next(iter(plan.case.doubts), None)
    if plan.score.exhaustive and (better := better_settings(plan)):
        return doubt or Remark.UNSUITED(), (tr("Help soonest"), better.model_dump())
    if plan.chance < USUALLY and not plan.by_share and plan.settings.target is None:
        label = tr("Find what {chance:.0%} costs", chance=SAFE_CHANCE)
        return next(iter(caveats), Remark.USUALLY_SHORT()), (label, {"target": SAFE_CHANCE})
    if caveats and caveats[0] == narrow_spread(plan):
        label = tr("Try a {cv:.0%} spread", cv=_ROUGH_FORECAST)
        return caveats[0], (label, {"cv": _ROUGH_FORECAST})
    return next(iter(caveats), None), None


def _area_control(plan: Plan) -> int | None:
    names = list(plan.case.network.areas.names)
    label = tr("How fast does help reach…")
    look: dict[str, Any] = {"placeholder": label, "label_visibility": "collapsed", "width": 225}
    name = st.selectbox(label, names, None, format_func=local, key="area", **look)
    return names.index(name) if name in names else None


def _advice_line(plan: Plan, area: int | None) -> list[str]:
    """Show how the chosen area fares, or else the most useful advice, and return the rest."""
    if area is not None:
        st.markdown(escape(area_state(plan, area)), width="content")
        return []
    advice: Advice | None = Advice()
    if needs_solving(plan):
        note = tr("Looking for a better plan…")
        advice = deferred("advice_task", plan, partial(advise, plan), note)
    if advice is None:
        return []
    site, cover = largest_site_sentence(plan), cover_sentence(plan, advice)
    if better := advice.sooner or advice.safer:
        st.markdown(escape(better_plan_sentence(plan, advice)), width="content")
        apply_button(tr("Show that plan"), better.settings.model_dump(), key="take_advice")
        return [cover, site]
    if site or needs_solving(plan):  # even blank, so that the map stays put
        st.markdown(escape(site or cover), width="content")
    if site:
        link_to("Risk", tr("See the risks"))
    return [cover] if site else []


def _tabs(plan: Plan) -> None:
    info = plan.case.info
    names = [name for name in _TABLES if name != "shopping_list" or plan.case.contents]
    labels = {"served_share": tr("Share of need met"), "km": tr("Distance (km)")}
    labels["sd"] = tr("Spread ({unit})", unit=info.unit)
    # Only the open tab is computed.
    titles = [*map(table_title, names), tr("Costs and solver")]
    tabs = st.tabs(titles, key="table", on_change="rerun")
    for tab, name in zip(tabs, [*names, "summary"], strict=True):
        if not tab.open:
            continue
        with tab:
            if name == "summary":
                lines = figure_lines(plan).items()
                items = (f"- {bold_label(label, escape(text))}" for label, text in lines)
                st.markdown("\n".join(items))
            else:
                headings = step_labels(info) if name == "shopping_list" else labels
                show_table(_TABLES[name](plan), info, **headings)
            with st.container(horizontal=True):
                offer = partial(download, icon=":material/download:")
                offer(f"{name}.csv", partial(_csv, plan, f"{name}.csv"))
                offer("reliefnet_plan.zip", lambda: zipped(plan_csvs(plan)), tr("All tables (zip)"))


def _csv(plan: Plan, file: str) -> bytes:
    return plan_csvs(plan)[file]
