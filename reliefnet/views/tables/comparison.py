"""Several plans side by side, as tables of text with units."""

from collections.abc import Mapping, Sequence

import pandas as pd

from reliefnet.analysis.compare import Contender, Entry
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.views.text.delivery import trip
from reliefnet.views.text.figures import (
    DELIVERY,
    PROMISES,
    chance_after_loss,
    figure_label,
    figure_value,
    in_doubt,
    in_sample,
    served_amount,
)
from reliefnet.views.text.settings import setting_lines
from reliefnet.wording import percent

_NOT_APPLICABLE = "–"


def figures_table(entries: Mapping[str, Entry]) -> pd.DataFrame:
    """A row for each figure and a column for each plan."""
    retested = any(entry.retested for entry in entries.values())
    cells = {name: _column(entry, retested) for name, entry in entries.items()}
    return pd.DataFrame(cells).dropna(how="all").fillna(_NOT_APPLICABLE)


def differences_table(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """The settings that are not the same for all the plans, and the data if that is not."""
    cases = list(dict.fromkeys(plan.case for plan in plans.values()))
    data = {case: {tr("Data"): f"{n}: {case.info.title}"} for n, case in enumerate(cases, 1)}
    columns = {name: data[plan.case] | setting_lines(plan) for name, plan in plans.items()}
    table = pd.DataFrame(columns).fillna(_NOT_APPLICABLE)
    return table[table.nunique(axis=1) > 1]


def equal_budget_table(contenders: Sequence[Contender]) -> pd.DataFrame:
    """A row for each approach."""
    rows = [_row(c.plan, c.assigned_chance) if c.plan else {} for c in contenders]
    table = pd.DataFrame(rows, [APPROACHES[c.approach].label for c in contenders])
    return table.fillna(dict.fromkeys(table.columns[:1], tr("no plan"))).fillna(_NOT_APPLICABLE)


def _column(entry: Entry, retested: bool) -> dict[str, str | None]:
    def own(name: str) -> str:
        label = figure_label(name)
        return tr("{figure}, as designed", figure=label) if retested else label

    plan, score, info = entry.plan, entry.score, entry.plan.case.info
    low, high = map(percent, score.chance_interval)
    chance = tr("{chance:percent} ({low} to {high})", chance=score.chance, low=low, high=high)
    fitted = score.exhaustive
    return {
        figure_label("chance"): in_sample(percent(score.chance), plan) if fitted else chance,
        own("cross_validated_chance"): percent(plan.cross_validated_chance) if fitted else None,
        figure_label("served"): served_amount(info, score.served),
        figure_label("served_share"): percent(score.served_share),
        own("cross_validated_served_share"): percent(plan.cross_validated_served_share)
        if fitted
        else None,
        figure_label("mean_km"): trip(entry.mean_km, plan.hours_for(entry.mean_km)),
        figure_label("fill_rate"): percent(score.fill_rate, 2),
        **({own("chance"): percent(plan.chance)} if retested else {}),
        own(f"protected_{plan.measure}"): chance_after_loss(plan) if plan.worst_loss else None,
        **{own(name): _promise(plan, name, tr("(assumption not met)")) for name in PROMISES},
        tr("Cost"): info.money(plan.cost),
        tr("Stock"): info.quantity(plan.stock.sum()),
        tr("Open sites"): f"{plan.allocation.is_open.sum():,}",
    }


def _row(plan: Plan, assigned_chance: float | None) -> dict[str, str]:
    row = {in_sample(figure_label("chance"), plan): percent(plan.chance)}
    if plan.score.exhaustive:
        row[figure_label("cross_validated_chance")] = percent(plan.cross_validated_chance)
    if plan.settings.sharing == "reach":
        row[in_sample(tr("If only assigned sites help"), plan)] = percent(assigned_chance)
    spent, unit = plan.case.info.money_figure(plan.cost, plan.budget)
    return row | {
        **{figure_label(name): figure_value(plan, name) for name in (*DELIVERY, "fill_rate")},
        **{figure_label(name): _promise(plan, name, "†") for name in PROMISES},
        tr("Open sites"): f"{plan.allocation.is_open.sum():,}",
        tr("Spent ({unit})", unit=unit): spent,
    }


def _promise(plan: Plan, name: str, doubt: str) -> str:
    if (share := getattr(plan, name)) is None:
        return tr("none")
    return percent(share) + (f"\N{NO-BREAK SPACE}{doubt}" if in_doubt(plan, name) else "")
