"""Benders optimality cuts on expected shortage, from the duals of each scenario's flow."""

import numpy as np

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.design.models.highs import Cuts, Program, SolverResult
from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.routing_kernel import Slopes
from reliefnet.simulation.transport import arcs_of, safe_penalty, slopes_at

# A group gets no cut if its violation is below this share of the average.
_SMALL = 0.2


def scenario_groups(problem: Problem, scenarios: Scenarios, most: int) -> Ints:
    """A group for each scenario: those that strike near one site, in bands of size.

    The scenarios of such a group depend on few sites and run short together, so summing their cuts
    loses little.
    """
    if len(scenarios) <= most:
        return np.arange(len(scenarios))
    total = scenarios.demand.sum(axis=1)
    home = problem.network.km.argmin(axis=0)[scenarios.demand.argmax(axis=1)]
    order = np.lexsort((total, home))
    mass = np.cumsum((scenarios.weights * np.sqrt(total))[order])
    band = np.minimum(mass / (mass[-1] or 1.0) * most, most - 1).astype(np.int64)
    return np.unique(band, return_inverse=True)[1][np.argsort(order)]


class BendersCuts:
    """Cuts  θ_g + stock_g · I + binary_g · (Y, X) >= height_g  for each group g of scenarios.

    θ, in `columns`, is the expected shortage, plus the package-km ÷ `penalty` if there are `km`.
    With hours for km and the horizon as the penalty, it is the total wait ÷ the horizon.
    Each flow x_ij is limited to D_j Y_i, or to D_j X_ij. That changes nothing for whole Y and X,
    and makes the relaxation far tighter where sites have fixed costs.

    Every cut is kept, so that one which the master has dropped can return without solving flows.
    """

    def __init__(
        self,
        problem: Problem,
        scenarios: Scenarios,
        groups: Ints,
        program: Program,
        columns: Ints,
        km: Floats | None = None,
        steps: int = 1,
        penalty: float | None = None,
    ) -> None:
        n_sites, self._groups, self._columns = len(problem.closed), groups, columns
        self.scenarios = scenarios
        cost = np.zeros(problem.reach.shape) if km is None else km
        arcs = self._arcs = arcs_of(scenarios.links(problem.reach), cost)
        self.penalty = penalty or safe_penalty(arcs, steps)
        link = n_sites + np.cumsum(problem.paid).reshape(problem.paid.shape) - 1
        binary = np.where(problem.paid, link, np.arange(n_sites)[:, None])
        self._binary_of = binary[arcs.site, arcs.area]
        self._x = np.concatenate([program.columns[name] for name in ("stock", "open", "link")])
        self._pool, self._size = np.empty((0, 2 + len(self._x))), 0
        self._last: tuple[bytes, Slopes] | None = None

    def value(self, point: SolverResult) -> float:
        """What Σ θ truly is for the point's sites, links and stock."""
        return float(self._slopes(point).cost.sum())

    def from_pool(self, point: SolverResult, limit: float, slack: float) -> Cuts | None:
        """Each group's most violated cut among those found before, if they show Σ θ > `limit`."""
        pool = self._pool[: self._size]
        group = pool[:, 0].astype(np.int64)
        excess = pool[:, 1] - pool[:, 2:] @ point.at(self._x) - point.at(self._columns)[group]
        order = np.argsort(-excess, kind="stable")[: (excess > 0).sum()]
        best = order[np.unique(group[order], return_index=True)[1]]
        beyond = point.at(self._columns).sum() + excess[best].sum() > limit + slack
        return self._cuts(pool[best[_worth_a_cut(excess[best])]]) if beyond else None

    def from_flows(self, point: SolverResult, limit: float, slack: float) -> Cuts | None:
        """Solve every scenario at the point. None if Σ θ truly is within `slack` of `limit`."""
        if (slopes := self._slopes(point)).cost.sum() <= limit + slack:
            return None
        return self._cuts(
            self.add_to_pool(point, _worth_a_cut(slopes.cost - point.at(self._columns)))
        )

    def add_to_pool(self, point: SolverResult, groups: Mask | slice = slice(None)) -> Floats:
        """Keep the cuts of some groups at a point, and return them: group, height and slopes."""
        slopes = self._slopes(point)
        rows = np.column_stack([np.arange(len(slopes.cost)), *slopes[1:]])[groups]
        if (end := self._size + len(rows)) > len(self._pool):
            self._pool = np.resize(self._pool, (2 * end, rows.shape[1]))
        self._pool[self._size : end], self._size = rows, end
        return rows

    def _cuts(self, rows: Floats) -> Cuts | None:
        theta = np.eye(len(self._columns))[rows[:, 0].astype(np.int64)]
        matrix, columns = np.hstack([rows[:, 2:], theta]), np.append(self._x, self._columns)
        return Cuts(matrix, columns, rows[:, 1]) if len(rows) else None

    def _slopes(self, point: SolverResult) -> Slopes:
        stock, binaries = point["stock"], np.append(point["open"], point["link"])
        stock = np.where((stock > RESIDUE * stock.sum()) & (point["open"] > TIE), stock, 0.0)
        share = np.select([binaries < TIE, binaries > 1 - TIE], [0.0, np.inf], binaries)
        key = stock.tobytes() + share.tobytes()
        if self._last and self._last[0] == key:
            return self._last[1]
        every = self._arcs._replace(share=share[self._binary_of])
        # A site that opened would hold about as much as those that are open.
        likely = np.full(len(stock), stock.sum() / max(point["open"][stock > 0].sum(), 1.0))
        model = every, self._binary_of, self.penalty, self.scenarios, self._groups, len(share)
        self._last = key, slopes_at(stock, likely, *model)
        return self._last[1]


def _worth_a_cut(excess: Floats) -> Mask:
    """The groups whose θ falls short by more than a small part of the average."""
    return excess > _SMALL * np.maximum(excess, 0.0).sum() / max(len(excess), 1)
