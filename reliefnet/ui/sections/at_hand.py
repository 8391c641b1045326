"""The plans that a planner has at hand: those that are kept, and the one that the settings give."""

from collections.abc import Iterable

from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.project.kept_plans import name_of
from reliefnet.ui import session


def plans_at_hand(current: Plan | None) -> tuple[dict[str, Plan], str | None]:
    """The plans by name, and the name of the current one among them."""
    plans = dict(session.state().kept_plans)
    if current is None:
        return plans, None
    if (name := name_of(plans, current.case, current.settings)) is None:
        name = tr("The current plan")
        while name in plans:
            name += "′"
        plans[name] = current
    return plans, name


def options_for(names: Iterable[str]) -> dict[str, str]:
    """Names by a key that no language changes, so that a choice outlasts the switch."""
    return {name if name in session.state().kept_plans else "": name for name in names}
