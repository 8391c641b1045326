"""Add, rename and look up the optimisation results that a user has saved by name."""

from collections.abc import Collection, Mapping

from reliefnet.case.case import Case
from reliefnet.case.schema.text import tidy
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.i18n.wording import aside, phrases
from reliefnet.messages import Request
from reliefnet.settings import Settings

MOST_KEPT = 12
LONGEST_NAME = 40


def with_plan(kept: Mapping[str, Plan], name: str, plan: Plan) -> dict[str, Plan]:
    """The plans, and one more. Nothing is ever overwritten or pushed out to make room."""
    if len(kept) >= MOST_KEPT:
        raise InputError(Request.TOO_MANY_SAVED(limit=MOST_KEPT))
    return {**kept, _valid_name(name, kept): plan}


def renamed(kept: Mapping[str, Plan], old: str, new: str) -> dict[str, Plan]:
    """The plans in the same order, one under another name."""
    new = _valid_name(new, set(kept) - {old})
    return {new if name == old else name: plan for name, plan in kept.items()}


def name_of(kept: Mapping[str, Plan], case: Case, settings: Settings) -> str | None:
    """The name under which the plan for this case and these settings is kept, if it is."""
    return next((n for n, p in kept.items() if (p.settings, p.case) == (settings, case)), None)


def suggested_name(kept: Collection[str], plan: Plan) -> str:
    """As in "Normal, 298.96 million", with a number if that is taken."""
    money = plan.case.info.replace(period="").money(plan.budget)
    stem = phrases([APPROACHES[plan.settings.approach].label, money])[: LONGEST_NAME - 5]
    names = (stem, *(aside(stem, n) for n in range(2, len(kept) + 2)))
    return next(name for name in names if name not in kept)


def _valid_name(name: str, taken: Collection[str]) -> str:
    name = tidy(name)
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(Request.NAME_LENGTH(limit=LONGEST_NAME))
    if name in taken:
        raise InputError(Request.NAME_TAKEN(name=name))
    return name
