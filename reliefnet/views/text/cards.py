"""The four key-figure cards of a plan: people served, chance, delivery time and cost."""

from typing import NamedTuple

from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import large, number, percent
from reliefnet.messages import Meaning, tr
from reliefnet.views.text.figures import chance_after_loss, known

# Stands in for an unknown speed, and is then always shown. The paper's radius rests on it too.
USUAL_SPEED_KMH = 50.0
# From this chance up, a risk reads better as one in so many than as so many in ten.
_RARELY_SHORT = 0.9


class Card(NamedTuple):
    label: str
    value: str
    note: str
    meaning: str


def key_cards(plan: Plan) -> list[Card]:
    return [_served(plan), _chance(plan), _delivery(plan), _cost(plan)]


def chance_label() -> str:
    return tr("Chance nobody runs short")


def how_often_short(chance: float) -> str:
    """The risk as a natural frequency."""
    if chance >= 1:
        return tr("no shortage in any test")
    if chance >= _RARELY_SHORT:
        return tr("someone is short about 1 time in {n:,.0f}", n=float(f"{1 / (1 - chance):.2g}"))
    if (tenths := round(10 * (1 - chance))) == 10:
        return tr("someone is nearly always short") if chance else tr("someone is always short")
    if tenths == 1:
        return tr("someone is short about 1 time in {n:,.0f}", n=1 / (1 - chance))
    return tr("someone is short about {n} times in 10", n=tenths)


def _served(plan: Plan) -> Card:
    info, share = plan.case.info, plan.served_share
    label, served = tr("Delivered in a disaster ({unit})", unit=info.unit), number(plan.served)
    if people := info.people_per_unit:
        label, served = tr("People served in a disaster"), large(plan.served * people)
    if (unseen := known(plan, "cross_validated_served_share")) is not None:
        shares = {"share": share, "unseen": unseen}
        note = tr("{share:percent} of need; {unseen:percent} in unseen disasters", **shares)
    elif plan.score.exhaustive:
        note = tr("{share:percent} of need in the design scenarios", share=share)
    else:
        note = tr("{share:percent} of the need", share=share)
    return Card(label, served, note, tr(Meaning.SERVED))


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
        return Card(tr("Stock in the plan"), number(plan.cost), note, meaning)
    return Card(tr("Cost"), *info.money_figure(plan.cost), meaning)


def _delivery(plan: Plan) -> Card:
    label, meaning = tr("Delivery time"), tr(Meaning.DELIVERY_TIME)
    if (km := plan.mean_km) is None:
        return Card(label, "–", tr("nothing is delivered"), meaning)
    speed = plan.settings.speed_kmh or plan.case.info.speed_kmh or USUAL_SPEED_KMH
    note = tr("mean trip {km:,.0f} km, at {speed:g} km/h", km=km, speed=speed)
    return Card(label, tr("{hours:.1f} h", hours=km / speed), note, meaning)
