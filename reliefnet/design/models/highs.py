"""Solving a Pyomo model with HiGHS.

Pyomo's own HiGHS interface captures the whole process's output while it solves, so two threads
hang. Here Pyomo only compiles the model to a matrix, and HiGHS then runs without any lock.
"""

import logging
import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from pyomo.core import ConcreteModel, Var
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.design.deadline import Deadline
from reliefnet.design.tolerances import EXACT_GAP, SOLVER_NOISE
from reliefnet.errors import SolverError
from reliefnet.messages import Solver

log = logging.getLogger(__name__)
# Pyomo keeps global state while it builds and compiles.
_PYOMO = threading.Lock()

# The `doc` of a variable that measures stock, which is then scaled by the problem's unit.
QUANTITY = "units of stock"

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": SOLVER_NOISE / 10,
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


@dataclass(frozen=True)
class SolverResult:
    """True if it holds a solution, and `result["stock"]` then gives one family of variables.

    `bound` is the dual bound, and `finished` says that no time or node limit stopped the solver.
    """

    bound: float
    finished: bool
    values: Mapping[str, Floats] | None = None
    objective: float = math.inf

    def __bool__(self) -> bool:
        return self.values is not None

    def __getitem__(self, name: str) -> Floats:
        assert self.values is not None
        return self.values[name]


class Program:
    """A compiled model that can be solved for any of its objectives, and grown between solves.

    Objectives are named after their Pyomo components, and always minimised: one to be maximised is
    negated. HiGHS sees stock in multiples of `unit`; callers never see that scaling.
    """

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
                quantity=family.doc == QUANTITY,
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
        """Solve the LP relaxation. That is quick, so it always runs to the end."""
        self._set(**_LINEAR_OPTIONS)
        return self._run(objective, integer=False, time_limit=math.inf)

    def minimise(
        self,
        objective: str,
        deadline: Deadline,
        cutoff: float = math.inf,
        gap: float = EXACT_GAP,
        nodes: int = highspy.kHighsIInf,
        start: Mask | None = None,
    ) -> SolverResult:
        """Solve the MIP, among solutions at or below `cutoff`. `start` has values for (Y, X)."""
        if deadline.is_up():
            return SolverResult(-math.inf, finished=False)
        if len(self._binaries) > _LARGE_MODEL_BINARIES:
            self._set(**_LARGE_MODEL_OPTIONS)
        self._set(presolve="choose", mip_rel_gap=gap, mip_max_nodes=nodes)
        result = self._run(objective, True, deadline.left, cutoff, start)
        size = self._highs.getNumRow(), len(self._scale)
        figures = (objective, *size, result.objective, result.bound, deadline.left)
        log.info("MIP for %s, %d × %d: %.8g, bound %.8g, %.1f s left", *figures)
        if self._highs.getModelStatus() == _Status.kTimeLimit:
            deadline.interrupt()
        return result

    def _run(
        self,
        objective: str,
        integer: bool,
        time_limit: float,
        cutoff: float = math.inf,
        start: Mask | None = None,
    ) -> SolverResult:
        highs = self._highs
        weights, offset, divisor = self._scaled(objective)
        highs.changeColsCost(len(weights), np.arange(len(weights), dtype=np.int32), weights)
        kinds = np.full(len(self._binaries), integer, np.uint8)
        highs.changeColsIntegrality(len(kinds), self._binaries, kinds)
        if integer:
            # HiGHS would otherwise take the last solution as a start, and spend time mending it.
            highs.clearSolver()
        if start is not None:
            index = np.append(self.columns["open"], self.columns["link"]).astype(np.int32)
            highs.setSolution(len(index), index, start.astype(float))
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
            return SolverResult(cutoff, finished=True)
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
            return SolverResult(-math.inf, finished=True)
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
            raise SolverError(Solver.STOPPED(status=highs.modelStatusToString(status)))
        value = info.objective_function_value * divisor + offset
        bound = info.mip_dual_bound * divisor + offset if kinds.any() else value
        finished = status == _Status.kOptimal
        if info.primal_solution_status != highspy.kSolutionStatusFeasible or value > cutoff:
            return SolverResult(min(bound, cutoff), finished)
        x = np.array(highs.getSolution().col_value) * self._scale
        return SolverResult(
            bound, finished, {name: x[at] for name, at in self.columns.items()}, value
        )

    def _scaled(self, objective: str) -> tuple[Floats, float, float]:
        """An objective's weights, divided by a power of two that centres them on 16."""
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
                raise SolverError(Solver.OPTION(name=name))
