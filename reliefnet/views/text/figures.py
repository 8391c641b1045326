"""The label, help text and number format of each performance metric of a plan."""

from collections.abc import Sequence

from reliefnet.analysis.risk.resampling import share_range
from reliefnet.analysis.risk.weak_points import is_timed as is_timed
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import VALIDATED, Plan
from reliefnet.i18n.wording import estimate, mark, number, percent
from reliefnet.messages import Meaning, tr
from reliefnet.views.text.delivery import served_amount as served_amount
from reliefnet.views.text.delivery import trip

FIGURES = ("chance", "fill_rate", "area_level", "guarantee")
# These two hold only under the approach's assumption about demand.
PROMISES = ("area_level", "guarantee")
# Only plans made on scenarios, or protected against a loss, have these.
EXTRA_CHANCES = ("cross_validated_chance", "protected_chance")
DELIVERY = ("served", "served_share", "mean_km")
EXTRA_SHARES = ("cross_validated_served_share", "protected_served_share")
EXTRA_REACHED = ("cross_validated_reached_share", "protected_reached_share")


_LABELS_AND_MEANINGS = {
    "chance": (mark("Simulated chance"), Meaning.CHANCE),
    "fill_rate": (mark("Fill rate"), Meaning.FILL_RATE),
    "area_level": (mark("Area level"), Meaning.AREA_LEVEL),
    "guarantee": (mark("Guarantee"), Meaning.GUARANTEE),
    "cross_validated_chance": (mark("Cross-validated chance"), Meaning.CROSS_VALIDATED),
    "protected_chance": (mark("Chance after a loss"), Meaning.PROTECTED),
    "served": (mark("Served in a disaster"), Meaning.SERVED),
    "served_share": (mark("Share of need met"), Meaning.SERVED_SHARE),
    "mean_km": (mark("Mean trip"), Meaning.MEAN_KM),
    "cross_validated_served_share": (mark("Cross-validated share"), Meaning.CROSS_VALIDATED),
    "protected_served_share": (mark("Share after a loss"), Meaning.PROTECTED_SHARE),
    "reached_share": (mark("Need met in time"), Meaning.REACHED_SHARE),
    "cross_validated_reached_share": (mark("Cross-validated share"), Meaning.CROSS_VALIDATED),
    "protected_reached_share": (mark("Share after a loss"), Meaning.PROTECTED_SHARE),
    "mean_wait_hours": (mark("Mean wait"), Meaning.MEAN_WAIT),
}
# The phrases that differ with the measure that an approach maximises. Each has all the keys.
MEASURE_TEXT: dict[str, dict[str, str]] = {
    "chance": {
        "axis": mark("Nobody runs short"),
        "target": mark("the least for a chance of {target:.10g}%"),
    },
    "served_share": {
        "axis": mark("Need met"),
        "target": mark("the least that meets {target:.10g}% of the need"),
    },
    "reached_share": {
        "axis": mark("Need met in time"),
        "target": mark("the least that meets {target:.10g}% of the need in time"),
    },
}


def figure_label(name: str) -> str:
    return tr(_LABELS_AND_MEANINGS[name][0])


def figure_meaning(name: str) -> str:
    return tr(_LABELS_AND_MEANINGS[name][1])


def known(plan: Plan, name: str) -> float | None:
    """A figure, or None if it would have to wait for cross-validation."""
    return getattr(plan.known_review if name in VALIDATED else plan, name)


def figures_of(plan: Plan, names: Sequence[str]) -> list[str]:
    """Those of the figures that apply to the plan and are known."""
    return [name for name in names if known(plan, name) is not None]


def figure_value(plan: Plan, name: str) -> str:
    if name == "served":
        return served_amount(plan.case.info, plan.served)
    if name == "mean_km":
        return trip(plan.mean_km, plan.mean_hours)
    if name == "mean_wait_hours":
        return tr("{hours} h", hours=number(estimate(plan.mean_wait_hours)))
    return percent(getattr(plan, name), 2 if name == "fill_rate" else 1)


def in_doubt(plan: Plan, name: str) -> bool:
    """Whether the figure is a promise whose assumption the tested demand breaks."""
    return name in PROMISES and not plan.assumption_holds


def in_sample(text: str, plan: Plan) -> str:
    """A label or figure, marked if the plan was scored on the scenarios it was fitted to."""
    return tr("{text} (on the design scenarios)", text=text) if plan.score.exhaustive else text


def likely_range(plan: Plan) -> str:
    """How far the plan's own measure depends on which disasters are on record; or empty."""
    hours = plan.problem.horizon if is_timed(plan) else None
    low, high = share_range(plan, hours, chance=not plan.by_share) or (0.0, 0.0)
    if percent(low, 0) == percent(high, 0):
        return ""
    return tr("likely {low:percent0} to {high:percent0}", low=low, high=high)


def chance_after_loss(plan: Plan) -> str:
    """The chance or the share of need that the plan aims at, and the loss that leaves it."""
    figure = getattr(plan, f"protected_{plan.measure}")
    return tr("{chance:percent} {loss}", chance=figure, loss=plan.worst_loss)


def approach_name(plan: Plan) -> str:
    return APPROACHES[plan.settings.approach].label
