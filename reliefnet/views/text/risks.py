"""A plan's main risks, each in a sentence or two."""

from reliefnet.analysis.stress import WhatIf, stress
from reliefnet.analysis.weak_points import site_losses, tightest_groups
from reliefnet.design.plan import Plan
from reliefnet.simulation.score import simulate
from reliefnet.views.text.sentences import (
    risk_sentence,
    stress_sentence,
    with_people,
    worst_served_sentence,
)
from reliefnet.wording import percent

_FORECAST_ERROR = WhatIf(demand_factor=1.1)
_BAD_LUCK = 0.99


def main_risks(plan: Plan) -> list[str]:
    """How the plan fails as it stands, and after a wrong forecast, a lost site or a cut region."""
    forecast = stress_sentence(plan, _FORECAST_ERROR, stress(plan, _FORECAST_ERROR))
    return [*_unseen(plan), *_as_planned(plan), forecast, *_lost_site(plan), *_cut_region(plan)]


def _unseen(plan: Plan) -> list[str]:
    if not plan.score.exhaustive:
        return []
    sentence = (
        f"The next disaster may be unlike {plan.score.basis} that the plan was designed on, so the "
        "figures below flatter it."
    )
    if (fairer := plan.cross_validated_chance) is not None:
        sentence += f" On scenarios left out of the design, the chance was {percent(fairer)}."
    return [sentence]


def _as_planned(plan: Plan) -> list[str]:
    outcome = stress(plan)
    if outcome.chance == 1:
        return [f"{worst_served_sentence(outcome)} That does not make a shortage impossible."]
    first = risk_sentence(outcome)
    if bad := outcome.shortage_quantile(_BAD_LUCK):
        amount = with_people(plan.case.info, bad)
        first += f" One disaster in a hundred leaves a shortage of {amount} or more."
    tightest = [
        f" The tightest spot is {group.areas}, where need outgrows the stock in reach "
        f"{percent(group.frequency)} of the time."
        for group in tightest_groups(plan)[:1].itertuples()
    ]
    return [first, "".join([worst_served_sentence(outcome), *tightest])]


def _lost_site(plan: Plan) -> list[str]:
    losses = site_losses(plan)
    if (losses["chance"] >= plan.chance).all() and (losses["fill_rate"] >= plan.fill_rate).all():
        return [f"Losing any one site changes nothing in {plan.score.basis}."]
    return [
        f"The most harmful site to lose is {loss.name}: the chance that nobody runs short would be "
        f"{percent(loss.chance)}, and the fill rate {percent(loss.fill_rate)}."
        + (f" That would leave {loss.stranded} with no stock in reach." if loss.stranded else "")
        for loss in losses[:1].itertuples()
    ]


def _cut_region(plan: Plan) -> list[str]:
    network = plan.case.network
    if len(network.regions) < 2 or not all(network.sites.regions):
        return []
    usable, draws = plan.usable, plan.draws
    worst = min(
        network.regions,
        key=lambda region: (
            simulate(plan.stock, usable & ~network.crossing(region), draws).fill_rate
        ),
    )
    cut = WhatIf(cut_off=(worst,))
    return [f"{stress_sentence(plan, cut, stress(plan, cut))} That is the worst such cut."]
