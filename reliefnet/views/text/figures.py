"""The label, meaning and format of each figure of a plan, wherever it is shown."""

from collections.abc import Sequence

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import Meaning, tr, trn
from reliefnet.wording import number, percent

FIGURES = ("chance", "fill_rate", "area_level", "guarantee")
# These two hold only under the approach's assumption about demand.
PROMISES = ("area_level", "guarantee")
# Only plans made on scenarios, or protected against a loss, have these.
EXTRA_CHANCES = ("cross_validated_chance", "protected_chance")


def figure_label(name: str) -> str:
    return {
        "chance": tr("Simulated chance"),
        "fill_rate": tr("Fill rate"),
        "area_level": tr("Area level"),
        "guarantee": tr("Guarantee"),
        "cross_validated_chance": tr("Cross-validated chance"),
        "protected_chance": tr("Chance after a loss"),
    }[name]


def figure_meaning(name: str) -> str:
    return {
        "chance": tr(Meaning.CHANCE),
        "fill_rate": tr(Meaning.FILL_RATE),
        "area_level": tr(Meaning.AREA_LEVEL),
        "guarantee": tr(Meaning.GUARANTEE),
        "cross_validated_chance": tr(Meaning.CROSS_VALIDATED),
        "protected_chance": tr(Meaning.PROTECTED),
    }[name]


def figures_of(plan: Plan, names: Sequence[str] = (*FIGURES, *EXTRA_CHANCES)) -> list[str]:
    """Those of the figures that apply to the plan."""
    return [name for name in names if getattr(plan, name) is not None]


def figure_value(plan: Plan, name: str) -> str:
    return percent(getattr(plan, name), 2 if name == "fill_rate" else 1)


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
    return tr("{chance:percent} {loss}", chance=plan.protected_chance, loss=plan.worst_loss)


def figure_card(plan: Plan, name: str) -> tuple[str, str, str]:
    """A figure's short label, its value, and the note under it."""
    label, note = {
        "chance": (None, chance_basis(plan)),
        "fill_rate": (None, tr("of demand met")),
        "area_level": (None, tr("promised to each area")),
        "guarantee": (None, tr("promised to all at once")),
        "cross_validated_chance": (tr("Cross-validated"), tr("on unseen scenarios")),
        "protected_chance": (tr("After a loss"), str(plan.worst_loss or "")),
    }[name]
    note = tr("assumption not met") if in_doubt(plan, name) else note
    return label or figure_label(name), figure_value(plan, name), note


def headline_figures(plan: Plan) -> list[tuple[str, str, str]]:
    """The four cards for an audience: the chance, a second opinion on it, the stock, the cost."""
    info, chance = plan.case.info, figure_card(plan, "chance")
    second = *figure_card(plan, "fill_rate")[:2], tr("of demand is met, on average")
    if extra := figures_of(plan, EXTRA_CHANCES):
        second = figure_card(plan, extra[0])
    n = int(plan.allocation.is_open.sum())
    where = trn("{unit} at {n:,} site", "{unit} at {n:,} sites", unit=info.unit, n=n)
    return [
        chance if plan.score.exhaustive else (*chance[:2], tr("that nobody runs short")),
        second,
        (tr("Stock"), number(plan.stock.sum()), where),
        (tr("Cost"), *info.money_figure(plan.cost)),
    ]


def approach_name(plan: Plan) -> str:
    return APPROACHES[plan.settings.approach].label
