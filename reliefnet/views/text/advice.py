"""Write the sentences that suggest a better plan, or give the cost of a minimum-stock guarantee."""

from reliefnet.analysis.budget.advice import Advice
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import percent
from reliefnet.messages import Advise, tr
from reliefnet.views.text.delivery import trip


def better_plan_sentence(plan: Plan, advice: Advice) -> str:
    if other := advice.sooner:
        trips = {"new": trip(other.mean_km, other.mean_hours)}
        return tr(Advise.SOONER, old=trip(plan.mean_km, plan.mean_hours), **trips)
    if not (other := advice.safer):
        return ""
    if plan.score.exhaustive:
        chances = {"new": other.cross_validated_chance, "old": plan.cross_validated_chance}
        return tr(Advise.SAFER_UNSEEN, **chances)
    return tr(Advise.SAFER, new=other.chance, old=plan.chance)


def widest_gap(plan: Plan, better: Plan) -> tuple[float, float, float]:
    """The milestone at which `better` leads by most: its hours, and the two shares met by then."""
    marks = zip(plan.reached, better.reached, strict=True)
    own, other = max(marks, key=lambda pair: pair[1]["share"] - pair[0]["share"])
    return own["hours"], own["share"], other["share"]


def cover_sentence(plan: Plan, advice: Advice) -> str:
    """The cover's price: in money for a target, and otherwise in the share that it lowers most."""
    if not (free := advice.uncovered):
        return ""
    money = plan.case.info.money
    if plan.settings.target is not None:
        if plan.cost <= free.cost or money(plan.cost) == money(free.cost):
            return tr(Advise.COVER_FREE)
        return tr(Advise.COVER_MONEY, extra=money(plan.cost - free.cost))
    template, hours, own, other = Advise.COVER_SERVED, 0.0, plan.served_share, free.served_share
    if APPROACHES[plan.settings.approach].late:
        template, (hours, own, other) = Advise.COVER_SOON, widest_gap(plan, free)
    if other <= own or percent(own) == percent(other):
        return tr(Advise.COVER_FREE)
    return tr(template, hours=hours, own=own, other=other)
