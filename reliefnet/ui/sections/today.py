"""Today's stock beside the plan, and the steps from one to the other."""

import pandas as pd
import streamlit as st

from reliefnet.analysis.today import evaluate, setbacks, steps
from reliefnet.design.plan import Plan
from reliefnet.ui import session
from reliefnet.ui.widgets.downloads import download_table
from reliefnet.ui.widgets.figures import caveats
from reliefnet.ui.widgets.tables import show_table
from reliefnet.ui.widgets.text import escape


def today_section(plan: Plan | None) -> None:
    case = session.current_case()
    if case.network.stock_today is None:
        return
    # Ruling a site out of the plan does not empty it today.
    today = evaluate(case, session.current_settings().replace(open_sites=(), closed_sites=()))
    st.subheader("Today's stock", anchor=False)
    st.markdown(escape(today.summary()))
    caveats(warning for warning in today.warnings if plan is None or warning not in plan.warnings)
    if plan is None:
        return
    rows = [
        (name, int((one.stock > 0).sum()), one.stock.sum(), one.cost, one.chance, one.fill_rate)
        for name, one in (("Today", today), ("This plan", plan))
    ]
    table = pd.DataFrame(
        rows, columns=["name", "stocked_sites", "stock", "cost", "chance", "fill_rate"]
    )
    if plan.cross_validated_chance is not None:
        # Today's stock was not fitted to the scenarios, so its own chance is the one to compare.
        table.insert(5, "cross_validated_chance", [today.chance, plan.cross_validated_chance])
    show_table(table, case.info, name=" ", cross_validated_chance="Chance on unseen scenarios")
    st.button(
        "Find the best plan for today's money",
        on_click=session.update_settings,
        kwargs={"approach": "pooled", "budget": today.cost},
    )
    caveats(setbacks(today, plan))
    changes = steps(today, plan)
    with st.expander("What to open, close, buy and move", expanded=True):
        show_table(changes, case.info, source="Moved from")
        st.caption("Spare stock is moved before any is bought. The cost of moving is not counted.")
        download_table("steps.csv", changes, plan.settings)
