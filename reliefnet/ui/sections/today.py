"""Today's stock beside the plan, and the steps from one to the other."""

import pandas as pd
import streamlit as st

from reliefnet.analysis.steps import setbacks, steps
from reliefnet.design.plan import Plan
from reliefnet.ui import session
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats
from reliefnet.ui.widgets.tables import show_table
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.figures import known


def today_section(plan: Plan | None) -> None:
    case = session.current_case()
    if case.network.stock_today is None:
        return
    today = session.todays_stock()
    st.subheader("Today's stock", anchor=False)
    st.markdown(escape(today.summary()))
    caveats(
        warning for warning in today.warnings if plan is None or warning not in plan.known_warnings
    )
    if plan is None:
        return
    names = ["cost", "served_share", "mean_km", "chance", "fill_rate"]
    table = pd.DataFrame(
        {
            "name": name,
            "stocked_sites": int((one.stock > 0).sum()),
            "stock": one.stock.sum(),
            **{figure: getattr(one, figure) for figure in names},
        }
        for name, one in (("Today", today), ("This plan", plan))
    )
    fair = f"cross_validated_{plan.measure}"
    if (unseen := known(plan, fair)) is not None:
        # Today's stock was not fitted to the scenarios, so its own figure is the one to compare.
        table.insert(
            list(table).index(plan.measure) + 1, fair, [getattr(today, plan.measure), unseen]
        )
    labels = {"served_share": "Need met", "mean_km": "Mean trip (km)", fair: "On unseen scenarios"}
    show_table(table, case.info, name=" ", **labels)
    st.button(
        "Find the best plan for today's money",
        on_click=session.update_settings,
        kwargs={"approach": "served" if today.score.exhaustive else "pooled", "budget": today.cost},
    )
    caveats(setbacks(today, plan))
    if not len(changes := steps(today, plan)):
        return
    with st.expander("What to open, close, buy and move", expanded=True):
        show_table(changes, case.info, source="Moved from")
        st.caption("Spare stock is moved before any is bought. The cost of moving is not counted.")
        download_table("steps.csv", changes, plan.settings)
