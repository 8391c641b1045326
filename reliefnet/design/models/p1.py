"""The paper's P1 for a finite set of scenarios. Numbers in brackets are its equations.

    max chance                                                                    (1)
    subject to (2) and (5) to (8), which are in `network`, and
    Σ_ω p_ω u_ω <= 1 − chance                                                     (3)
    Σ_{i in Γ(S)} I_i >= D_ω(S)   for every set S of areas, unless u_ω = 1        (9)

`chance` is the paper's 1 − ε, and the binary u_ω, `given_up`, lets scenario ω go unmet. By
Proposition 1, (9) stands in for the shipments θ_ij(ω) of (3) and (4). It has a row for each of
2^areas sets, so `pooled.exact` adds only those that a solution violates.
"""

import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, Objective, Var, maximize

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.design.models.cuts import add_at_most
from reliefnet.design.models.highs import Program
from reliefnet.design.models.network import dot
from reliefnet.scenarios import SAME_CHANCE


def with_chance_constraint(
    m: ConcreteModel, weights: Floats, n_losses: int, floor: float
) -> ConcreteModel:
    """Add (1) and (3), with a chance of at least `floor` after each loss taken alone."""
    losses, scenarios = range(n_losses), range(len(weights))
    m.chance = Var(bounds=(floor - 10 * SAME_CHANCE, 1.0))
    m.given_up = Var(losses, scenarios, domain=Binary)
    m.responsiveness = Objective(expr=m.chance, sense=maximize)  # (1)
    m.joint_chance = Constraint(  # (3)
        losses,
        rule=lambda m, k: dot(weights, (m.given_up[k, w] for w in scenarios)) <= 1 - m.chance,
    )
    return m


def add_mixing_inequality(
    program: Program, supply: Ints, totals: Floats, base: float, given_up: Ints
) -> None:
    """(9) for one set S, in the extended formulation of Luedtke, Ahmed and Nemhauser (2010).

    Let d_1 >= … >= d_n be the `totals` D_ω(S) above `base` = d_{n+1}, a quantile that every
    feasible plan covers. With 0 <= w_k <= 1:

        Σ supply + Σ_k (d_k − d_{k+1}) w_k >= d_1,      w_k <= u_k,      w_{k+1} <= w_k

    So a step of demand is dropped only if all larger ones are given up: far tighter than a big M.
    """
    above = np.argsort(-totals, kind="stable")[: (totals > base).sum()]
    heights = np.append(totals[above], base)
    dropped = program.add_columns(np.zeros(len(above)), np.ones(len(above)))
    row = np.append(np.ones(len(supply)), -np.diff(heights))
    program.add_rows(row[None], np.append(supply, dropped), heights[:1])
    add_at_most(program, dropped, given_up[above])
    add_at_most(program, dropped[1:], dropped[:-1])


def add_linked_stock(program: Program, paid: Mask, room: Floats, most_stock: Floats) -> Ints:
    """(4) for sites whose every link to a set S has a cost. Returns the columns of the new c_i.

        c_i <= I_i,      c_i <= Σ_{j in S} room_ij X_ij

    c_i is the stock that counts towards S. `room` is the area's highest demand for these links,
    and 0 for every other pair.
    """
    sites = np.flatnonzero(room.any(axis=1))
    counted = program.add_columns(np.zeros(len(sites)), most_stock[sites], quantity=True)
    if len(sites):
        rows = np.hstack(
            [(np.nonzero(paid)[0] == sites[:, None]) * room[paid], -np.eye(len(sites))]
        )
        program.add_rows(rows, np.append(program.columns["link"], counted), np.zeros(len(sites)))
        add_at_most(program, counted, program.columns["stock"][sites])
    return counted
