"""The label, meaning and format of each figure of a plan, wherever it is shown."""

from collections.abc import Sequence

from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import VALIDATED, Plan
from reliefnet.messages import Meaning, tr, trn
from reliefnet.views.text.delivery import trip
from reliefnet.wording import number, percent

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


def figures_of(plan: Plan, names: Sequence[str] = ()) -> list[str]:
    """Those of the figures that apply to the plan and are known. By default, its key figures."""
    by_share = ("served", "served_share", *EXTRA_SHARES, "mean_km", "chance")
    names = names or (by_share if plan.measure != "chance" else (*FIGURES, *EXTRA_CHANCES))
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
    return tr("{n:number} people", n=units * people) if people else info.quantity(units)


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


def figure_card(plan: Plan, name: str) -> tuple[str, str, str]:
    """A figure's short label, its value, and the note under it."""
    info = plan.case.info
    if name == "served":
        unit = tr("people") if info.people_per_unit else info.unit
        return (
            tr("Served"),
            number(plan.served * (info.people_per_unit or 1)),
            tr("{unit} a disaster", unit=unit),
        )
    if name == "mean_km":
        time = tr("{hours:.1f} h on the road", hours=plan.mean_hours) if plan.mean_hours else ""
        return figure_label(name), trip(plan.mean_km, None), time or tr("for each delivery")
    fitted = tr("on design scenarios") if plan.score.exhaustive else tr("of all need")
    label, note = {
        "served_share": (tr("Need met"), fitted),
        "cross_validated_served_share": (tr("Cross-validated"), tr("on unseen scenarios")),
        "protected_served_share": (tr("After a loss"), str(plan.worst_loss or "")),
        "chance": (None, chance_basis(plan))
        if plan.measure == "chance"
        else (tr("Fully met"), tr("of disasters")),
        "fill_rate": (None, tr("of demand met")),
        "area_level": (None, tr("promised to each area")),
        "guarantee": (None, tr("promised to all at once")),
        "cross_validated_chance": (tr("Cross-validated"), tr("on unseen scenarios")),
        "protected_chance": (tr("After a loss"), str(plan.worst_loss or "")),
    }[name]
    note = tr("assumption not met") if in_doubt(plan, name) else note
    return label or figure_label(name), figure_value(plan, name), note


def headline_figures(plan: Plan) -> list[tuple[str, str, str]]:
    """The four cards for an audience: the main figure, a second opinion on it, stock and cost."""
    info, chance = plan.case.info, figure_card(plan, "chance")
    second = *figure_card(plan, "fill_rate")[:2], tr("of demand is met, on average")
    if extra := figures_of(plan, EXTRA_CHANCES):
        second = figure_card(plan, extra[0])
    if plan.measure != "chance":
        chance, second = (figure_card(plan, name) for name in ("served", "served_share"))
    elif not plan.score.exhaustive:
        chance = *chance[:2], tr("that nobody runs short")
    n = int(plan.allocation.is_open.sum())
    where = trn("{unit} at {n:,} site", "{unit} at {n:,} sites", unit=info.unit, n=n)
    return [
        chance,
        second,
        (tr("Stock"), number(plan.stock.sum()), where),
        (tr("Cost"), *info.money_figure(plan.cost)),
    ]


def approach_name(plan: Plan) -> str:
    return APPROACHES[plan.settings.approach].label
