"""Write the text of a plan's four key-number cards: people helped, safety or speed, and cost."""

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
    term,
    two_digits,
    whole,
)
from reliefnet.messages import Meaning, Past, Template, tr
from reliefnet.views.text.delivery import assumed_speed
from reliefnet.views.text.figures import chance_after_loss, is_timed, known, likely_range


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
    if (tenths := round(10 * (1 - chance))) == 10:
        return tr("someone is nearly always short") if chance else tr("someone is always short")
    if tenths <= 1:  # so rare a risk reads better as one in so many
        return tr("someone is short about 1 time in {n:,.0f}", n=two_digits(1 / (1 - chance)))
    return tr("someone is short about {n} times in 10", n=tenths)


def _share_card(plan: Plan, name: str, label: str, meaning: Template, plain: str) -> Card:
    """A share, with what most qualifies it: a loss, the luck of the record, or a fairer test."""
    note, said = plain, [meaning]
    if plan.loss and name == plan.measure:
        note = chance_after_loss(plan)
    elif (
        plan.by_share
        and name == plan.measure
        and plan.case.info.modelled
        and (likely := likely_range(plan))
    ):
        note, said = likely, [meaning, Past.RANGE_MEANING, Past.FITTED]
    elif (unseen := known(plan, f"cross_validated_{name}")) is not None:
        note = tr("{chance:percent} in unseen disasters", chance=unseen)
    elif plan.score.exhaustive:
        note = tr("in the design scenarios")
    return Card(label, percent(getattr(plan, name)), note, prose(map(tr, said)))


def _served(plan: Plan) -> Card:
    info = plan.case.info
    label, served = tr("Delivered in a disaster ({unit})", unit=info.unit), plan.served
    if people := info.people_per_unit:
        label, served = tr("People served in a disaster"), two_digits(served * people)
    card = _share_card(plan, "served_share", label, Meaning.SERVED, "")
    share = tr("{share:percent} of the need", share=plan.served_share)
    note = aside(share, card.note) if card.note else share
    return card._replace(value=large(estimate(served)), note=note)


def _reached(plan: Plan) -> Card:
    info, need, time = plan.case.info, plan.wait.need, duration(hours := arrival_hours(plan))
    label = tr("Delivered within {time} ({unit})", time=time, unit=info.unit)
    if info.people_per_unit:
        label, need = tr("People reached in {time}", time=time), need * info.people_per_unit
    note = tr("of {need:large} in an average disaster", need=estimate(need))
    reached = large(estimate(need * plan.wait.share_by(hours)))
    return Card(label, reached, note, tr(Meaning.REACHED))


def _reached_share(plan: Plan) -> Card:
    label = tr("Need met within {time}", time=duration(plan.problem.horizon))
    return _share_card(plan, "reached_share", label, Meaning.REACHED_SHARE, str(plan.score.basis))


def _early(plan: Plan) -> Card:
    first, *later = plan.reached
    note = clauses(tr("{share:percent} in {hours:g} h", **mark) for mark in later[:2])
    label = tr("Need met within {time}", time=duration(first["hours"]))
    return Card(label, percent(first["share"]), note, tr(Meaning.EARLY))


def _chance(plan: Plan) -> Card:
    card = _share_card(plan, "chance", chance_label(), Meaning.CHANCE, how_often_short(plan.chance))
    partial = plan.unreached and plan.problem.demand.left_out and not plan.loss
    return card._replace(note=tr("in the areas in reach")) if partial else card


def _cost(plan: Plan) -> Card:
    info = plan.case.info
    if plan.case.unpriced:
        meaning = tr("The stock at all the sites together.")
        return Card(tr("Stock in the plan"), number(whole(plan.cost)), term(info.unit), meaning)
    return Card(tr("Cost"), *info.money_figure(plan.cost), tr(Meaning.COST))


def _delivery(plan: Plan) -> Card:
    label, meaning = tr("Delivery time"), tr(Meaning.DELIVERY_TIME)
    if (km := plan.mean_km) is None:
        return Card(label, "–", tr("nothing is delivered"), meaning)
    note = tr("mean trip {km:,.0f} km", km=km)
    if speed := assumed_speed(plan):
        note = tr("mean trip {km:,.0f} km, at {speed:g} km/h", km=km, speed=speed)
    hours = km / USUAL_SPEED_KMH if plan.mean_hours is None else plan.mean_hours
    return Card(label, tr("{hours:.1f} h", hours=hours), note, meaning)
