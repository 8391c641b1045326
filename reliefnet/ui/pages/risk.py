"""The Risk page: how the current plan fails, and what guarding against that costs."""

import math
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.analysis.budget.first_plan import SAFE_CHANCE
from reliefnet.analysis.risk import weak_points
from reliefnet.analysis.risk.stress import StressResult, WhatIf, stress
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ImpossibleError
from reliefnet.i18n.wording import estimate, local, number, percent, prose
from reliefnet.messages import Late, Risk, tr
from reliefnet.ui import session
from reliefnet.ui.shell import explained
from reliefnet.ui.tasks import waited_for
from reliefnet.ui.widgets.controls import choose, control, unfolded
from reliefnet.ui.widgets.figures import bullets, figure, figure_row, headline, show_table
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.shortage import shortage_chart
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.maps.scenes.storm import what_if_scene
from reliefnet.views.text import risks
from reliefnet.views.text.cards import chance_label, how_often_short
from reliefnet.views.text.caveats import ranked_caveats
from reliefnet.views.text.figures import figure_label, figure_meaning
from reliefnet.views.text.risks import separable_regions

_MOST_PILLS = 6
# The hours by which the need met is shown, where the goal is a short wait. The last is the horizon.
_MARKS = (6.0, 24.0, math.inf)
_PERSIST: dict[str, Any] = {"persist_state": "session"}


def risk_page() -> None:
    try:
        plan = session.current_plan()
    except ImpossibleError:
        # The protection may be what is impossible, so it must be possible to switch it off.
        if session.current_settings().protected:
            protection_controls(WhatIf())
        raise
    top = st.container(gap="xsmall")
    choices, picture = st.columns([1, 3.2])
    with choices:
        what_if = what_if_controls(plan)
    before = stress(plan)
    after = before if what_if == WhatIf() else stress(plan, what_if)
    with top:
        with st.container(key="answer"):
            answer = st.empty()
        with answer:
            headline(
                risks.risk_sentence(after) if after is before else risks.stress_sentence(after)
            )
        _figures(plan, before, after)
        if plan.unreached and plan.problem.demand.left_out:
            st.warning(escape(tr(Risk.LEFT_OUT, areas=plan.unreached)))
        elif notes := ranked_caveats(plan):
            st.caption(escape(notes[0].parts()[0]), help=bullets(notes[1:]) or None)
    with picture:
        show_map(what_if_scene(after))
    with choices:
        protection_controls(what_if)
    if after is before:  # this takes a simulation for each site, so the map comes first
        with answer:
            headline(risks.weakest_site_sentence(plan))
    if plan.settings.protected:
        with top, explained():
            note = tr("Working out what the protection costs…")
            premium = waited_for(partial(weak_points.premium, plan), note)
            st.success(escape(risks.premium_sentence(premium)))
    if box := unfolded(tr("Who runs short, and by how much"), "shortage"):
        with box:
            _shortage(plan, before, after)
    if box := unfolded(tr("Weak points of the plan as it stands"), "weak_points"):
        with box:
            _weak_points(plan)


def _figures(plan: Plan, before: StressResult, after: StressResult) -> None:
    with figure_row():
        (_waits if weak_points.is_timed(plan) else _shares)(plan, before, after)
        if after.late_share >= risks.NOTABLE:
            limits = {"radius": plan.settings.radius, "horizon": plan.settings.horizon_hours}
            note = tr("of need, from beyond {radius}", **limits)
            figure(tr("Late help"), percent(after.late_share), note, tr(Late.MEANING, **limits))


def _waits(plan: Plan, before: StressResult, after: StressResult) -> None:
    for hours in dict.fromkeys([min(mark, plan.wait.horizon) for mark in _MARKS]):
        was = tr("was {share:percent}", share=before.wait.share_by(hours))
        label = tr("Need met within {hours:g} h", hours=hours)
        figure(label, percent(after.wait.share_by(hours)), "" if after is before else was)
    was, now = (tr("{hours} h", hours=number(estimate(o.wait.mean_hours))) for o in (before, after))
    note = "" if after is before else tr("was {time}", time=was)
    figure(figure_label("mean_wait_hours"), now, note, figure_meaning("mean_wait_hours"))


def _shares(plan: Plan, before: StressResult, after: StressResult) -> None:
    for name, label in {"served_share": tr("Need met"), "chance": chance_label()}.items():
        if after is not before:
            note = tr("was {share:percent}", share=getattr(before, name))
        elif plan.score.exhaustive:
            note = tr("in the design scenarios")
        else:
            note = how_often_short(before.chance) if name == "chance" else tr("of all need")
        figure(label, percent(getattr(after, name)), note, figure_meaning(name))
    info = plan.case.info
    rare = tr("One disaster in a hundred leaves at least this much need unmet.")
    for label, amount, meaning in (
        (tr("Mean shortage"), after.score.mean_shortage, tr("Averaged over all disasters.")),
        (tr("1-in-100 shortage"), after.shortage_quantile(risks.BAD_LUCK), rare),
    ):
        figure(label, info.quantity(estimate(amount)), risks.people(info, amount), meaning)


def _shortage(plan: Plan, before: StressResult, after: StressResult) -> None:
    info = plan.case.info
    st.markdown(escape(risks.worst_served_sentence(after)))
    if after.chance == 1:
        return
    outcomes = {tr("As planned"): before, **({} if after is before else {tr("What if"): after})}
    st.plotly_chart(shortage_chart(outcomes, info), config=CHART_CONFIG)
    shared = tr("Scarce stock is shared so that the worst-served area gets as much as it can.")
    st.caption(prose([tr(Late.NOT_COUNTED, radius=plan.settings.radius), shared]))
    titles = {"regions": tr("By region")} if len(after.regions) else {}
    titles["areas"] = tr("By area")
    labels = {
        "served_share": tr("Share of need met"),
        "short_chance": tr("How often short"),
        "planned_fill_rate": tr("Fill rate as planned"),
    }
    for tab, kind in zip(st.tabs(list(titles.values())), titles, strict=True):
        table: pd.DataFrame = getattr(after, kind)
        if after is not before:
            table = table.assign(planned_fill_rate=getattr(before, kind)["fill_rate"])
        with tab:
            show_table(table.sort_values(["served_share", "name"]), info, **labels)


def _weak_points(plan: Plan) -> None:
    info = plan.case.info
    more = escape(tr("The next {amount}", amount=info.quantity(weak_points.EXTRA)))
    titles = [tr("Losing one site"), tr("Bottlenecks"), more]
    losses, bottleneck, extra = st.tabs(titles, key="weak_point", on_change="rerun")
    if losses.open:
        with losses:
            st.caption(tr("The open sites, from the most harmful loss down."))
            labels = {
                "name": tr("Site lost"),
                "chance": tr("Chance after"),
                "fill_rate": tr("Fill rate after"),
                "served_share": tr("Need met after"),
                "stranded": tr("Left with no site"),
                "mean_wait_hours": tr("Mean wait after (h)"),
            }
            show_table(_for_goal(weak_points.site_losses(plan), plan), info, **labels)
    elif plan.chance == 1 and (bottleneck.open or not weak_points.is_timed(plan)):
        nothing = tr(Risk.NOTHING_TO_SHOW, basis=plan.score.basis)
        (bottleneck if bottleneck.open else extra).caption(nothing)
    elif bottleneck.open:
        with bottleneck:
            st.caption(
                tr("Groups of areas that together need more than the sites in their reach hold.")
            )
            show_table(weak_points.tightest_groups(plan), info, frequency=tr("How often"))
    else:
        with extra:
            st.caption(tr("Open sites that have room, from the most helpful down."))
            labels = {"name": tr("Site"), "chance": tr("Chance after")}
            labels["hours_saved"] = tr("Hours of waiting that each saves")
            show_table(_for_goal(weak_points.best_additions(plan), plan), info, **labels)


def _for_goal(table: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """Without the figures that a plan for a short wait does not aim at."""
    aside = ["chance", "fill_rate"] if weak_points.is_timed(plan) else []
    return table.drop(columns=aside, errors="ignore")


def what_if_controls(plan: Plan) -> WhatIf:
    regions, sites = separable_regions(plan.case.network), list(plan.facilities["name"])
    for key, allowed in (("cut_off", regions), ("lost_sites", sites)):
        st.session_state[key] = [name for name in st.session_state.get(key, []) if name in allowed]
    with st.container():
        label, cut_off = tr("What if a region is cut off?"), list[str]()
        meaning = tr("Nothing can enter or leave it. You can then plan for it to hold out.")
        ask = partial(choose, key="cut_off", help=meaning)
        if len(regions) > _MOST_PILLS:
            cut_off = ask(st.multiselect, label, _named(regions), placeholder=tr("Choose regions"))
        elif regions:
            labels = {name: escape(local(name)) for name in regions}
            cut_off = ask(st.pills, label, labels, selection_mode="multi")
        label = tr("What if sites are lost?")
        look = {"help": tr("Their stock is lost too."), "placeholder": tr("Choose sites")}
        lost = choose(st.multiselect, label, _named(sites), "lost_sites", **look)
        with st.popover(tr("Forecast, roads, failures"), width="stretch"):
            more = _percent(
                tr("Demand above the forecast"), "more_demand", 200, tr("Every draw grows by this.")
            )
            look["help"] = tr("The region whose demand is higher.")
            look["placeholder"] = tr("Everywhere")
            anywhere = _named(plan.case.network.regions)
            where = choose(st.selectbox, tr("Where"), anywhere, "more_where", index=None, **look)
            slower = _percent(
                tr("Roads slower by"), "slower", 90, tr("Boats and aircraft keep their speed.")
            )
            failure = _percent(
                tr("Each site's risk of loss"), "failure", 50, tr("Sites fail independently.")
            )
    return WhatIf(
        demand_factor=1 + more,
        demand_region=where if more else None,
        lost_sites=tuple(lost),
        failure_probability=failure,
        cut_off=tuple(cut_off),
        road_speed=1 - slower,
    )


def protection_controls(what_if: WhatIf) -> None:
    settings = session.current_settings()
    pooled: dict[str, Any] = {"approach": "pooled", "target": settings.target or SAFE_CHANCE}
    meaning = tr(Risk.PROTECT_POOLED, percent=100 * pooled["target"])
    if APPROACHES[settings.approach].by_share:
        pooled, meaning = {}, tr(Risk.PROTECT)
    st.markdown(f"**{tr('Plan against it')}**")
    for region in dict.fromkeys([*settings.self_sufficient, *what_if.cut_off]):
        control(
            st.toggle,
            escape(tr("Hold out with {region} cut off", region=region)),
            f"hold_out_{region}",
            region in settings.self_sufficient,
            partial(_hold_out, settings.self_sufficient, region, pooled),
            help=meaning,
            wrap=True,
        )
    control(
        st.toggle,
        tr("Survive the loss of any one site"),
        "survive",
        bool(settings.survive),
        lambda on: {**pooled, "survive": 1} if on else {"survive": 0},
        help=meaning,
        wrap=True,
    )


def _hold_out(
    now: tuple[str, ...], region: str, pooled: dict[str, Any], on: bool
) -> dict[str, Any]:
    others = [name for name in now if name != region]
    return {**pooled, "self_sufficient": [*others, region]} if on else {"self_sufficient": others}


def _named(names: list[str]) -> dict[str, str]:
    return {name: local(name) for name in names}


def _percent(label: str, key: str, most: int, meaning: str) -> float:
    return st.slider(label, 0, most, 0, format="%d%%", key=key, help=meaning, **_PERSIST) / 100
