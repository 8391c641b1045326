"""Check whether another planning method does better on the same budget, to suggest a switch."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.sample import losses_of
from reliefnet.errors import ReliefnetError
from reliefnet.settings import ApproachName
from reliefnet.simulation.transport import mean_of

# Help is much sooner if trips take at most this share of the time, and this many hours less.
_SOONER, _LEAST_HOURS = 0.8, 0.5
# A plan is about as safe if it keeps this much of each figure of safety.
_ABOUT = 0.98
# Where the chance is not the aim it is still on show, and may fall by this much at most.
_CHANCE_LOST = 0.1


@dataclass(frozen=True, eq=False)
class Advice:
    """Plans for the same money that are `sooner`, or else `safer`, and the one without a cover."""

    sooner: Plan | None = None
    safer: Plan | None = None
    uncovered: Plan | None = None


def needs_solving(plan: Plan) -> bool:
    """Whether `advise` has anything to try."""
    return bool(plan.settings.cover or _quicker_approaches(plan))


def advise(plan: Plan) -> Advice:
    """It solves up to three more plans, so a page should not wait for it."""
    sooner = _sooner(plan)
    uncovered = _variant(plan, cover=None) if plan.settings.cover else None
    return Advice(sooner, None if sooner else _safer(plan), uncovered)


def _variant(plan: Plan, **changes: object) -> Plan | None:
    with suppress(ReliefnetError):
        return plan_for(plan.case, plan.settings.replace(**changes))
    return None


def _quicker_approaches(plan: Plan) -> list[ApproachName]:
    """The likeliest first. For a forecast, soonest tends to trade safety for speed."""
    ahead = takewhile(lambda name: name != plan.settings.approach, APPROACHES)
    names = [name for name in ahead if APPROACHES[name].by_share]
    return names if plan.score.exhaustive else names[::-1]


def is_sooner(one: Plan, other: Plan) -> bool:
    """Whether it helps much sooner than the `other`, and about as safely."""
    return _much_sooner(one, other) and _about_as_safe(one, other)


def _sooner(plan: Plan) -> Plan | None:
    for name in _quicker_approaches(plan):
        other = _variant(plan, approach=name, budget=plan.budget)
        if other and is_sooner(other, plan):
            return other
    return None


def _much_sooner(one: Plan, other: Plan) -> bool:
    """Whether its deliveries are much quicker, counting those beyond the radius too."""
    if one.mean_km is None or other.mean_km is None:
        return False
    new, old = (mean_of(plan.wait.hours, plan.wait.flow) or 0.0 for plan in (one, other))
    nearer = (one.mean_hours or one.mean_km) < (other.mean_hours or other.mean_km)
    return nearer and new <= min(_SOONER * old, old - _LEAST_HOURS)


def _about_as_safe(one: Plan, other: Plan) -> bool:
    """By what the `other` aims at. On a table, the chance that counts is the cross-validated."""
    pairs: list[tuple[float | None, float | None]] = [(one.reached_share, other.reached_share)]
    if other.settings.protected:
        losses = losses_of(one.problem, one.settings, one.scenarios)
        after = one.after_worst_loss(losses, other.measure)[0]
        pairs.append((after, getattr(other, f"protected_{other.measure}")))
    if not other.by_share:
        name = "cross_validated_chance" if other.score.exhaustive else "chance"
        pairs.append((getattr(one, name), getattr(other, name)))
    elif one.chance < other.chance - _CHANCE_LOST:
        return False
    return all(own is not None and own >= _ABOUT * (rival or 0.0) for own, rival in pairs)


def _safer(plan: Plan) -> Plan | None:
    """Solves nothing where there cannot be a gain."""
    if APPROACHES[plan.settings.approach].pools or plan.score.chance_interval[1] >= 1:
        return None
    if not (pooled := _variant(plan, approach="pooled", budget=plan.budget)):
        return None
    if plan.score.exhaustive:  # in sample, pooling always looks better
        own, other = plan.cross_validated_chance, pooled.cross_validated_chance
        return pooled if own is not None and other is not None and other > own else None
    return pooled if pooled.score.chance_interval[0] > plan.score.chance_interval[1] else None
