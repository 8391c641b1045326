"""The four figures that an audience takes away."""

from reliefnet.design.plan import Plan
from reliefnet.views.text.sentences import chance_basis
from reliefnet.wording import count, number, percent


def headline_figures(plan: Plan) -> list[tuple[str, str, str]]:
    """Each figure's label, value and note."""
    info = plan.case.info
    chance = "Simulated chance", percent(plan.chance), "that nobody runs short"
    second = "Fill rate", percent(plan.fill_rate, 2), "of demand is met, on average"
    if plan.protected_chance is not None:
        second = "After a loss", percent(plan.protected_chance), plan.worst_loss or ""
    if plan.score.exhaustive:
        chance = *chance[:2], chance_basis(plan)
        if plan.cross_validated_chance is not None:
            second = "Cross-validated", percent(plan.cross_validated_chance), "on unseen scenarios"
    sites = count(int(plan.allocation.is_open.sum()), "site")
    return [
        chance,
        second,
        ("Stock", number(plan.stock.sum()), f"{info.unit} at {sites}"),
        ("Cost", *info.money_figure(plan.cost)),
    ]
