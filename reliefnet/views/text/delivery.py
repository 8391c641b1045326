"""Sentences on a plan's deliveries: people served, how soon, and the worst-served places."""

import numpy as np

from reliefnet.analysis.risk.stress import stress
from reliefnet.case.network import USUAL_SPEED_KMH
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.delivery import Delivered
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, estimate, listing, modelled, percent
from reliefnet.messages import Answer, Delivery, tr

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


def served_amount(info: CaseInfo, units: float) -> str:
    """In people, if the case says how many a unit serves."""
    with modelled(info.modelled):
        if people := info.people_per_unit:
            return tr(Answer.PEOPLE, n=estimate(units * people))
        return info.quantity(estimate(units))


def assumed_speed(stock: Delivered) -> float | None:
    """The speed behind its delivery times, or None if its routes have hours of their own."""
    untimed = np.isnan(stock.case.network.hours[stock.late_usable]).any()
    return (stock.problem.speed_kmh or USUAL_SPEED_KMH) if untimed else None


def shares_by_hour(stock: Delivered, brief: bool = False) -> str:
    """Such as "20% in 6 h, 34% in 12 h and 41% in 24 h". If `brief`, only until it levels off."""
    marks = stock.reached
    if brief:
        shown = [percent(mark["share"]) for mark in marks]
        marks = marks[: shown.index(shown[-1]) + 1]
    shares = listing(tr("{share:percent} in {hours:g} h", **mark) for mark in marks)
    speed = assumed_speed(stock)
    return aside(shares, tr("at {speed:g} km/h", speed=speed)) if speed else shares


def reached_sentence(stock: Delivered) -> str:
    return tr(Delivery.REACHED, shares=shares_by_hour(stock, brief=True))


def worst_areas_sentence(plan: Plan) -> str:
    """The areas that get least of their need; empty if all get much the same.

    Those that are left out altogether are named by the plan's caveats instead.
    """
    if plan.served_share == 1:
        return ""
    areas = stress(plan).areas[~(plan.without_stock & (plan.by_share | plan.problem.out_of_reach))]
    rows = areas[areas["served_share"] < _WORSE * plan.served_share].sort_values(
        ["served_share", "mean_shortage", "name"], ascending=[True, False, True]
    )
    first = rows[:_MOST_NAMED].itertuples()
    names = [tr("{row.name} ({row.served_share:percent0})", row=row) for row in first]
    return tr(Delivery.WORST_AREAS, names=names) if names else ""
