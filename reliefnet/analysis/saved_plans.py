"""Plans kept under a name. Each carries its own case, so editing the data never changes one."""

from collections.abc import Collection, Mapping

from reliefnet.case.case import Case
from reliefnet.case.schema.text import tidy
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.settings import Settings

MOST_KEPT = 12
LONGEST_NAME = 40


def with_plan(kept: Mapping[str, Plan], name: str, plan: Plan) -> dict[str, Plan]:
    """The plans, and one more. Nothing is ever overwritten or pushed out to make room."""
    if len(kept) >= MOST_KEPT:
        raise InputError(
            f"At most {MOST_KEPT} plans can be kept. Remove one on the Compare page first."
        )
    return {**kept, _checked(name, kept): plan}


def renamed(kept: Mapping[str, Plan], old: str, new: str) -> dict[str, Plan]:
    """The plans in the same order, one under another name."""
    new = _checked(new, set(kept) - {old})
    return {new if name == old else name: plan for name, plan in kept.items()}


def name_of(kept: Mapping[str, Plan], case: Case, settings: Settings) -> str | None:
    """The name under which the plan for this case and these settings is kept, if it is."""
    return next((n for n, p in kept.items() if (p.case, p.settings) == (case, settings)), None)


def suggested_name(kept: Collection[str], plan: Plan) -> str:
    """As in "Normal, 298.96 million", with a number if that is taken."""
    info = plan.case.info
    money = info.money(plan.budget).removesuffix(info.period).strip()
    stem = f"{APPROACHES[plan.settings.approach].label}, {money}"[: LONGEST_NAME - 5]
    names = (stem, *(f"{stem} ({n})" for n in range(2, len(kept) + 2)))
    return next(name for name in names if name not in kept)


def _checked(name: str, taken: Collection[str]) -> str:
    name = tidy(name)
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give the plan a name of 1 to {LONGEST_NAME} characters.")
    if name in taken:
        raise InputError(f"Another plan is already kept as “{name}”. Choose another name.")
    return name
