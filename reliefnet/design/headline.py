"""Write the one-sentence summary of an optimised plan: what to stock, and whom it helps."""

from collections.abc import Callable
from functools import partial

from reliefnet.design.delivery import Delivered
from reliefnet.i18n.languages import english
from reliefnet.i18n.wording import two_digits
from reliefnet.messages import Answer, Count, Duration, Message

MOST_WORDS = 25
# The headline names the first milestone by which this share of the deliveries has arrived.
_MOST_ARRIVALS = 0.9


def first_to_fit(*wordings: Message) -> Message:
    """The first that is short enough for a headline, or else the last. English decides."""
    with english():
        return next((w for w in wordings if len(str(w).split()) <= MOST_WORDS), wordings[-1])


def share_headline(plan: Delivered, sites: int, cost: float, timed: bool) -> Message:
    """What to keep, and whom it helps: how soon if `timed`, and otherwise within the radius."""
    info = plan.case.info
    hours = arrival_hours(plan) if timed else 0.0
    share = plan.wait.share_by(hours) if timed else plan.served_share
    units = share * plan.wait.need if timed else plan.served
    people = Answer.PEOPLE(n=max(round(two_digits(units * (info.people_per_unit or 0))), 1))
    outcome: Callable[..., Message]
    if not units:
        outcome = Answer.NOBODY
    elif timed and info.people_per_unit:
        outcome = partial(Answer.SOON, people=people, time=duration(hours))
    elif timed:
        outcome = partial(Answer.SOON_SHARE, share=share, time=duration(hours), units=info)
    elif info.people_per_unit:
        outcome = partial(Answer.SERVED, people=people, share=share, units=info)
    else:
        outcome = partial(Answer.SERVED_SHARE, share=share, units=info)
    size = {"n": sites, "stock": plan.stock.sum(), "units": info}
    forms = [Answer.KEEP_PRICED(**size, cost=cost), Answer.KEEP(**size)][plan.case.unpriced :]
    return first_to_fit(*(outcome(what=what) for what in forms))


def chance_headline(
    plan: Delivered, sites: int, cost: float, chance: float, when: Message | None
) -> Message:
    """What to open, and the chance that nobody runs short. `when` says where that chance holds."""
    info, unreached = plan.case.info, plan.unreached

    def answer(what: Message, areas: object) -> Message:
        said = Answer.CHANCE(what=what, chance=chance, units=info)
        if when:
            said = Answer.CHANCE_WHEN(what=what, chance=chance, when=when, units=info)
        elif chance in (0, 1):  # a simulation cannot show either to be certain
            said = (Answer.SAFE if chance else Answer.UNSAFE)(what=what)
        return Answer.PARTLY(answer=said, areas=areas) if unreached else said

    size = {"n": sites, "stock": plan.stock.sum(), "units": info}
    forms = [Answer.PRICED(**size, cost=cost), Answer.OPEN(**size)][plan.case.unpriced :]
    left_out = [*(unreached if len(unreached) == 1 else ()), Count.AREAS(n=len(unreached))]
    return first_to_fit(*(answer(what, areas) for areas in left_out for what in forms))


def arrival_hours(stock: Delivered) -> float:
    """The first of the hours in `reached` by which nearly all that is delivered has arrived."""
    enough = _MOST_ARRIVALS * stock.reached_share
    return next(mark["hours"] for mark in stock.reached if mark["share"] >= enough)


def duration(hours: float) -> Message:
    """Such as "6 hours", "a day" or "3 days"."""
    if hours % 24:
        return Duration.HOURS(n=hours)
    return Duration.DAY() if hours == 24 else Duration.DAYS(n=hours / 24)
