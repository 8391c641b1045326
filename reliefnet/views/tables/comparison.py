"""Several plans side by side, as tables of text with units."""

from collections.abc import Mapping, Sequence

import pandas as pd

from reliefnet.analysis.budget.compare import ComparedPlan, Contender
from reliefnet.design.delivery import MILESTONES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, labelled, listing, number, percent, term
from reliefnet.messages import Count, tr
from reliefnet.views.text.cards import chance_label
from reliefnet.views.text.curves import budget_text, budget_unit
from reliefnet.views.text.figures import (
    PROMISES,
    approach_name,
    chance_after_loss,
    figure_label,
    figure_value,
    in_doubt,
    in_sample,
    known,
)
from reliefnet.views.text.settings import setting_lines

_NOT_APPLICABLE = "–"


def figures_table(entries: Mapping[str, ComparedPlan]) -> pd.DataFrame:
    """A row for each figure and a column for each plan."""
    retested = any(entry.retested for entry in entries.values())
    cells = {name: _column(entry, retested) for name, entry in entries.items()}
    return pd.DataFrame(cells).dropna(how="all").fillna(_NOT_APPLICABLE)


def differences_table(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """The settings that are not the same for all the plans, and the data if that is not."""
    cases = list(dict.fromkeys(plan.case for plan in plans.values()))
    data = {
        case: {tr("Data"): labelled(n, term(case.info.title))} for n, case in enumerate(cases, 1)
    }
    columns = {name: data[plan.case] | setting_lines(plan) for name, plan in plans.items()}
    table = pd.DataFrame(columns).fillna(_NOT_APPLICABLE)
    return table[table.nunique(axis=1) > 1]


def equal_budget_table(contenders: Sequence[Contender], current: str | None = None) -> pd.DataFrame:
    """The key figures, with a row for each approach that has a plan. The `current` one says so."""
    rows = {}
    for plan in filter(None, (contender.plan for contender in contenders)):
        name, in_use = approach_name(plan), plan.settings.approach == current
        rows[tr("{name} (in use)", name=name) if in_use else name] = _key_row(plan)
    return pd.DataFrame.from_dict(rows, "index")


def promises_table(contenders: Sequence[Contender]) -> pd.DataFrame:
    """The figures that `equal_budget_table` leaves out."""
    rows = {
        approach_name(c.plan): _other_row(c.plan, c.assigned_chance) for c in contenders if c.plan
    }
    return pd.DataFrame.from_dict(rows, "index")


def sites_table(plans: Sequence[Plan]) -> pd.DataFrame:
    """A row for each number of sites, with the sites by their stock."""
    rows = {}
    for plan in plans:
        names = plan.facilities.sort_values("stock", ascending=False, kind="stable")["name"]
        goal = chance_label() if plan.measure == "chance" else figure_label(plan.measure)
        row = {goal: figure_value(plan, plan.measure), **_arrival(plan, MILESTONES[:2])}
        if plan.by_share:
            row[tr("Areas left out")] = f"{plan.without_stock.sum():,}"
        rows[str(Count.SITES(n=len(names)))] = row | {tr("Where"): listing(names, 5)}
    return pd.DataFrame.from_dict(rows, "index")


def _arrival(plan: Plan, milestones: Sequence[float] = MILESTONES[:3]) -> dict[str, str]:
    by = plan.wait.share_by
    met = {tr("Met within {hours:g} h", hours=h): percent(by(h)) for h in milestones}
    return met | {figure_label("mean_wait_hours"): figure_value(plan, "mean_wait_hours")}


def _column(entry: ComparedPlan, retested: bool) -> dict[str, str | None]:
    def own(name: str) -> str:
        label = figure_label(name)
        return tr("{figure}, as designed", figure=label) if retested else label

    def held_out(name: str) -> str | None:
        return percent(getattr(plan, f"cross_validated_{name}")) if fitted else None

    plan, score, info = entry.plan, entry.score, entry.plan.case.info
    low, high = map(percent, score.chance_interval)
    chance = tr("{chance:percent} ({low} to {high})", chance=score.chance, low=low, high=high)
    fitted = score.exhaustive
    return {
        figure_label("chance"): in_sample(percent(score.chance), plan) if fitted else chance,
        own("cross_validated_chance"): held_out("chance"),
        figure_label("served"): figure_value(entry.tested, "served"),
        figure_label("served_share"): percent(score.served_share),
        own("cross_validated_served_share"): held_out("served_share"),
        figure_label("mean_km"): figure_value(entry.tested, "mean_km"),
        **_arrival(entry.tested),
        figure_label("fill_rate"): percent(score.fill_rate, 2),
        **({own("chance"): percent(plan.chance)} if retested else {}),
        own(f"protected_{plan.measure}"): chance_after_loss(plan) if plan.worst_loss else None,
        **{own(name): _promise(plan, name, tr("(assumption not met)")) for name in PROMISES},
        tr("Cost"): budget_text(plan.case, plan.cost),
        tr("Stock"): info.quantity(plan.stock.sum()),
        tr("Open sites"): f"{plan.allocation.is_open.sum():,}",
    }


def _key_row(plan: Plan) -> dict[str, str]:
    def with_held_out(name: str) -> str:
        value, fair = figure_value(plan, name), known(plan, f"cross_validated_{name}")
        return value if fair is None else aside(value, percent(fair))

    spent, unit = plan.case.info.money_figure(plan.cost, plan.budget)
    if plan.case.unpriced:
        spent, unit = number(plan.cost), budget_unit(plan.case, plan.cost)[1]
    return {
        figure_label("served_share"): with_held_out("served_share"),
        chance_label(): with_held_out("chance"),
        figure_label("mean_km"): figure_value(plan, "mean_km"),
        **_arrival(plan, MILESTONES[:1]),
        tr("Open sites"): f"{plan.allocation.is_open.sum():,}",
        tr("Spent ({unit})", unit=unit): spent,
    }


def _other_row(plan: Plan, assigned_chance: float | None) -> dict[str, str]:
    row = {figure_label(name): _promise(plan, name, "†") for name in PROMISES}
    row[figure_label("served")] = figure_value(plan, "served")
    row[in_sample(figure_label("fill_rate"), plan)] = figure_value(plan, "fill_rate")
    if plan.settings.sharing == "reach":
        row[in_sample(tr("Chance if only assigned sites help"), plan)] = percent(assigned_chance)
    return row


def _promise(plan: Plan, name: str, doubt: str) -> str:
    if (share := getattr(plan, name)) is None:
        return tr("none")
    return percent(share) + (f"\N{NO-BREAK SPACE}{doubt}" if in_doubt(plan, name) else "")
