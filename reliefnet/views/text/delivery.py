"""Sentences on a plan's deliveries: people served, mean trip and worst-served places."""

from reliefnet.analysis.risk.stress import stress
from reliefnet.design.delivery import Delivered
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import prose
from reliefnet.messages import Delivery, tr

_MOST_NAMED = 3
# A place is named if it gets less than this share of what the plan meets overall.
_WORSE = 0.98


def trip(km: float | None, hours: float | None) -> str:
    """A mean distance, with its time if there is a speed."""
    if km is None:
        return tr("nothing is delivered")
    if hours:
        return tr("{km:,.0f} km ({hours:.1f} h)", km=km, hours=hours)
    return tr("{km:,.0f} km", km=km)


def delivery_sentence(stock: Delivered) -> str:
    if stock.mean_km is None:
        return tr(Delivery.NOTHING)
    distance = trip(stock.mean_km, stock.mean_hours)
    return tr(Delivery.SERVES, served=stock.whom, share=stock.served_share, trip=distance)


def worst_served_sentences(plan: Plan) -> str:
    """The areas and regions that get least of their need; empty if all get much the same.

    A plan that delivers the most can do so by leaving remote people out.
    """
    if plan.served_share == 1:
        return ""
    outcome, said = stress(plan), []
    for table, never, worst in (
        (outcome.areas, Delivery.NEVER_AREAS, Delivery.WORST_AREAS),
        (outcome.regions, Delivery.NEVER_REGIONS, Delivery.WORST_REGIONS),
    ):
        rows = table[table["served_share"] < _WORSE * plan.served_share]
        rows = rows.sort_values(
            ["served_share", "mean_shortage", "name"], ascending=[True, False, True]
        )
        if len(names := rows.loc[rows["served_share"] == 0, "name"]):
            said.append(tr(never, names=list(names)))
        if len(rest := rows[rows["served_share"] > 0][:_MOST_NAMED]):
            rows = rest.itertuples()
            named = [tr("{row.name} ({row.served_share:percent0})", row=row) for row in rows]
            said.append(tr(worst, names=named))
    return prose(said)
