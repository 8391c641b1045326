"""The four key-figure cards of a plan: whom it helps, how safely or how soon, and its cost."""

from typing import NamedTuple

from reliefnet.case.network import USUAL_SPEED_KMH
from reliefnet.design.headline import arrival_hours, duration
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import (
    aside,
    clauses,
    estimate,
    large,
    number,
    percent,
    prose,
    two_digits,
    whole,
)
from reliefnet.messages import Meaning, Past, tr
from reliefnet.views.text.delivery import assumed_speed
from reliefnet.views.text.figures import (
    chance_after_loss,
    is_timed,
    known,
    likely_range,
)

# From this chance up, a risk reads better as one in so many than as so many in ten.
_RARELY_SHORT = 0.9


class Card(NamedTuple):
    label: str
    value: str
    note: str
    meaning: str


def key_cards(plan: Plan) -> list[Card]:
    if is_timed(plan):
        return [_reached(plan), _reached_share(plan), _early(plan), _cost(plan)]
    return [_served(plan), _chance(plan), _delivery(plan), _cost(plan)]


def chance_label() -> str:
    return tr("Chance nobody runs short")


def how_often_short(chance: float) -> str:
    """The risk as a natural frequency."""
    if chance >= 1:
        return tr("no shortage in any test")
    if chance >= _RARELY_SHORT:
        return tr("someone is short about 1 time in {n:,.0f}", n=two_digits(1 / (1 - chance)))
    if (tenths := round(10 * (1 - chance))) == 10:
        return tr("someone is nearly always short") if chance else tr("someone is always short")
    if tenths == 1:
        return tr("someone is short about 1 time in {n:,.0f}", n=1 / (1 - chance))
    return tr("someone is short about {n} times in 10", n=tenths)


def _served(plan: Plan) -> Card:
    info, share, meaning = plan.case.info, plan.served_share, tr(Meaning.SERVED)
    label = tr("Delivered in a disaster ({unit})", unit=info.unit)
    served = number(estimate(plan.served))
    if people := info.people_per_unit:
        label, served = tr("People served in a disaster"), large(two_digits(plan.served * people))
    if plan.protected_served_share is not None:
        note = clauses([tr("{share:percent} of the need", share=share), chance_after_loss(plan)])
    elif plan.by_share and info.storms and (likely := likely_range(plan)):
        note = aside(tr("{share:percent} of the need", share=share), likely)
        meaning = _with_range(meaning)
    elif (unseen := known(plan, "cross_validated_served_share")) is not None:
        shares = {"share": share, "unseen": unseen}
        note = tr("{share:percent} of need; {unseen:percent} in unseen disasters", **shares)
    elif plan.score.exhaustive:
        note = tr("{share:percent} of need in the design scenarios", share=share)
    else:
        note = tr("{share:percent} of the need", share=share)
    return Card(label, served, note, meaning)


def _reached(plan: Plan) -> Card:
    info, need, time = plan.case.info, plan.wait.need, duration(hours := arrival_hours(plan))
    label = tr("Delivered within {time} ({unit})", time=time, unit=info.unit)
    if info.people_per_unit:
        label, need = tr("People reached in {time}", time=time), need * info.people_per_unit
    note = tr("of {need:large} in an average disaster", need=estimate(need))
    reached = large(two_digits(need * plan.wait.share_by(hours)))
    return Card(label, reached, note, tr(Meaning.REACHED))


def _reached_share(plan: Plan) -> Card:
    note = tr("in the design scenarios") if plan.score.exhaustive else str(plan.score.basis)
    meaning = tr(Meaning.REACHED_SHARE)
    if plan.protected_reached_share is not None:
        note = chance_after_loss(plan)
    elif plan.case.info.storms and (likely := likely_range(plan)):
        note, meaning = likely, _with_range(meaning)
    elif (unseen := known(plan, "cross_validated_reached_share")) is not None:
        note = tr("{chance:percent} in unseen disasters", chance=unseen)
    label = tr("Need met within {time}", time=duration(plan.problem.horizon))
    return Card(label, percent(plan.reached_share), note, meaning)


def _with_range(meaning: str) -> str:
    return prose([meaning, tr(Past.RANGE_MEANING), tr(Past.FITTED)])


def _early(plan: Plan) -> Card:
    first, *later = plan.reached
    note = clauses(tr("{share:percent} in {hours:g} h", **mark) for mark in later[:2])
    label = tr("Need met within {time}", time=duration(first["hours"]))
    return Card(label, percent(first["share"]), note, tr(Meaning.EARLY))


def _chance(plan: Plan) -> Card:
    if plan.protected_chance is not None and not plan.by_share:
        note = chance_after_loss(plan)
    elif plan.unreached and plan.problem.demand.left_out:
        note = tr("in the areas in reach")
    elif (unseen := known(plan, "cross_validated_chance")) is not None:
        note = tr("{chance:percent} in unseen disasters", chance=unseen)
    elif plan.score.exhaustive:
        note = tr("in the design scenarios")
    else:
        note = how_often_short(plan.chance)
    return Card(chance_label(), percent(plan.chance), note, tr(Meaning.CHANCE))


def _cost(plan: Plan) -> Card:
    info, meaning = plan.case.info, tr(Meaning.COST)
    if plan.case.unpriced:
        note = tr("{unit}; no prices given", unit=info.unit)
        return Card(tr("Stock in the plan"), number(whole(plan.cost)), note, meaning)
    return Card(tr("Cost"), *info.money_figure(plan.cost), meaning)


def _delivery(plan: Plan) -> Card:
    label, meaning = tr("Delivery time"), tr(Meaning.DELIVERY_TIME)
    if (km := plan.mean_km) is None:
        return Card(label, "–", tr("nothing is delivered"), meaning)
    note = tr("mean trip {km:,.0f} km", km=km)
    if speed := assumed_speed(plan):
        note = tr("mean trip {km:,.0f} km, at {speed:g} km/h", km=km, speed=speed)
    hours = km / USUAL_SPEED_KMH if plan.mean_hours is None else plan.mean_hours
    return Card(label, tr("{hours:.1f} h", hours=hours), note, meaning)
