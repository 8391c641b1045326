"""The Pyomo model that chooses stock transfers between warehouses before a forecast cyclone."""

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var

from reliefnet.arrays import Floats, Ints
from reliefnet.design.models.network import total


def moves_model(source: Ints, target: Ints, toll: Floats, sites: int, groups: int) -> ConcreteModel:
    """One item's amount on each route, and what each group of scenarios gains by the change."""
    m, each = ConcreteModel(), range(sites)
    m.moved = Var(range(len(source)), bounds=(0, None))
    m.sent, m.taken = Var(each, bounds=(0, None)), Var(each, bounds=(0, None))
    m.change, m.gain = Var(each), Var(range(groups))

    def through(ends: Ints, site: int) -> object:
        return total(m.moved[route] for route in np.flatnonzero(ends == site).tolist())

    m.departures = Constraint(each, rule=lambda m, i: m.sent[i] == through(source, i))
    m.arrivals = Constraint(each, rule=lambda m, i: m.taken[i] == through(target, i))
    m.balance = Constraint(each, rule=lambda m, i: m.change[i] == m.taken[i] - m.sent[i])
    m.amount = Objective(expr=total(m.sent.values()))
    tolls = total(price * m.moved[route] for route, price in enumerate(toll.tolist()))
    m.loss = Objective(expr=tolls - total(m.gain.values()))
    return m
