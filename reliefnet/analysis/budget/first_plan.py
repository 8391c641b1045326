"""Choose default settings (budget, delivery radius, site count) that suit a region's data."""

from decimal import ROUND_CEILING

from reliefnet.analysis.stock.today import evaluate
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.solve import base_budget
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import two_digits
from reliefnet.settings import Settings
from reliefnet.simulation.score import simulate

SAFE_CHANCE = 0.95
# A budget, radius or number of sites is enough if it gives this share of what any could.
ENOUGH = 0.99
# With a lower chance than this, someone usually runs short.
USUALLY = 0.5
# Where capacity is short, the first plan aims at this much of what full sites would serve.
_NEARLY = 0.9


def first_settings(case: Case) -> Settings:
    """What the dashboard starts a case from: its own `[start]`, or else what suits it."""
    return case.settings() if case.info.start else useful_settings(case)


def useful_settings(case: Case, settings: Settings | None = None) -> Settings:
    """`settings` with the approach and the budget that suit the case.

    A forecast gets the cheapest pooled plan for a safe chance. Where no plan is that safe, and for
    a history of disasters, it is the soonest help: with today's money, or else about the cost of
    meeting the mean need.
    """
    settings = case.settings(settings).replace(approach="soonest")
    problem = Problem.of(case, settings)
    test = problem.test_scenarios(settings)
    best = simulate(problem.full_stock, problem.reach, test)
    small = len(case.areas) <= APPROACHES["pooled"].most_areas
    if small and not test.exhaustive and best.chance >= SAFE_CHANCE:
        return settings.replace(approach="pooled", target=SAFE_CHANCE)
    today = None if case.network.stock_today is None else evaluate(case, settings)
    if today and today.by_item.worth[:, ~problem.closed].any():
        return settings.replace(budget=today.cost)
    try:
        base = base_budget(case, settings)
    except ReliefnetError:  # too little capacity for the mean need, or nothing in reach
        return settings.replace(target=two_digits(_NEARLY * best.served_share) or SAFE_CHANCE)
    return settings.replace(budget=two_digits(base, ROUND_CEILING))


def better_settings(plan: Plan) -> Settings | None:
    """`useful_settings`, if the plan is of no use because of a default that nobody chose."""
    settings = plan.settings
    by_default = settings.budget is None and settings.target is None and settings.theta is None
    poor = by_default and not plan.by_share and plan.chance < USUALLY
    if not (poor or (plan.served == 0 and plan.score.mean_shortage > 0)):
        return None
    better = useful_settings(plan.case, settings)
    return None if better == settings else better


def same_region(old: Case, new: Case) -> bool:
    """Whether the old case has at least half of the new one's areas."""
    areas = new.network.areas.names
    return 2 * len(set(old.network.areas.names) & set(areas)) >= len(areas)


def carried_over(settings: Settings, old: Case, new: Case, edited: bool) -> Settings | None:
    """The settings without names that the new case lacks, or None if they would not suit it."""
    network = new.network
    sites = set(network.sites.names)
    same_units = (old.info.money_unit, old.info.unit) == (new.info.money_unit, new.info.unit)
    same_kind = (old.scenarios is None) == (new.scenarios is None)
    alike = same_region(old, new) and same_units and old.info.start == new.info.start
    if same_kind and (edited or alike):
        return settings.replace(
            open_sites=[name for name in settings.open_sites if name in sites],
            closed_sites=[name for name in settings.closed_sites if name in sites],
            self_sufficient=[name for name in settings.self_sufficient if name in network.regions],
        )
    return None
