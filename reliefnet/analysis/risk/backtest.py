"""`backtest`: design a plan on the disasters up to a year, and test it on the later ones."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.history import History, replay
from reliefnet.arrays import Ints, Mask
from reliefnet.cache.plans import plan_for, with_own_case
from reliefnet.case.case import Case
from reliefnet.case.schema.records import DATED, MODELLED
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.hazard.scenarios import first_budget
from reliefnet.i18n.wording import two_digits
from reliefnet.messages import Backtesting, Caveat, Past
from reliefnet.settings import Settings

# An IBTrACS id starts with its year. Otherwise a year is four digits that stand alone.
_YEAR = re.compile(r"^(\d{4})\d{3}[NS]\d{5}$|(?<!\d)(1[89]\d\d|20\d\d)(?!\d)")
# By default, about this share of the years is designed on.
_TRAINING_SHARE = 2 / 3


@dataclass(frozen=True, eq=False)
class Backtest:
    """The plan designed up to `until` and the hindsight plan, both replayed on later disasters."""

    until: int
    plan: Plan
    hindsight: Plan
    later: History
    best: History
    # Whether the case's first budget was worked out again, from the early years alone.
    rebudgeted: bool = False

    @property
    def share_of_hindsight(self) -> float:
        """What the plan serves, as a share of what the hindsight plan does."""
        most = self.best.served_share
        return min(self.later.served_share / most, 1.0) if most else 1.0

    @property
    def saved_share_of_hindsight(self) -> float:
        """The same for the hours of waiting that it saves."""
        most = self.best.wait.saved
        return min(self.later.wait.saved / most, 1.0) if most else 1.0

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader must know before acting on the figures."""
        hurried = [Backtesting.HURRIED()] * (self.hindsight.status == "time_limit")
        notes = (*self.plan.problem.demand.notes, *hurried)
        if self.rebudgeted:
            money = {"budget": self.plan.budget, "units": self.plan.case.info}
            notes += (Backtesting.EARLY_BUDGET(until=self.until, **money),)
        if self.plan.status == "time_limit":
            notes += (Caveat.TIME_LIMIT(seconds=self.plan.settings.time_limit),)
        return tuple(map(str, notes))

    @property
    def disasters(self) -> pd.DataFrame:
        """The later ones: scenario, event, demand, served_share and hindsight_served_share."""
        best = self.best.disasters.set_index("scenario")["served_share"]
        table = self.later.disasters[["scenario", "event", "demand", "served_share"]]
        return table.assign(hindsight_served_share=table["scenario"].map(best))

    def summary(self) -> str:
        """The answer in plain sentences."""
        year = {"until": self.until, "units": self.plan.case.info}
        if self.later.timed:
            return str(Backtesting.WAIT(**year, share=self.saved_share_of_hindsight))
        shares = {"served": self.later.served_share, "best": self.best.served_share}
        return str(Backtesting.ANSWER(**year, **shares))

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        return {
            "until": self.until,
            "budget": self.plan.budget,
            "served_share": self.later.served_share,
            "hindsight_served_share": self.best.served_share,
            "share_of_hindsight": self.share_of_hindsight,
            "mean_wait_hours": self.later.wait.mean_hours,
            "hindsight_mean_wait_hours": self.best.wait.mean_hours,
            "saved_share_of_hindsight": self.saved_share_of_hindsight,
            "facilities": self.plan.facilities.to_dict("records"),
            "disasters": self.disasters.to_dict("records"),
            "warnings": list(self.warnings),
        }


def backtest(case: Case, settings: Settings | None = None, until: int | None = None) -> Backtest:
    """Design on the disasters up to a year, and test on the real ones after it, beside hindsight.

    Hindsight is the best plan for the later disasters with the same money and limits on sites:
    the `soonest` one if that is the approach, and else the `served` one. Unless a budget is given,
    one that was worked out from all of a case's disasters is worked out from the early ones.

    Args:
        case: Its scenarios' events or names must hold their years, as those of storms do.
        settings: The approach, budget and so on. By default, the case's own.
        until: The last year to design on. By default, two thirds of the way through.

    Returns:
        `share_of_hindsight`, `disasters`, `plan`, `hindsight`, `summary()` and `to_dict()`.

    Raises:
        InputError: A scenario has no year, or there are none on one side of `until`.
    """
    case = case.refreshed()
    asked, settings, (years, real) = settings, case.settings(settings), _years(case)
    first, last = splits(case)
    until = default_split(case) if until is None else until
    if not first <= until <= last:
        raise InputError(Backtesting.BAD_YEAR(until=until, first=first, last=last))
    model, known = case.info.storms or case.info.records, (int(years.min()), int(years.max()))
    earlier = _subset(case, years <= until, (0, until), known)
    later = _subset(case, (years > until) & real, (until + 1, 9999), known)
    rules = [rule for rule in _BUDGET_RULES if model and rule(case) == settings.budget]
    if rebudgeted := bool(rules) and (asked is None or asked.budget is None):
        settings = settings.replace(budget=rules[0](earlier))
    plan = plan_for(earlier, settings)
    goal = settings.approach if APPROACHES[settings.approach].late else "served"
    free = {"survive": 0, "self_sufficient": (), "sharing": "reach", "cover": None}
    hindsight = plan_for(later, settings.replace(approach=goal, budget=plan.budget, **free))
    plan, hindsight = with_own_case(plan), with_own_case(hindsight)
    return Backtest(until, plan, hindsight, replay(plan, later), replay(hindsight), rebudgeted)


def _released_budget(case: Case) -> float:
    """The first budget that earlier releases gave a case with storms."""
    network = case.network
    assert network.scenarios is not None
    needs, fixed = network.scenarios.totals, network.fixed_cost
    stock = np.ceil(max(np.quantile(needs, 0.8), needs.mean()))
    sites = fixed[network.status == "open"].sum() + np.median(fixed) * min(len(fixed), 5)
    return two_digits(stock * np.median(network.unit_cost) + sites)


_BUDGET_RULES = (first_budget, _released_budget)


def splits(case: Case) -> tuple[int, int]:
    """The first and the last year that leave real disasters on both sides."""
    years, real = _years(case)
    if len(np.unique(years[real])) < 2:
        raise InputError(Backtesting.ONE_YEAR())
    return int(years[real].min()), int(years[real].max()) - 1


def default_split(case: Case) -> int:
    first, last = splits(case)
    return first + int(_TRAINING_SHARE * (last - first + 1))


def _years(case: Case) -> tuple[Ints, Mask]:
    """Each scenario's year, and whether it is a real disaster with a chance above 0."""
    if (table := case.network.scenarios) is None:
        raise InputError(Past.NO_SCENARIOS(title=case.info.title))
    if case.info.invented:
        raise InputError(Backtesting.INVENTED())
    assert table.names is not None and table.events is not None
    pairs = zip(table.events, table.names, strict=True)
    found = [
        DATED.search(name) or _YEAR.search(event) or _YEAR.search(name) for event, name in pairs
    ]
    if undated := [name for name, year in zip(table.names, found, strict=True) if not year]:
        raise InputError(Backtesting.UNDATED(scenarios=undated))
    years = np.array([int(year[1] or year[2]) for year in found if year])
    return years, table.real & (table.weights > 0)


def _subset(case: Case, chosen: Mask, period: tuple[int, int], known: tuple[int, int]) -> Case:
    """The case with some of its scenarios, as the record of a shorter `period` than is `known`."""
    table, info = case.network.scenarios, case.info
    assert table is not None and table.names is not None and case.scenarios is not None
    names, damage = table.names[chosen], case.damage
    if damage is not None:
        damage = damage[damage["scenario"].isin(names)]
    rows = case.scenarios[case.scenarios["scenario"].isin(names)]
    # Modelled cyclones and records each have years of their own.
    cut, factors = {}, {}
    for name, model in (("records", info.records), ("storms", info.storms), ("", None)):
        first, last = (model.since, model.until) if model else known
        since, until = max(first, period[0]), min(last, period[1])
        cut[name] = model and model.replace(since=since, until=until)
        factors[name] = (last - first + 1) / max(until - since + 1, 1)
    if "frequency" in rows:
        factor: Any = factors["storms" if info.storms else ""]
        if info.records:
            factor = np.where(rows["hazard"] == MODELLED, factor, factors["records"])
        rows = rows.assign(frequency=rows["frequency"] * factor)
    return replace(
        case,
        scenarios=rows,
        damage=damage if damage is not None and len(damage) else None,
        info=info.replace(storms=cut["storms"], records=cut["records"]),
    )
