"""Solving a Pyomo model with HiGHS.

Pyomo's own HiGHS interface captures the whole process's output while it solves, so two threads
hang. Here Pyomo only compiles the model to a `Form`, and HiGHS then runs without any lock.
"""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import highspy
import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.forms import Form
from reliefnet.design.models.interrupts import run
from reliefnet.design.tolerances import EXACT_GAP, RESIDUE, SOLVER_NOISE
from reliefnet.errors import SolverError
from reliefnet.messages import Solver

log = logging.getLogger(__name__)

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

# A linear program may run this many seconds past a deadline, so that small ones always finish.
_GRACE = 0.5
# A cut is dropped once it has been slack for so many solves, if there are so many such cuts.
_IDLE_SOLVES, _IDLE_CUTS = 8, 100
# From this many coefficients on, a linear program can take long enough to need interrupting.
_SLOW_LP = 50_000

_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class SolverResult:
    """True if it holds a solution, and `result["stock"]` then gives one family of variables.

    `bound` is the dual bound, and `finished` says that no time or node limit stopped the solver.
    """

    bound: float
    finished: bool
    x: Floats = field(default_factory=lambda: np.empty(0))
    columns: Mapping[str, Ints] = field(default_factory=dict)
    objective: float = math.inf

    def __bool__(self) -> bool:
        return bool(len(self.x))

    def __getitem__(self, name: str) -> Floats:
        return self.x[self.columns[name]]

    def at(self, columns: Ints) -> Floats:
        return self.x[columns]


class Cuts(NamedTuple):
    """The rows  `matrix` @ x[`columns`] >= `lower`."""

    matrix: Any
    columns: Ints
    lower: Floats


class Program:
    """A compiled model that can be solved for any of its objectives, and grown between solves.

    Objectives are named after their Pyomo components, and always minimised: one to be maximised is
    negated. HiGHS sees stock in multiples of `unit`; callers never see that scaling.
    """

    def __init__(self, form: Form, unit: float) -> None:
        self._highs = highspy.Highs()
        self._set(**_OPTIONS)
        self.columns, self._unit = form.columns, unit
        self._scale = np.where(form.quantity, unit, 1.0)
        self._binaries = np.flatnonzero(form.binary).astype(np.int32)
        self._limits: dict[str, int] = {}
        self._aim: tuple[str, bool] | None = None
        # For how many solves each of the last rows, which are cuts, has been slack; their bounds.
        self._idle, self._floors = np.empty(0, np.int64), np.empty(0)
        self._highs.addVars(len(self._scale), form.lower / self._scale, form.upper / self._scale)
        if len(form.row_lower):
            self.add_rows(form, np.arange(len(self._scale)), form.row_lower, form.row_upper)
        goals = zip(form.objectives, form.weights, form.offsets.tolist(), strict=True)
        self._objectives = {name: self._scaled(weights, offset) for name, weights, offset in goals}

    def add_rows(
        self, matrix: Any, columns: Ints, lower: Floats, upper: Floats | float = math.inf
    ) -> Floats:
        """Add `lower <= matrix @ x[columns] <= upper`. Returns `lower` as HiGHS sees it.

        The matrix is an array, or has the attributes of one in compressed sparse rows.
        """
        if isinstance(matrix, np.ndarray):
            row_of, column = np.nonzero(matrix)
            data, starts = matrix[row_of, column], np.searchsorted(row_of, np.arange(len(matrix)))
        else:
            column, data, starts = matrix.indices, matrix.data, matrix.indptr[:-1]
            row_of = np.repeat(np.arange(len(starts)), np.diff(matrix.indptr))
        index, divisor = columns[column].astype(np.int32), np.ones(len(starts))
        divisor[row_of[self._scale[index] != 1]] = self._unit
        values = data * self._scale[index] / divisor[row_of]
        self._highs.addRows(
            len(starts), lower / divisor, upper / divisor, len(data), starts, index, values
        )
        return lower / divisor

    def add_cuts(self, cuts: list[Cuts]) -> None:
        """Add rows that may be dropped again when idle. No lasting row may be added after them."""
        highs, first = self._highs, self._highs.getNumRow() - len(self._idle)
        if (stale := self._idle > _IDLE_SOLVES).sum() > _IDLE_CUTS:
            highs.deleteRows(stale.sum(), (first + np.flatnonzero(stale)).astype(np.int32))
            self._idle, self._floors = self._idle[~stale], self._floors[~stale]
        for matrix, columns, lower in cuts:
            self._floors = np.append(self._floors, self.add_rows(matrix, columns, lower))
            self._idle = np.append(self._idle, np.zeros(len(lower), np.int64))

    @property
    def objectives(self) -> list[str]:
        return list(self._objectives)

    def binds(self, objective: str) -> bool:
        """Whether an objective's limit had a dual price in the last linear program."""
        return abs(self._highs.getSolution().row_dual[self._limits[objective]]) > RESIDUE

    def bounds(self, columns: Ints) -> tuple[Floats, Floats]:
        lp, scale = self._highs.getLp(), self._scale[columns]
        return np.array(lp.col_lower_)[columns] * scale, np.array(lp.col_upper_)[columns] * scale

    def reduced_costs(self, objective: str) -> Floats:
        """Of the last linear program, for each unit of a variable."""
        duals = np.array(self._highs.getSolution().col_dual)
        return duals * self._objectives[objective][2] / self._scale

    def set_bounds(self, columns: Ints, lower: Any, upper: Any) -> None:
        scale, index = self._scale[columns], columns.astype(np.int32)
        self._highs.changeColsBounds(len(index), index, lower / scale, upper / scale)

    def limit(self, objective: str, most: float) -> None:
        """Keep an objective at or below `most` from now on."""
        weights, offset, divisor = self._objectives[objective]
        if objective not in self._limits:
            self._limits[objective] = self._highs.getNumRow()
            index = np.flatnonzero(weights).astype(np.int32)
            self._highs.addRow(-math.inf, math.inf, len(index), index, weights[index])
        self._highs.changeRowBounds(self._limits[objective], -math.inf, (most - offset) / divisor)

    def relax(self, objective: str, deadline: Deadline | None = None) -> SolverResult:
        """Solve the LP relaxation, from the last basis. Without a `deadline` it runs to the end."""
        # HiGHS counts a linear program's time from its first solve.
        seconds = self._highs.getRunTime() + deadline.left + _GRACE if deadline else math.inf
        result = self._run(objective, False, seconds)
        if deadline and not result.finished:
            deadline.interrupt()
        return result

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
        weights, offset, divisor = self._objectives[objective]
        if self._aim != (objective, integer):
            self._aim = objective, integer
            highs.changeColsCost(len(weights), np.arange(len(weights), dtype=np.int32), weights)
            kinds = np.full(len(self._binaries), integer, np.uint8)
            highs.changeColsIntegrality(len(kinds), self._binaries, kinds)
            self._set(**({} if integer else _LINEAR_OPTIONS))
        if integer:
            # HiGHS would otherwise take the last solution as a start, and spend time mending it.
            highs.clearSolver()
        if start is not None:
            index = np.append(self.columns["open"], self.columns["link"]).astype(np.int32)
            highs.setSolution(len(index), index, start.astype(float))
        self._set(time_limit=time_limit, objective_bound=(cutoff - offset) / divisor)
        slow = integer or highs.getNumNz() > _SLOW_LP
        run(highs, slow)
        if highs.getModelStatus() == _Status.kNotset:
            # The caller has used HiGHS with more threads already, and that number cannot change.
            self._set(threads=0)
            run(highs, slow)
        if highs.getModelStatus() == _Status.kUnknown:  # numerical trouble, from the last basis
            highs.clearSolver()
            self._set(presolve="on")
            run(highs, slow)
            self._aim = None

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return SolverResult(cutoff, finished=True)
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
            return SolverResult(-math.inf, finished=True)
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
            raise SolverError(Solver.STOPPED(status=highs.modelStatusToString(status)))
        value = info.objective_function_value * divisor + offset
        bound = info.mip_dual_bound * divisor + offset if integer and len(self._binaries) else value
        if not (finished := status == _Status.kOptimal) and not (integer and len(self._binaries)):
            return SolverResult(-math.inf, finished)
        if info.primal_solution_status != highspy.kSolutionStatusFeasible or value > cutoff:
            return SolverResult(min(bound, cutoff), finished)
        solution = highs.getSolution()
        if len(self._idle):
            idle = np.array(solution.row_value[-len(self._idle) :]) > self._floors + SOLVER_NOISE
            self._idle = (self._idle + 1) * idle
        x = np.array(solution.col_value) * self._scale
        return SolverResult(bound, finished, x, self.columns, value)

    def _scaled(self, values: Floats, offset: float) -> tuple[Floats, float, float]:
        """An objective's weights, divided by a power of two that centres them on 16."""
        weights = values * self._scale
        sizes = np.abs(weights[weights != 0])
        middle = math.sqrt(sizes.min() * sizes.max()) if sizes.size else 1.0
        divisor = 2.0 ** round(math.log2(middle / 16))
        return weights / divisor, offset, divisor

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(Solver.OPTION(name=name))
