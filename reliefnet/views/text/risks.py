"""Sentences on a plan's risks: stress tests, weak points and the cost of protection."""

from dataclasses import replace

from reliefnet.analysis.risk.routes import Routes
from reliefnet.analysis.risk.stress import StressResult, WhatIf, stress
from reliefnet.analysis.risk.weak_points import (
    Premium,
    is_timed,
    site_losses,
    tightest_groups,
    without_site,
)
from reliefnet.case.network import Network
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.headline import arrival_hours, duration, first_to_fit
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, estimate, prose
from reliefnet.messages import Change, Late, Message, Risk, Waiting, tr
from reliefnet.simulation.score import Score, simulate
from reliefnet.simulation.transport import Wait
from reliefnet.views.text.delivery import served_amount, worst_areas_sentence

# The quantile of shortage that the text calls "one disaster in a hundred".
BAD_LUCK = 0.99
# Late help for less than this share of the need goes unmentioned.
NOTABLE = 5e-4
_FORECAST_ERROR = WhatIf(demand_factor=1.1)
# Shares are sums of flows, so equal ones can differ in their last bits.
_SAME_SHARE = 1e-9
# A site with more than this share of the stock holds most of it.
_MOST = 0.5


def _by_hour(plan: Plan, after: Wait) -> dict[str, object]:
    """The need met, before and after, by the time that the plan's own headline names."""
    hours = arrival_hours(plan)
    shares = {"before": plan.wait.share_by(hours), "after": after.share_by(hours)}
    return {"time": duration(hours), **shares}


def _change(plan: Plan, score: Score, wait: Wait | None) -> Message:
    """What becomes of the plan's goal. A chance of 0 would not say how bad things are."""
    if wait:
        return Change.IN_TIME(**_by_hour(plan, wait))
    if plan.by_share or not score.chance:
        return Change.NEED(before=plan.served_share, after=score.served_share)
    return Change.CHANCE(before=plan.chance, after=score.chance)


def risk_sentence(outcome: StressResult) -> str:
    if is_timed(plan := outcome.plan):
        return tr(Waiting.AS_PLANNED, **_by_hour(plan, plan.wait))
    if outcome.chance == 1:
        return tr(Risk.NEVER_SHORT, verdict=outcome.score.verdict())
    return tr(Risk.SOMETIMES_SHORT, risk=risk_of(outcome.chance), basis=outcome.score.basis)


def risk_of(chance: float) -> float:
    """1 − chance, without the rounding error that would show as "<0.01%"."""
    return round(1 - chance, 12)


def stress_sentence(after: StressResult) -> str:
    change = _change(after.plan, after.score, after.wait if is_timed(after.plan) else None)
    stated = Risk.STRESSED(what_if=after.what_if, change=change)
    return str(first_to_fit(stated, Risk.STRESSED_BRIEFLY(change=change)))


def weakest_site_sentence(plan: Plan) -> str:
    """Which loss would hurt most. It takes a simulation for each open site."""
    losses = site_losses(plan)
    harmful = (losses["chance"] < plan.chance) | (losses["fill_rate"] < plan.fill_rate)
    if is_timed(plan):
        harmful |= losses["mean_wait_hours"] > plan.mean_wait_hours * (1 + _SAME_SHARE)
    if not harmful.any():
        return tr(Risk.HARMLESS_LOSS, basis=plan.score.basis)
    site = int(plan.case.network.sites.named([name := losses["name"][0]]).argmax())
    return tr(Risk.WEAKEST, site=name, change=_change(plan, *without_site(plan, site)))


def late_sentence(outcome: StressResult) -> str:
    """Empty if there is no late help to speak of."""
    share, radius = outcome.late_share, outcome.plan.settings.radius
    return tr(Late.SHARE, share=share, radius=radius) if share >= NOTABLE else ""


def largest_site_sentence(plan: Plan) -> str:
    """What losing the site that holds most of the stock would do. Empty if none does."""
    stock, site = plan.stock, int(plan.stock.argmax())
    if plan.settings.survive or stock[site] <= _MOST * stock.sum():
        return ""
    name, change = plan.case.network.sites.names[site], _change(plan, *without_site(plan, site))
    return tr(Risk.LARGEST, site=name, share=stock[site] / stock.sum(), change=change)


def worst_served_sentence(outcome: StressResult) -> str:
    if outcome.what_if == WhatIf() and (several := worst_areas_sentence(outcome.plan)):
        return several
    if (area := outcome.worst_served) is None:
        return tr(Risk.NO_AREA_SHORT, basis=outcome.score.basis)
    name = area["name"]
    if n := int((outcome.areas["served_share"] <= area["served_share"] + _SAME_SHARE).sum()) - 1:
        name = tr("{name} (level with {n} more)", name=name, n=n)
    return tr(Risk.WORST_SERVED, name=name, area=area)


def premium_sentence(premium: Premium) -> str:
    plain, info = premium.unprotected, premium.protected.case.info
    if is_timed(plain) and plain.settings.target is None:
        change, most = _by_hour(plain, premium.protected.wait), plain.wait.saved
        share = max(1 - premium.protected.wait.saved / most, 0.0) if most else 0.0
        return tr(Waiting.PREMIUM, **change, share=round(share, 9))
    if premium.extra_cost <= 0:
        return tr(Risk.FREE_PROTECTION)
    extra = info.money(premium.extra_cost)
    if plain.cost:
        extra = tr("{sum} ({share:percent} more)", sum=extra, share=premium.extra_cost / plain.cost)
    template = Risk.SHARE_PREMIUM if plain.by_share else Risk.PREMIUM
    return tr(template, extra=extra, plain=plain, protected=premium.protected, units=info)


def people(info: CaseInfo, amount: float) -> str:
    """The people that an amount of stock serves; empty if the case does not say."""
    return served_amount(info, amount) if info.people_per_unit else ""


def with_people(info: CaseInfo, amount: float) -> str:
    served, units = people(info, amount), info.quantity(estimate(amount))
    return aside(units, served) if served else units


def separable_regions(network: Network) -> list[str]:
    """The regions that can be cut off. That takes more than one, and a region for every site."""
    return network.regions if len(network.regions) > 1 and all(network.sites.regions) else []


def main_risks(plan: Plan) -> list[str]:
    """How the plan fails as it stands, and after a wrong forecast, a lost site or a cut region."""
    lost = [weakest_site_sentence(plan)]
    lost += [tr(Risk.STRANDED, areas=areas) for areas in site_losses(plan)["stranded"][:1] if areas]
    forecast = [stress_sentence(stress(plan, _FORECAST_ERROR))]
    risks = [_overfit(plan), *_as_planned(plan), forecast, lost, _cut_region(plan)]
    return [prose(risk) for risk in risks if risk]


def _overfit(plan: Plan) -> list[str]:
    if not plan.score.exhaustive:
        return []
    unlike = tr(Risk.OVERFIT, basis=plan.score.basis)
    fair = getattr(plan, f"cross_validated_{plan.measure}")
    held_out = Risk.SHARE_CROSS_VALIDATED if plan.by_share else Risk.CROSS_VALIDATED
    return [unlike] if fair is None else [unlike, tr(held_out, fair=fair)]


def _as_planned(plan: Plan) -> list[list[str]]:
    outcome = stress(plan)
    overall = [risk_sentence(outcome)]
    local = [worst_served_sentence(outcome)]
    if outcome.chance == 1:
        return [[*local, tr(Risk.STILL_POSSIBLE)]]
    if bad := outcome.shortage_quantile(BAD_LUCK):
        overall += [tr(Risk.BAD_LUCK, size=with_people(plan.case.info, bad))]
    local += [tr(Risk.TIGHTEST, group=group) for group in tightest_groups(plan)[:1].itertuples()]
    return [overall, local]


def _cut_region(plan: Plan) -> list[str]:
    network, stock, routes = plan.case.network, plan.stock, Routes.of(plan)

    def after(region: str) -> float:
        kept = ~network.crossing(region)
        if is_timed(plan):
            cut = replace(routes, in_time=routes.in_time & kept)
            return cut.wait(stock, plan.all_scenarios).saved
        return simulate(stock, routes.usable & kept, plan.scenarios).fill_rate

    if not (regions := separable_regions(network)):
        return []
    cut = WhatIf(cut_off=(min(regions, key=after),))
    return [stress_sentence(stress(plan, cut)), tr(Risk.WORST_CUT)]
