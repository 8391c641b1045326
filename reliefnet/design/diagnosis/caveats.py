"""What a reader must know before acting on a plan's figures."""

from reliefnet.demand.model import Demand
from reliefnet.design.approaches import APPROACHES, SafetyRule
from reliefnet.design.plan import UNSPENT, Plan
from reliefnet.design.problem import Problem
from reliefnet.wording import percent

_FEW_SAMPLES = 1_000
_SCANT = 0.8


def assumption_holds(rule: SafetyRule, demand: Demand) -> bool:
    """Whether the simulated demand is of the kind that the approach's promises rest on."""
    return demand.shape in rule.valid_for or not demand.sd.any()


def caveats(plan: Plan, problem: Problem) -> tuple[str, ...]:
    """One or two sentences for each."""
    settings, demand, info = plan.settings, problem.demand, problem.info
    approach = APPROACHES[settings.approach]
    notes = list(demand.warnings)
    if plan.status == "time_limit":
        margin = f" It is within {percent(plan.gap, 2)} of the best." if plan.gap else ""
        notes.append(
            f"The search stopped at its time limit of {settings.time_limit:g} s, so this plan may "
            f"not be the best.{margin} Raise the time limit to search on."
        )
    if approach.rule and not plan.assumption_holds:
        actual = "a table of scenarios" if demand.scenarios else demand.shape
        notes.append(
            f"The {approach.label} approach assumes that each area's demand is "
            f"{approach.rule.assumes}, but the demand tested here is {actual}. Its area level and "
            "guarantee may not hold: go by the simulated chance."
        )
    by_theta = settings.budget is None and settings.target is None
    if by_theta and approach.rule and plan.stock.sum() < _SCANT * demand.mean.sum():
        notes.append(
            f"This budget buys only {percent(plan.stock.sum() / demand.mean.sum(), 0)} of mean "
            "demand: when demand is this uncertain, the base budget that θ multiplies is small. "
            "Raise θ, or give the budget as money or a target chance."
        )
    if plan.budget - plan.cost > 1e-3 * plan.budget:
        reason = "more stock would not raise the chance, or the sites that need it are full"
        if settings.approach == "deterministic":
            reason = "this approach buys no more than mean demand, as far as capacity allows"
        elif approach.rule:
            reason = "a higher safety factor needs room that this money cannot open"
            if plan.z is None:
                reason = "demand has no spread, so no reserve is needed"
        notes.append(f"{info.money(plan.budget - plan.cost)} {UNSPENT}: {reason}.")
    if plan.score.exhaustive and plan.cross_validated_chance is None:
        notes.append(
            "The chance is measured on the very scenarios that the plan was designed on, so it "
            "flatters the plan. It could not be cross-validated: with some scenarios left out, "
            "there was no plan for these settings."
        )
    if plan.score.exhaustive and settings.protected:
        notes.append(
            "The chance after a loss is measured on the scenarios that the plan was designed on. "
            "Only the chance with nothing lost is cross-validated."
        )
    if not plan.score.exhaustive and settings.samples < _FEW_SAMPLES:
        low, high = plan.score.chance_interval
        notes.append(
            f"With only {plan.score.basis}, the true chance may lie anywhere from {percent(low)} "
            f"to {percent(high)}. Simulate 10,000 before acting."
        )
    if settings.approach == "pooled" and settings.sharing == "assigned":
        notes.append(
            "A pooled plan assigns every link it may use, so the sharing rule has no effect."
        )
    return tuple(notes)
