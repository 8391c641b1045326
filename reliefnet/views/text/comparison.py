"""Sentences that compare two to four plans: which is safest, and how their stock differs."""

from collections.abc import Iterable, Mapping, Sequence

from reliefnet.analysis.budget.compare import ComparedPlan, same_case, same_conditions, site_changes
from reliefnet.design.plan import Plan
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.i18n.wording import clauses, listing, percent, prose
from reliefnet.messages import Compared, Count, tr
from reliefnet.simulation.score import Score
from reliefnet.views.text.curves import budget_text
from reliefnet.views.text.settings import conditions_phrase, same_draws_sentence

# Shares closer than this, a tenth of a percentage point, are a tie.
SAME_SHARE = 1e-3


def clearly_above(one: Score, other: Score) -> bool:
    """Whether one chance is higher beyond sampling error: their 95% intervals do not overlap."""
    return one.chance_interval[0] > other.chance_interval[1]


def chance_range(shares: Sequence[float]) -> str:
    """As in "72.0%–72.4%", or one figure if they all read the same."""
    return "–".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))


def verdict(entries: Mapping[str, ComparedPlan]) -> list[str]:
    """Which plan is the safest and what it costs, for plans of one case. The headline leads."""
    ranked = dict(sorted(entries.items(), key=lambda item: -item[1].score.chance))
    score = next(iter(ranked.values())).score
    fitted = tr("{basis} that they were designed on", basis=score.basis)
    basis = fitted if score.exhaustive else score.basis
    level = {name: e for name, e in ranked.items() if not clearly_above(score, e.score)}
    said = _tie(level, basis) if len(level) > 1 else _lead(ranked, basis)
    if score.exhaustive and not any(entry.retested for entry in entries.values()):
        held_out = [
            tr("{chance:percent} for “{name}”", chance=entry.plan.cross_validated_chance, name=name)
            for name, entry in ranked.items()
        ]
        said.append(tr(Compared.CROSS_VALIDATED, chances=held_out))
    by_share = sorted(entries.items(), key=lambda item: -item[1].score.served_share)
    (name, most), (rival, second) = by_share[:2]
    shares = {"best": most.score.served_share, "second": second.score.served_share}
    if shares["best"] - shares["second"] >= SAME_SHARE:
        first = any(entry.plan.by_share for entry in entries.values())
        sentence = tr(Compared.MOST_SERVED, name=name, rival=rival, **shares)
        said.insert(0 if first else len(said), sentence)
    protected = [name for name, entry in entries.items() if entry.plan.settings.protected]
    if 0 < len(protected) < len(entries):
        said.append(tr(Compared.NOTHING_LOST, names=_quoted(protected)))
    return said


def basis_sentence(entries: Mapping[str, ComparedPlan]) -> str:
    """On which draws plans of one case were tested, and which of them were made for others."""
    first, reference = next(iter(entries.items()))
    if not (again := [name for name, entry in entries.items() if entry.retested]):
        return same_draws_sentence(reference.plan)
    facts = {"names": _quoted(again), "conditions": conditions_phrase(reference.plan)}
    retested = tr(Compared.RETESTED, n=len(again), first=first, **facts)
    unreached = [
        tr(Compared.UNREACHED, name=name, areas=entry.unreached)
        for name, entry in entries.items()
        if entry.unreached
    ]
    return prose([retested, tr(Compared.AS_DESIGNED), *unreached])


def caution(plans: Mapping[str, Plan]) -> str:
    """A warning if the plans were tested on different data or settings; else empty."""
    if not same_case(plans):
        return tr(Compared.OTHER_DATA)
    if not same_conditions(plans):
        return tr(Compared.OTHER_SETTINGS)
    return ""


def change_sentence(before: Plan, after: Plan) -> str:
    """The steps from one plan to the other, and the change in total stock."""
    changes = site_changes(before, after)
    steps: list[str] = []
    for kind in ("opens", "closes", "more", "less"):
        if names := list(changes["name"][changes["change"] == kind]):
            steps.append(_step(kind, names)[bool(steps)])
    if not steps:
        return tr(Compared.SAME_STOCK)
    total = changes["difference"].sum()
    amount = after.case.info.quantity(abs(total))
    overall = tr(Compared.TOTAL_RISES if total > 0 else Compared.TOTAL_FALLS, amount=amount)
    if abs(total) <= SOLVER_NOISE * after.stock.sum():
        overall = tr(Compared.SAME_TOTAL)
    return tr("{steps}. {overall}", steps=clauses(steps), overall=overall)


def _step(kind: str, names: list[str]) -> tuple[str, str]:
    """A clause as it starts a sentence, and as it follows a semicolon."""
    sites = Count.SITES(n=len(names))
    return {
        "opens": (tr("Open {names:list}", names=names), tr("open {names:list}", names=names)),
        "closes": (tr("Close {names:list}", names=names), tr("close {names:list}", names=names)),
        "more": (tr("Hold more at {sites}", sites=sites), tr("hold more at {sites}", sites=sites)),
        "less": (tr("Hold less at {sites}", sites=sites), tr("hold less at {sites}", sites=sites)),
    }[kind]


def _quoted(names: Iterable[str]) -> str:
    return listing(tr("“{name}”", name=name) for name in names)


def _tie(level: Mapping[str, ComparedPlan], basis: object) -> list[str]:
    costs = {entry.plan.case.info.money(entry.plan.cost) for entry in level.values()}
    cheapest = tr(Compared.CHEAPEST, name=min(level, key=lambda name: level[name].plan.cost))
    chances = chance_range([entry.score.chance for entry in level.values()])
    tie = tr(Compared.TIE, chances=chances, basis=basis, names=_quoted(level))
    return [tie, tr(Compared.SAME_COSTS) if len(costs) == 1 else cheapest]


def _lead(ranked: Mapping[str, ComparedPlan], basis: object) -> list[str]:
    (name, best), (rival, second) = list(ranked.items())[:2]
    shares = {"best": best.score.chance, "second": second.score.chance}
    lead = tr(Compared.LEAD, name=name, rival=rival, basis=basis, **shares)
    extra = best.plan.cost - second.plan.cost
    if abs(extra) <= SOLVER_NOISE * best.plan.cost:
        return [lead, tr(Compared.SAME_COST)]
    price = budget_text(best.plan.case, abs(extra))
    return [lead, tr(Compared.COSTS_MORE if extra > 0 else Compared.COSTS_LESS, sum=price)]
