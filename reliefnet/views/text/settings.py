"""A plan's settings and test conditions, formatted for display."""

from reliefnet.design.headline import duration
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, listing, term
from reliefnet.messages import Answer, Starter, Tested, tr
from reliefnet.settings import DEFAULT_THETA, Settings
from reliefnet.views.text.delivery import assumed_speed
from reliefnet.views.text.figures import MEASURE_TEXT, approach_name, is_timed


def setting_lines(plan: Plan) -> dict[str, str]:
    """The settings that shaped the plan, by label. Those that ask for nothing are left out."""
    settings, info, scale = plan.settings, plan.case.info, plan.settings.scale
    budget = (info.quantity if plan.case.unpriced else info.money)(plan.budget)
    if settings.target is not None:
        budget = tr(MEASURE_TEXT[plan.measure]["target"], target=100 * settings.target)
    elif settings.budget is None and not plan.case.unpriced:
        budget = aside(budget, f"θ = {settings.theta or DEFAULT_THETA:g}")
    lines = {
        tr("Approach"): approach_name(plan),
        tr("Budget"): budget,
        tr("Rescue radius"): str(settings.radius),
        tr("Outside aid arrives after"): str(duration(settings.horizon_hours)),
        tr("Most sites"): str(settings.max_sites or ""),
        tr(Starter.RISK_COVER if settings.cover_by_risk else Starter.FLAT_COVER): _cover(plan),
        tr("Who may help"): "" if is_timed(plan) else _helpers(settings),
        tr("Demand"): "" if scale == 1 else tr("{scale:g} × the forecast", scale=scale),
    }
    if not plan.score.exhaustive:
        lines |= {
            tr("Spread of demand"): _spread(plan),
            tr("Shape of demand"): term(settings.shape),
            tr("Correlation between areas"): f"{settings.correlation:g}",
            tr("Simulated disasters"): f"{settings.samples:,}",
            tr("Random seed"): str(settings.seed),
        }
    lines |= {
        tr("Must survive"): tr("the loss of any one site") if settings.survive else "",
        tr("Must hold out if cut off"): listing(settings.self_sufficient, 30),
        tr("Left out, as out of reach"): listing(() if is_timed(plan) else plan.unreached, 30),
        tr("Speed"): tr("{speed:g} km/h", speed=speed) if (speed := assumed_speed(plan)) else "",
        tr("Must be open"): listing(settings.open_sites, 30),
        tr("Never used"): listing(settings.closed_sites, 30),
        tr("Time limit"): tr("{seconds:g} s", seconds=settings.time_limit),
    }
    return {label: text for label, text in lines.items() if text}


def conditions_phrase(plan: Plan) -> str:
    """What the plan was tested on, as a list of noun phrases."""
    settings = plan.settings
    parts: list[object] = [plan.score.basis]
    if not plan.score.exhaustive:
        demand = {"shape": settings.shape, "size": _spread(plan)}
        parts = [tr("{basis} (seed {seed})", basis=plan.score.basis, seed=settings.seed)]
        parts.append(tr("{shape:term} demand with a spread of {size}", **demand))
        if settings.correlation:
            parts.append(tr("a correlation of {value:g}", value=settings.correlation))
    if settings.scale != 1:
        parts.append(tr("{scale:g} × the forecast", scale=settings.scale))
    parts.append(tr("a radius of {radius}", radius=settings.radius))
    if is_timed(plan):
        return listing(
            [*parts, tr("outside aid after {time}", time=duration(plan.problem.horizon))]
        )
    return listing([*parts, tr("help from {sites}", sites=_helpers(settings))])


def same_draws_sentence(plan: Plan) -> str:
    return tr(Tested.SAME_DRAWS, these=conditions_phrase(plan))


def _cover(plan: Plan) -> str:
    info, cover = plan.case.info, plan.settings.cover
    if cover and info.people_per_unit:
        return aside(info.quantity(cover), Answer.PEOPLE(n=cover * info.people_per_unit))
    return info.quantity(cover) if cover else ""


def _helpers(settings: Settings) -> str:
    anyone = settings.sharing == "reach"
    return tr("any open site in reach") if anyone else tr("only assigned sites")


def _spread(plan: Plan) -> str:
    settings, demand = plan.settings, plan.problem.demand
    if settings.cv is not None:
        return tr("{cv:g}% of the mean", cv=100 * settings.cv)
    if settings.sd is not None:
        return plan.case.info.quantity(settings.sd)
    overall = demand.sd.sum() / demand.mean.sum() if demand.mean.any() else 0
    return tr("{cv:percent} of the mean overall", cv=overall)
