"""The Radius page: how results change with the maximum delivery distance and the budget."""

import itertools
from functools import partial

import streamlit as st

from reliefnet.analysis.budget import radius as grid
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.i18n.wording import prose
from reliefnet.messages import Curve, tr
from reliefnet.ui import session
from reliefnet.ui.tasks import fill_in, waited_for
from reliefnet.ui.widgets.controls import unfolded
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats, headline, meanings
from reliefnet.ui.widgets.text import escape
from reliefnet.views.charts.radius import curves_of, heat_map, radius_curves
from reliefnet.views.charts.style import CHART_CONFIG
from reliefnet.views.tables.plan import curve_table
from reliefnet.views.text import curves as text
from reliefnet.views.text.figures import figure_label

# Radii and budgets. A pooled plan takes far longer, and so does one that is cross-validated.
_GRID, _SMALL_GRID = (8, 5), (5, 3)
_SECONDS_BETWEEN_DRAWINGS = 1.0


def radius_page() -> None:
    case, settings = session.current_case(), session.current_settings()
    limit = grid.reach_limit(case, settings)
    money = _money(limit)
    history = case.scenarios is not None
    small = APPROACHES[settings.approach].pools or history or session.on_phone()
    n_radii, n_budgets = _SMALL_GRID if small else _GRID
    radii = grid.radii_around(case, settings, n_radii)
    with st.container(gap="xsmall"):
        answer, line = st.empty(), st.empty()
    curves, progress = st.empty(), st.empty()
    title = tr("Other budgets, tested on unseen disasters") if history else tr("Other budgets")
    budgets, squares = [money], None
    if more := unfolded(title, "radius_grid"):
        budgets = grid.budgets_around(case, settings, money, n_budgets)
        chance = figure_label("cross_validated_" * history + grid.measure_of(settings))
        more.markdown(f"**{tr('{figure}, by budget and radius', figure=chance)}**")
        squares = more.empty()
    keys = itertools.count()

    def draw(cells: list[grid.Cell]) -> None:
        row, key = cells[: len(radii)], next(keys)
        if len(row) == len(radii):
            with answer:
                headline(text.radius_sentence(row, case, settings))
        lines = radius_curves(row, radii, limit, settings)
        curves.plotly_chart(lines, key=f"c{key}", config=CHART_CONFIG)
        if squares:
            here = settings.replace(budget=money)
            figure = heat_map(cells, budgets, radii, case, bool(limit.areas), here)
            squares.plotly_chart(figure, key=f"h{key}", config=CHART_CONFIG)

    with answer:
        headline(tr("Designing a plan for each radius…"))
    same = tr(Curve.RADIUS_BUDGET, budget=text.budget_text(case, money))
    line.markdown(escape(prose([same, text.limit_sentence(settings, limit)])))
    # The money's own row comes first, since the curves and the answer need only that.
    questions = [
        grid.with_radius(settings, radius).replace(budget=budget)
        for budget in sorted(budgets, key=lambda budget: abs(budget - money))
        for radius in radii
    ]
    solving = grid.sweep(case, questions, validate=bool(more))
    draw(cells := fill_in(solving, len(questions), progress, draw, _SECONDS_BETWEEN_DRAWINGS))
    _notes(cells)


def _money(limit: grid.Limit) -> float:
    """The current plan's budget. The page is most needed when the radius allows no plan."""
    settings = session.current_settings()
    if too_short := grid.radius_of(settings) < limit.length:
        st.warning(text.short_radius_sentence(settings, limit))
    if settings.budget is not None:
        return settings.budget
    if not too_short:
        return session.current_plan().budget
    wider = grid.with_radius(settings, limit.least_radius)
    least = partial(plan_for, session.current_case(), wider)
    return waited_for(least, tr("Designing the plan…")).budget


def _notes(cells: list[grid.Cell]) -> None:
    plans = [cell.plan for cell in cells if cell.plan]
    method = prose([tr(Curve.RADIUS_HOW_TO_READ), meanings(curves_of(plans))])
    fitted = session.current_case().scenarios is not None
    st.caption(tr(Curve.IN_SAMPLE if fitted else Curve.AFRESH), help=method)
    if not plans:
        st.error(escape(cells[0].obstacle))
        return
    caveats((warning for plan in plans for warning in plan.general_warnings), plans[0].defaults)
    table, field = curve_table(plans, wait=False), grid.radius_field(plans[0].settings)
    table.insert(0, field, [grid.radius_of(plan.settings) for plan in plans])
    table = table.sort_values(["budget", field])
    meaning = tr("Every plan on this page, with its figures.")
    download_table("radius.csv", table, session.current_settings(), help=meaning)
