"""Sentences on a plan's risks: stress tests, weak points and the cost of protection."""

from reliefnet.analysis.risk.stress import StressResult, WhatIf, stress
from reliefnet.analysis.risk.weak_points import Premium, site_losses, tightest_groups
from reliefnet.case.network import Network
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, prose
from reliefnet.messages import Risk, tr
from reliefnet.simulation.score import simulate
from reliefnet.views.text.delivery import worst_served_sentences
from reliefnet.views.text.figures import MEASURE_TEXT, served_amount

# The quantile of shortage that the text calls "one disaster in a hundred".
BAD_LUCK = 0.99
_FORECAST_ERROR = WhatIf(demand_factor=1.1)
# Shares are sums of flows, so equal ones can differ in their last bits.
_SAME_SHARE = 1e-9


def risk_sentence(outcome: StressResult) -> str:
    if outcome.chance == 1:
        return tr(Risk.NEVER_SHORT, verdict=outcome.score.verdict())
    return tr(Risk.SOMETIMES_SHORT, risk=risk_of(outcome.chance), basis=outcome.score.basis)


def risk_of(chance: float) -> float:
    """1 − chance, without the rounding error that would show as "<0.01%"."""
    return round(1 - chance, 12)


def stress_sentence(plan: Plan, what_if: WhatIf, after: StressResult) -> str:
    return tr(MEASURE_TEXT[plan.measure]["stressed"], what_if=what_if, before=plan, after=after)


def worst_served_sentence(outcome: StressResult) -> str:
    if (area := outcome.worst_served) is None:
        return tr(Risk.NO_AREA_SHORT, basis=outcome.score.basis)
    name = area["name"]
    if n := int((outcome.areas["served_share"] <= area["served_share"] + _SAME_SHARE).sum()) - 1:
        name = tr("{name} (level with {n} more)", name=name, n=n)
    return tr(Risk.WORST_SERVED, name=name, area=area)


def no_shortage_sentence(plan: Plan) -> str:
    return tr(Risk.NOTHING_TO_SHOW, basis=plan.score.basis)


def premium_sentence(premium: Premium) -> str:
    if premium.extra_cost <= 0:
        return tr(Risk.FREE_PROTECTION)
    plain, info = premium.unprotected, premium.protected.case.info
    extra = info.money(premium.extra_cost)
    if plain.cost:
        extra = tr("{sum} ({share:percent} more)", sum=extra, share=premium.extra_cost / plain.cost)
    template = MEASURE_TEXT[plain.measure]["premium"]
    return tr(template, extra=extra, plain=plain, protected=premium.protected, units=info)


def people(info: CaseInfo, amount: float) -> str:
    """The people that an amount of stock serves; empty if the case does not say."""
    return served_amount(info, amount) if info.people_per_unit else ""


def with_people(info: CaseInfo, amount: float) -> str:
    served = people(info, amount)
    return aside(info.quantity(amount), served) if served else info.quantity(amount)


def separable_regions(network: Network) -> list[str]:
    """The regions that can be cut off. That takes more than one, and a region for every site."""
    return network.regions if len(network.regions) > 1 and all(network.sites.regions) else []


def main_risks(plan: Plan) -> list[str]:
    """How the plan fails as it stands, and after a wrong forecast, a lost site or a cut region."""
    forecast = [stress_sentence(plan, _FORECAST_ERROR, stress(plan, _FORECAST_ERROR))]
    risks = [_overfit(plan), *_as_planned(plan), forecast]
    risks += [lost_site_sentences(plan), _cut_region(plan)]
    return [prose(risk) for risk in risks if risk]


def _overfit(plan: Plan) -> list[str]:
    if not plan.score.exhaustive:
        return []
    unlike = tr(Risk.OVERFIT, basis=plan.score.basis)
    fair, share = plan.cross_validated_chance, plan.cross_validated_served_share
    held_out = tr(MEASURE_TEXT[plan.measure]["held_out"], fair=fair, share=share)
    return [unlike] if fair is None else [unlike, held_out]


def _as_planned(plan: Plan) -> list[list[str]]:
    outcome = stress(plan)
    overall = [risk_sentence(outcome)]
    local = [worst_served_sentences(plan) or worst_served_sentence(outcome)]
    if outcome.chance == 1:
        return [[*local, tr(Risk.STILL_POSSIBLE)]]
    if bad := outcome.shortage_quantile(BAD_LUCK):
        overall += [tr(Risk.BAD_LUCK, size=with_people(plan.case.info, bad))]
    local += [tr(Risk.TIGHTEST, group=group) for group in tightest_groups(plan)[:1].itertuples()]
    return [overall, local]


def lost_site_sentences(plan: Plan) -> list[str]:
    losses = site_losses(plan)
    if (losses["chance"] >= plan.chance).all() and (losses["fill_rate"] >= plan.fill_rate).all():
        return [tr(Risk.HARMLESS_LOSS, basis=plan.score.basis)]
    loss = next(losses.itertuples())
    harm = tr(Risk.WORST_LOSS, plan=plan, loss=loss)
    stranded = tr(Risk.STRANDED, areas=loss.stranded)
    return [harm, stranded] if loss.stranded else [harm]


def _cut_region(plan: Plan) -> list[str]:
    network, usable, scenarios = plan.case.network, plan.usable, plan.scenarios
    fill_rates = {
        region: simulate(plan.stock, usable & ~network.crossing(region), scenarios).fill_rate
        for region in separable_regions(network)
    }
    if not fill_rates:
        return []
    cut = WhatIf(cut_off=(min(fill_rates, key=fill_rates.__getitem__),))
    return [stress_sentence(plan, cut, stress(plan, cut)), tr(Risk.WORST_CUT)]
