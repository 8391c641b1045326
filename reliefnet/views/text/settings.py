"""A plan's settings as a planner reads them."""

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.settings import DEFAULT_THETA
from reliefnet.wording import listing, percent

_HELPERS = {"reach": "any open site in reach", "assigned": "only assigned sites"}


def setting_lines(plan: Plan) -> dict[str, str]:
    """The settings that shaped the plan, by label. Those that ask for nothing are left out."""
    settings, info = plan.settings, plan.case.info
    budget = info.money(plan.budget)
    if settings.target is not None:
        budget = f"the least for a chance of {100 * settings.target:.10g}%"
    elif settings.budget is None:
        budget += f" (θ = {settings.theta or DEFAULT_THETA:g})"
    lines = {
        "Approach": APPROACHES[settings.approach].label,
        "Budget": budget,
        "Rescue radius": f"{settings.radius_km:,g} km",
        "Who may help": _HELPERS[settings.sharing],
        "Demand": f"{settings.scale:g} × the forecast",
    }
    if not plan.score.exhaustive:
        lines |= {
            "Spread of demand": _spread(plan).removeprefix("of "),
            "Shape of demand": settings.shape,
            "Correlation between areas": f"{settings.correlation:g}",
            "Simulated disasters": f"{settings.samples:,}",
        }
    lines |= {
        "Must survive": "the loss of any one site" if settings.survive else "",
        "Must hold out if cut off": listing(settings.self_sufficient, 30),
        "Must be open": listing(settings.open_sites, 30),
        "Never used": listing(settings.closed_sites, 30),
        "Random seed": str(settings.seed),
        "Time limit": f"{settings.time_limit:g} s",
    }
    return {label: text for label, text in lines.items() if text}


def conditions_phrase(plan: Plan) -> str:
    """What the plan was tested on, to follow a colon."""
    settings = plan.settings
    parts = [plan.score.basis]
    if not plan.score.exhaustive:
        parts = [
            f"{plan.score.basis} (seed {settings.seed})",
            f"{settings.shape} demand with a spread {_spread(plan)}",
            *([f"a correlation of {settings.correlation:g}"] if settings.correlation else []),
        ]
    if settings.scale != 1:
        parts.append(f"{settings.scale:g} × the forecast")
    parts += [f"a radius of {settings.radius_km:,g} km", f"help from {_HELPERS[settings.sharing]}"]
    return listing(parts)


def _spread(plan: Plan) -> str:
    settings = plan.settings
    if settings.cv is not None:
        return f"of {100 * settings.cv:g}% of the mean"
    if settings.sd is not None:
        return f"of {plan.case.info.quantity(settings.sd)}"
    demand = plan.problem.demand
    overall = percent(demand.sd.sum() / demand.mean.sum()) if demand.mean.any() else "0%"
    return f"of {overall} of the mean overall, from the case"
