"""The label, meaning and format of each figure of a plan, wherever it is shown."""

from collections.abc import Sequence

from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import VALIDATED, Plan
from reliefnet.i18n.wording import percent
from reliefnet.messages import Meaning, tr
from reliefnet.views.text.delivery import trip

FIGURES = ("chance", "fill_rate", "area_level", "guarantee")
# These two hold only under the approach's assumption about demand.
PROMISES = ("area_level", "guarantee")
# Only plans made on scenarios, or protected against a loss, have these.
EXTRA_CHANCES = ("cross_validated_chance", "protected_chance")
DELIVERY = ("served", "served_share", "mean_km")
EXTRA_SHARES = ("cross_validated_served_share", "protected_served_share")


def figure_label(name: str) -> str:
    return {
        "chance": tr("Simulated chance"),
        "fill_rate": tr("Fill rate"),
        "area_level": tr("Area level"),
        "guarantee": tr("Guarantee"),
        "cross_validated_chance": tr("Cross-validated chance"),
        "protected_chance": tr("Chance after a loss"),
        "served": tr("Served in a disaster"),
        "served_share": tr("Share of need met"),
        "mean_km": tr("Mean trip"),
        "cross_validated_served_share": tr("Cross-validated share"),
        "protected_served_share": tr("Share after a loss"),
    }[name]


def figure_meaning(name: str) -> str:
    return {
        "chance": tr(Meaning.CHANCE),
        "fill_rate": tr(Meaning.FILL_RATE),
        "area_level": tr(Meaning.AREA_LEVEL),
        "guarantee": tr(Meaning.GUARANTEE),
        "cross_validated_chance": tr(Meaning.CROSS_VALIDATED),
        "protected_chance": tr(Meaning.PROTECTED),
        "served": tr(Meaning.SERVED),
        "served_share": tr(Meaning.SERVED_SHARE),
        "mean_km": tr(Meaning.MEAN_KM),
        "cross_validated_served_share": tr(Meaning.CROSS_VALIDATED),
        "protected_served_share": tr(Meaning.PROTECTED_SHARE),
    }[name]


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
    return percent(getattr(plan, name), 2 if name == "fill_rate" else 1)


def served_amount(info: CaseInfo, units: float) -> str:
    """In people, if the case says how many a unit serves."""
    people = info.people_per_unit
    return tr("{n:large} people", n=units * people) if people else info.quantity(units)


def in_doubt(plan: Plan, name: str) -> bool:
    """Whether the figure is a promise whose assumption the tested demand breaks."""
    return name in PROMISES and not plan.assumption_holds


def in_sample(text: str, plan: Plan) -> str:
    """A label or figure, marked if the plan was scored on the scenarios it was fitted to."""
    return tr("{text} (on the design scenarios)", text=text) if plan.score.exhaustive else text


def chance_basis(plan: Plan) -> str:
    if plan.score.exhaustive:
        return tr("on the scenarios it was designed on")
    low, high = plan.score.chance_interval
    return tr("95% interval {low:percent} to {high:percent}", low=low, high=high)


def chance_after_loss(plan: Plan) -> str:
    """The chance, or for the served approach the share of need met, and the loss that leaves it."""
    return tr(
        "{chance:percent} {loss}",
        chance=getattr(plan, f"protected_{plan.measure}"),
        loss=plan.worst_loss,
    )


def approach_name(plan: Plan) -> str:
    return APPROACHES[plan.settings.approach].label
