"""The Radius page: plans for a grid of rescue radii and budgets."""

import itertools
from functools import partial

import streamlit as st

from reliefnet.analysis.budget import radius as grid
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.messages import Curve, tr
from reliefnet.ui import session
from reliefnet.ui.tasks import fill_in, waited_for
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline, meanings
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.radius import curves_of, heat_map, radius_curves
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.plan import curve_table
from reliefnet.views.text.curves import limit_sentence, radius_sentence, short_radius_sentence
from reliefnet.views.text.figures import figure_label

# Radii and budgets. A pooled plan takes far longer, and so does one that is cross-validated.
_GRID, _SMALL_GRID = (8, 5), (5, 3)
_SECONDS_BETWEEN_DRAWINGS = 1.0


def radius_page() -> None:
    case, settings = session.current_case(), session.current_settings()
    limit = grid.reach_limit(case, settings)
    money = _money(limit)
    approach = APPROACHES[settings.approach]
    small = approach.pools or case.scenarios is not None or session.on_phone()
    n_radii, n_budgets = _SMALL_GRID if small else _GRID
    radii = grid.radii_around(case, settings, n_radii)
    budgets = grid.budgets_around(case, settings, money, n_budgets)

    answer = st.empty()
    st.markdown(escape(limit_sentence(settings, limit)))
    here = settings.replace(budget=money)
    left, right = st.columns(2, gap="medium")
    left.markdown(f"**{escape(tr('At {money}', money=case.info.money(money)))}**")
    prefix = "" if case.scenarios is None else "cross_validated_"
    chance = figure_label(prefix + grid.measure_of(settings))
    right.markdown(f"**{tr('{figure}, by budget and radius', figure=chance)}**")
    curves, squares, progress = left.empty(), right.empty(), st.empty()
    keys = itertools.count()

    def draw(cells: list[grid.Cell]) -> None:
        row, key = cells[: len(radii)], next(keys)
        if len(row) == len(radii):
            with answer:
                headline(radius_sentence(row, case.info))
        figure = heat_map(cells, budgets, radii, case.info, bool(limit.areas), here)
        lines = radius_curves(row, radii, limit, settings)
        curves.plotly_chart(lines, key=f"c{key}", config=CHART_CONFIG)
        squares.plotly_chart(figure, key=f"h{key}", config=CHART_CONFIG)

    # The money's own row comes first, since the curves and the answer need only that.
    questions = [
        grid.with_radius(settings, radius).replace(budget=budget)
        for budget in sorted(budgets, key=lambda budget: abs(budget - money))
        for radius in radii
    ]
    with answer:
        headline(tr("Designing a plan for each radius…"))
    solving = grid.sweep(case, questions)
    draw(cells := fill_in(solving, len(questions), progress, draw, _SECONDS_BETWEEN_DRAWINGS))
    _notes(cells)


def _money(limit: grid.Limit) -> float:
    """The current plan's budget. The page is most needed when the radius allows no plan."""
    settings = session.current_settings()
    if too_short := grid.radius_of(settings) < limit.length:
        st.warning(short_radius_sentence(settings, limit))
    if settings.budget is not None:
        return settings.budget
    if not too_short:
        return session.current_plan().budget
    wider = grid.with_radius(settings, limit.least_radius)
    least = partial(plan_for, session.current_case(), wider)
    return waited_for(least, tr("Designing the plan…")).budget


def _notes(cells: list[grid.Cell]) -> None:
    plans = [cell.plan for cell in cells if cell.plan]
    st.caption(tr(Curve.RADIUS_HOW_TO_READ), help=meanings(curves_of(plans)) or None)
    if not plans:
        st.error(escape(cells[0].obstacle))
        return
    caveats((warning for plan in plans for warning in plan.general_warnings), plans[0].defaults)
    table, field = curve_table(plans), grid.radius_field(plans[0].settings)
    table.insert(0, field, [grid.radius_of(plan.settings) for plan in plans])
    table = table.sort_values(["budget", field])
    meaning = tr("Every plan on this page, with its figures.")
    download_table("radius.csv", table, session.current_settings(), help=meaning)
