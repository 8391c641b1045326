"""The headline of a plan whose goal is a share of the need: at most 25 words, to be said aloud."""

from reliefnet.design.delivery import Delivered
from reliefnet.i18n.wording import two_digits
from reliefnet.messages import Answer, Duration, Message

# The headline names the first milestone by which this share of the deliveries has arrived.
_MOST_ARRIVALS = 0.9


def share_headline(plan: Delivered, sites: int, cost: float, timed: bool) -> Message:
    """What to keep, and whom it helps: how soon if `timed`, and otherwise within the radius."""
    info = plan.case.info
    size = {"n": sites, "stock": plan.stock.sum(), "units": info}
    what = Answer.KEEP(**size) if plan.case.unpriced else Answer.KEEP_PRICED(**size, cost=cost)
    hours = arrival_hours(plan) if timed else 0.0
    share = plan.wait.share_by(hours) if timed else plan.served_share
    units = share * plan.wait.need if timed else plan.served
    if not units:
        return Answer.NOBODY(what=what)
    if not info.people_per_unit:
        if timed:
            return Answer.SOON_SHARE(what=what, share=share, time=duration(hours), units=info)
        return Answer.SERVED_SHARE(what=what, share=share, units=info)
    people = Answer.PEOPLE(n=max(round(two_digits(units * info.people_per_unit)), 1))
    if timed:
        return Answer.SOON(what=what, people=people, time=duration(hours))
    return Answer.SERVED(what=what, people=people, share=share, units=info)


def arrival_hours(stock: Delivered) -> float:
    """The first of the hours in `reached` by which nearly all that is delivered has arrived."""
    enough = _MOST_ARRIVALS * stock.reached_share
    return next(mark["hours"] for mark in stock.reached if mark["share"] >= enough)


def duration(hours: float) -> Message:
    """Such as "6 hours", "a day" or "3 days"."""
    if hours % 24:
        return Duration.HOURS(n=hours)
    return Duration.DAY() if hours == 24 else Duration.DAYS(n=hours / 24)
