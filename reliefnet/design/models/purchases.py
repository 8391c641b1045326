"""The Pyomo model that chooses which items to buy for which warehouses within a budget."""

from pyomo.core import ConcreteModel, Objective, Var

from reliefnet.design.models.network import total


def purchase_model(items: int, sites: int, groups: int) -> ConcreteModel:
    """`spent` is a share of the money, and `gain` of a rough bound on what that can gain."""
    m = ConcreteModel()
    m.spent = Var(range(items * sites), bounds=(0, None))
    m.gain = Var(range(items * groups), bounds=(0, None))
    m.toll = Var(bounds=(0, None))
    m.money = Objective(expr=total(m.spent.values()))
    m.loss = Objective(expr=m.toll - total(m.gain.values()))
    return m
