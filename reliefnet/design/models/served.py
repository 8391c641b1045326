"""The Pyomo model that maximises expected deliveries (two-stage; Balcik and Beamon 2008).

    max  Σ_ω p_ω F_ω(I, X)      subject to (2) and (5) to (8), which are in `network`

F_ω is the maximum flow from the stock that survives scenario ω to its demands. It is concave and
piecewise linear, so the master problem of Benders decomposition (the multicut L-shaped method; Van
Slyke and Wets 1969, Birge and Louveaux 1988) needs no flows: one variable for each group of
scenarios stands for its expected shortage, and `served.benders` bounds it from below by cuts.
"""

from pyomo.core import ConcreteModel, Constraint, Objective, Var

from reliefnet.design.models.forms import QUANTITY
from reliefnet.design.models.network import total


def with_shortage(m: ConcreteModel, n_losses: int, n_groups: int) -> ConcreteModel:
    """Add the expected shortage with nothing lost (loss 0), and after the worst of the losses."""
    losses, groups = range(n_losses), range(n_groups)
    m.short = Var(losses, groups, bounds=(0, None), doc=QUANTITY)
    m.worst = Var(bounds=(0, None), doc=QUANTITY)
    m.worst_is_greatest = Constraint(
        losses, rule=lambda m, k: total(m.short[k, g] for g in groups) <= m.worst
    )
    m.worst_shortage = Objective(expr=m.worst)
    m.shortage = Objective(expr=total(m.short[0, g] for g in groups))
    return m


def with_distance(m: ConcreteModel, n_groups: int) -> ConcreteModel:
    """Add the expected value of  shortage + package-km ÷ penalty.

    The package-km of a maximum flow is not convex in the stock, but this sum is. Among plans with
    one shortage, the two have the same minimum.
    """
    m.haul = Var(range(n_groups), bounds=(0, None), doc=QUANTITY)
    m.distance = Objective(expr=total(m.haul.values()))
    return m
