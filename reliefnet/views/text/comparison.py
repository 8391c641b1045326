"""Two to four plans side by side: which is safest, and what changes from one to another."""

from collections.abc import Iterable, Mapping, Sequence

from reliefnet.analysis.budget.compare import Entry, same_case, same_conditions, site_changes
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import clauses, listing, percent, prose
from reliefnet.messages import Compared, tr, trn
from reliefnet.simulation.score import Score
from reliefnet.views.text.plan import SOLVER_NOISE
from reliefnet.views.text.settings import conditions_phrase, same_draws_sentence


def clearly_above(one: Score, other: Score) -> bool:
    """Whether one chance is higher beyond sampling error: their 95% intervals do not overlap."""
    return one.chance_interval[0] > other.chance_interval[1]


def chance_range(shares: Sequence[float]) -> str:
    """As in "72.0%–72.4%", or one figure if they all read the same."""
    return "–".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))


def verdict(entries: Mapping[str, Entry]) -> str:
    """Which plan is the safest and what it costs, for plans of one case."""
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
    (name, most), (rival, second) = sorted(
        entries.items(), key=lambda item: -item[1].score.served_share
    )[:2]
    shares = {"best": most.score.served_share, "second": second.score.served_share}
    if percent(shares["best"]) != percent(shares["second"]):
        first = any(entry.plan.measure != "chance" for entry in entries.values())
        said.insert(
            0 if first else len(said), tr(Compared.MOST_SERVED, name=name, rival=rival, **shares)
        )
    protected = [name for name, entry in entries.items() if entry.plan.settings.protected]
    if 0 < len(protected) < len(entries):
        said.append(tr(Compared.NOTHING_LOST, names=_quoted(protected)))
    return prose(said)


def basis_sentence(entries: Mapping[str, Entry]) -> str:
    """On which draws plans of one case were tested, and which of them were made for others."""
    first, reference = next(iter(entries.items()))
    if not (again := [name for name, entry in entries.items() if entry.retested]):
        return same_draws_sentence(reference.plan)
    retested = tr(
        Compared.RETESTED,
        n=len(again),
        names=_quoted(again),
        first=first,
        conditions=conditions_phrase(reference.plan),
    )
    unreached = [
        tr(Compared.UNREACHED, name=name, areas=entry.unreached)
        for name, entry in entries.items()
        if entry.unreached
    ]
    rows = tr(Compared.AS_DESIGNED)
    return prose([retested, rows, *unreached])


def caution(plans: Mapping[str, Plan]) -> str:
    """An audience compares whatever it is shown in turn, so it is told when it must not."""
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
    if abs(total) <= SOLVER_NOISE * after.stock.sum():
        overall = tr(Compared.SAME_TOTAL)
    elif total > 0:
        overall = tr(Compared.TOTAL_RISES, amount=amount)
    else:
        overall = tr(Compared.TOTAL_FALLS, amount=amount)
    return tr("{steps}. {overall}", steps=clauses(steps), overall=overall)


def _step(kind: str, names: list[str]) -> tuple[str, str]:
    """A clause as it starts a sentence, and as it follows a semicolon."""
    sites = trn("{n:,} site", "{n:,} sites", n=len(names))
    return {
        "opens": (tr("Open {names:list}", names=names), tr("open {names:list}", names=names)),
        "closes": (tr("Close {names:list}", names=names), tr("close {names:list}", names=names)),
        "more": (tr("Hold more at {sites}", sites=sites), tr("hold more at {sites}", sites=sites)),
        "less": (tr("Hold less at {sites}", sites=sites), tr("hold less at {sites}", sites=sites)),
    }[kind]


def _quoted(names: Iterable[str]) -> str:
    return listing(tr("“{name}”", name=name) for name in names)


def _tie(level: Mapping[str, Entry], basis: object) -> list[str]:
    costs = {entry.plan.case.info.money(entry.plan.cost) for entry in level.values()}
    cheapest = tr(Compared.CHEAPEST, name=min(level, key=lambda name: level[name].plan.cost))
    chances = chance_range([entry.score.chance for entry in level.values()])
    tie = tr(Compared.TIE, chances=chances, basis=basis, names=_quoted(level))
    return [tie, tr(Compared.SAME_COSTS) if len(costs) == 1 else cheapest]


def _lead(ranked: Mapping[str, Entry], basis: object) -> list[str]:
    (name, best), (rival, second) = list(ranked.items())[:2]
    shares = {"best": best.score.chance, "second": second.score.chance}
    lead = tr(Compared.LEAD, name=name, rival=rival, basis=basis, **shares)
    extra = best.plan.cost - second.plan.cost
    if abs(extra) <= SOLVER_NOISE * best.plan.cost:
        return [lead, tr(Compared.SAME_COST)]
    price = best.plan.case.info.money(abs(extra))
    more, less = tr(Compared.COSTS_MORE, sum=price), tr(Compared.COSTS_LESS, sum=price)
    return [lead, more if extra > 0 else less]
