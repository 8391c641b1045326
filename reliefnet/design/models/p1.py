"""The Pyomo model that maximises the chance of no shortage over a set of scenarios.

This is the paper's P1. Numbers in brackets are its equations.

    max chance                                                                    (1)
    subject to (2) and (5) to (8), which are in `network`, and
    Σ_ω p_ω u_ω <= 1 − chance                                                     (3)
    Σ_{i in Γ(S)} I_i >= D_ω(S)   for every set S of areas, unless u_ω = 1        (9)

`chance` is the paper's 1 − ε, and the binary u_ω, `given_up`, lets scenario ω go unmet. By
Proposition 1, (9) stands in for the shipments θ_ij(ω) of (3) and (4), which run only over links
and take no more than a site holds. It has a row for each of 2^areas sets, so `pooled.chance_cuts`
adds only those that a solution violates, in the stronger form of `mixing_inequalities`. With
damage, I_i counts only as far as it survives ω.
"""

import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, Objective, Var, maximize
from scipy import sparse

from reliefnet.arrays import Floats, Ints
from reliefnet.design.models.highs import Cuts, Program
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


def mixing_inequalities(
    program: Program, supply: Floats, heights: list[Floats], scenarios: list[Ints]
) -> Cuts:
    """(9) as mixing (star) inequalities (Luedtke, Ahmed and Nemhauser 2010).

    Take scenarios ω_1 … ω_n whose demands D_ω(S) are d_1 >= … >= d_n, and let d_{n+1} be a demand
    that every feasible plan covers: the quantile at the least chance allowed. Then

        supply(S) + Σ_k (d_k − d_{k+1}) u_{ω_k} >= d_1

    A step of demand is dropped only with its scenario, which is far tighter than a big M. supply(S)
    has a term for each site of Γ(S): either I_i, or by (4) and (6) the demand that Y_i or X_ij
    opens a way to. For each inequality, `supply` has these coefficients over (I, Y, X), `heights`
    the d, and `scenarios` the indices of the u.
    """
    columns = [program.columns[name] for name in ("stock", "open", "link", "given_up")]
    row, column = np.nonzero(supply)
    values = np.concatenate([supply[row, column], *(d[:-1] - d[1:] for d in heights)])
    row = np.append(row, np.repeat(np.arange(len(supply)), [len(own) for own in scenarios]))
    column = np.append(column, supply.shape[1] + np.concatenate(scenarios))
    matrix = sparse.csr_array((values, (row, column)), (len(supply), sum(map(len, columns))))
    return Cuts(matrix, np.concatenate(columns), np.array([d[0] for d in heights]))
