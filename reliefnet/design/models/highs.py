"""Solving a Pyomo model with HiGHS.

Pyomo's own HiGHS interface captures the whole process's output while it solves, so two threads
hang. Here Pyomo only compiles the model to a matrix, and HiGHS then runs without any lock.
"""

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from pyomo.core import ConcreteModel, Var
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from reliefnet.arrays import Floats, Ints
from reliefnet.errors import SolverError

# Pyomo keeps global state while it builds and compiles.
_PYOMO = threading.Lock()

# Variables that measure stock, and so are scaled by the problem's unit.
_QUANTITIES = ("stock", "flow", "shortage")

# Fixed costs are about 1% of the total, so the default gap of 1e-4 would hide whole decisions.
EXACT_GAP = 1e-7

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
    # On models this small, the rest cost more time than they save.
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
# Presolve and exact steepest-edge pricing make the transport problems several times slower.
_LINEAR_OPTIONS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}
_LARGE_MODEL_OPTIONS = {
    "mip_allow_restart": True,
    "mip_heuristic_run_rins": True,
    "mip_heuristic_run_rens": True,
}
_LARGE_MODEL_BINARIES = 150

_Status = highspy.HighsModelStatus


class Deadline:
    """The time left for a search, and whether running out of it has cut anything short."""

    def __init__(self, seconds: float, parent: "Deadline | None" = None) -> None:
        self._end = time.monotonic() + seconds
        self._parent = parent
        self.limit: float = parent.limit if parent else seconds
        self.cut_short = False

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def share(self, fraction: float) -> "Deadline":
        """A deadline for one step, with part of the time left."""
        return Deadline(self.left * fraction, self)

    def interrupt(self) -> None:
        self.cut_short = True
        if self._parent is not None:
            self._parent.interrupt()

    def is_up(self) -> bool:
        """Whether to stop now. Ask only when there is more to do."""
        if self.left == 0:
            self.interrupt()
        return self.left == 0


@dataclass(frozen=True)
class SolverResult:
    """`values` is None without a solution. No solution is better than `bound`."""

    values: Floats | None
    objective: float
    bound: float
    finished: bool


class Program:
    """A compiled model that can be solved for any of its objectives, and grown between solves."""

    def __init__(self, build: Callable[[], ConcreteModel], unit: float) -> None:
        with _PYOMO:
            model = build()
            form = LinearStandardFormCompiler().write(
                model, format=StandardFormFormat.MIXED_STANDARD_FORM
            )
        self._highs = highspy.Highs()
        self._set(**_OPTIONS)
        self._unit = unit
        self._scale = np.empty(0)
        self._binaries = np.empty(0, np.int32)
        self._limits: dict[str, int] = {}
        self.columns: dict[str, Ints] = {}
        position: dict[int, int] = {}
        for family in model.component_objects(Var):
            members = list(family.values())
            bounds = np.array([member.bounds for member in members], float).reshape(-1, 2)
            self.columns[family.name] = self.add_columns(
                np.nan_to_num(bounds[:, 0], nan=-np.inf),
                np.nan_to_num(bounds[:, 1], nan=np.inf),
                binary=bool(members) and members[0].is_binary(),
                quantity=family.name in _QUANTITIES,
            )
            position.update(zip(map(id, members), self.columns[family.name].tolist(), strict=True))
        order = np.array([position[id(column)] for column in form.columns], np.int64)
        side, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
        lower, upper = np.where(side <= 0, rhs, -np.inf), np.where(side >= 0, rhs, np.inf)
        self.add_rows(form.A, order, lower, upper)
        self._objectives = {
            objective.name: (order, weights, float(offset))
            for objective, weights, offset in zip(
                form.objectives, form.c.toarray(), form.c_offset, strict=True
            )
        }

    def add_columns(
        self, lower: Floats, upper: Floats, *, binary: bool = False, quantity: bool = False
    ) -> Ints:
        """Add variables, and return their columns."""
        columns = len(self._scale) + np.arange(len(lower))
        scale = self._unit if quantity else 1.0
        self._highs.addVars(len(lower), lower / scale, upper / scale)
        self._scale = np.append(self._scale, np.full(len(lower), scale))
        if binary:
            self._binaries = np.append(self._binaries, columns.astype(np.int32))
        return columns

    def add_rows(
        self, matrix: Any, columns: Ints, lower: Floats, upper: Floats | float = math.inf
    ) -> None:
        """Add the constraints `lower <= matrix @ x[columns] <= upper`."""
        rows = sparse.csr_array(matrix, dtype=float)
        index = columns[rows.indices].astype(np.int32)
        row_of = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
        divisor = np.ones(rows.shape[0])
        divisor[row_of[self._scale[index] != 1]] = self._unit
        values = rows.data * self._scale[index] / divisor[row_of]
        self._highs.addRows(
            len(divisor), lower / divisor, upper / divisor, rows.nnz, rows.indptr, index, values
        )

    def set_bounds(self, columns: Ints, lower: Floats | float, upper: Floats | float) -> None:
        scale = self._scale[columns]
        self._highs.changeColsBounds(
            len(columns), columns.astype(np.int32), lower / scale, upper / scale
        )

    def limit(self, objective: str, most: float) -> None:
        """Keep an objective at or below `most` from now on."""
        weights, offset, divisor = self._scaled(objective)
        if objective not in self._limits:
            self._limits[objective] = self._highs.getNumRow()
            index = np.flatnonzero(weights).astype(np.int32)
            self._highs.addRow(-math.inf, math.inf, len(index), index, weights[index])
        self._highs.changeRowBounds(self._limits[objective], -math.inf, (most - offset) / divisor)

    def relax(self, objective: str) -> SolverResult:
        """Minimise with fractions allowed. That is quick, so it always runs to the end."""
        self._set(**_LINEAR_OPTIONS)
        return self._run(objective, integer=False, time_limit=math.inf)

    def minimise(
        self,
        objective: str,
        deadline: Deadline,
        *,
        cutoff: float = math.inf,
        gap: float = EXACT_GAP,
        nodes: int = highspy.kHighsIInf,
        start: Mapping[str, np.ndarray] | None = None,
    ) -> SolverResult:
        """Minimise, among solutions at or below `cutoff`. `start` has values for some variables."""
        if deadline.is_up():
            return SolverResult(None, math.inf, -math.inf, finished=False)
        if len(self._binaries) > _LARGE_MODEL_BINARIES:
            self._set(**_LARGE_MODEL_OPTIONS)
        self._set(presolve="choose", mip_rel_gap=gap, mip_max_nodes=nodes)
        outcome = self._run(objective, True, deadline.left, cutoff, start)
        if self._highs.getModelStatus() == _Status.kTimeLimit:
            deadline.interrupt()
        return outcome

    def _run(
        self,
        objective: str,
        integer: bool,
        time_limit: float,
        cutoff: float = math.inf,
        start: Mapping[str, np.ndarray] | None = None,
    ) -> SolverResult:
        highs = self._highs
        weights, offset, divisor = self._scaled(objective)
        highs.changeColsCost(len(weights), np.arange(len(weights), dtype=np.int32), weights)
        kinds = np.full(len(self._binaries), integer, np.uint8)
        highs.changeColsIntegrality(len(kinds), self._binaries, kinds)
        if integer:
            # HiGHS would otherwise take the last solution as a start, and spend time mending it.
            highs.clearSolver()
        if start:
            index = np.concatenate([self.columns[name] for name in start]).astype(np.int32)
            highs.setSolution(len(index), index, np.concatenate([*start.values()], dtype=float))
        self._set(time_limit=time_limit, objective_bound=(cutoff - offset) / divisor)
        highs.run()
        if highs.getModelStatus() == _Status.kNotset:
            # The caller has used HiGHS with more threads already, and that number cannot change.
            self._set(threads=0)
            highs.run()
        if highs.getModelStatus() == _Status.kUnknown:  # numerical trouble, from the last basis
            highs.clearSolver()
            self._set(presolve="on")
            highs.run()

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return SolverResult(None, math.inf, cutoff, finished=True)
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
            return SolverResult(None, math.inf, -math.inf, finished=True)
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
            raise SolverError(
                f"The solver stopped with “{highs.modelStatusToString(status)}”. Check that no "
                "cost, capacity or demand is millions of times larger than the others."
            )
        value = info.objective_function_value * divisor + offset
        bound = info.mip_dual_bound * divisor + offset if kinds.any() else value
        finished = status == _Status.kOptimal
        if info.primal_solution_status != highspy.kSolutionStatusFeasible or value > cutoff:
            return SolverResult(None, math.inf, min(bound, cutoff), finished)
        return SolverResult(
            np.array(highs.getSolution().col_value) * self._scale, value, bound, finished
        )

    def _scaled(self, objective: str) -> tuple[Floats, float, float]:
        columns, values, offset = self._objectives[objective]
        weights = np.zeros(len(self._scale))
        weights[columns] = values * self._scale[columns]
        sizes = np.abs(weights[weights != 0])
        middle = math.sqrt(sizes.min() * sizes.max()) if sizes.size else 1.0
        divisor = 2.0 ** round(math.log2(middle / 16))
        return weights / divisor, offset, divisor

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(
                    f"HiGHS refused the option {name}. Install highspy 1.16.1 or later."
                )
