"""Cutting planes (extra linear constraints) added to the warehouse-selection MIP between solves.

Γ(S) is the set of sites that reach the areas S.
"""

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.models.highs import Program
from reliefnet.design.tolerances import TIE


def add_coverage_cuts(program: Program, sites: Mask, need: Floats, most_stock: Floats) -> None:
    """Hall's condition (Proposition 1) for each row Γ(S) of `sites`, and a cardinality cut.

        Σ_{i in Γ(S)} I_i >= need(S)
        Σ_{i in Γ(S)} Y_i >= the fewest of these sites that have room for need(S)

    The second follows from the first, but stating it saves nearly all the branching.
    """
    sites, need = sites[need > 0], need[need > 0]
    if len(need):
        program.add_rows(sites, program.columns["stock"], need)
        program.add_rows(sites, program.columns["open"], fewest_sites(sites, need, most_stock))


def fewest_sites(sites: Mask, need: Floats, most_stock: Floats) -> Floats:
    """How many of each row's sites it takes, the largest first, to have room for its need."""
    room = np.cumsum(-np.sort(-(sites * most_stock), axis=1), axis=1)
    return 1.0 + (room < need[:, None] * (1 - TIE)).sum(axis=1)


def add_coverage_cuts_for_z(program: Program, sites: Mask, base: Floats, slope: Floats) -> None:
    """Hall's condition with z as a variable:  Σ_{i in Γ(S)} I_i >= base(S) + slope(S) z."""
    if len(base):
        columns = np.append(program.columns["stock"], program.columns["z"])
        program.add_rows(np.column_stack([sites, -slope]), columns, base)


def add_no_good_cuts(program: Program, solutions: Mask) -> None:
    """Exclude each row b of values for (Y, X):  Σ_{b_k = 0} x_k + Σ_{b_k = 1} (1 − x_k) >= 1."""
    columns = np.append(program.columns["open"], program.columns["link"])
    program.add_rows(np.where(solutions, -1.0, 1.0), columns, 1.0 - solutions.sum(axis=1))
