"""The master problem of a Benders decomposition, choosing sites and stock by ranked objectives.

Each objective is searched only in the subproblems that tied on the one before, and is then held at
its optimum. That is lexicographic optimisation without weights.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.cuts import add_coverage_cuts
from reliefnet.design.models.forms import compiled_form, form_of
from reliefnet.design.models.highs import Cuts, Program, SolverResult
from reliefnet.design.models.network import read_selection, site_model
from reliefnet.design.models.served import with_distance, with_shortage
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.benders import BendersCuts, scenario_groups
from reliefnet.design.search.branch_and_cut import FREE, BranchAndCut, Node, Separator, Tree
from reliefnet.design.search.cover import stock_for_cover
from reliefnet.design.search.effort import Effort
from reliefnet.design.search.objectives import COST, Distance, Objective, Shortage
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.scenarios import Scenarios

# The share of the stabilised point that stays where it was: more, with many sites to jump among.
_INERTIA, _MORE_INERTIA, _MANY_SITES = 0.4, 0.6, 50
_GROUPS, _FEWEST_GROUPS = 96, 12
# Distance, which only breaks ties, is estimated on this many of a sample's random draws.
_DRAWS_FOR_DISTANCE = 200
# A bound this share of a step short of the next value may be the solver's error.
_STEP_MARGIN = 1e-3


class Master:
    """Minimises `COST`, its `shortage`, `worst_shortage` or `distance`, or what `extend` adds.

    `losses` are the situations whose shortage counts, the first with nothing lost. `separators`
    enforce the constraints that `extend` leaves out. Plans keep the sites and stock `at_least`.
    In a `late` problem, the shortage is the total wait ÷ the horizon: what arrives after t hours
    counts as short by t ÷ the horizon.
    """

    def __init__(
        self,
        problem: Problem,
        losses: list[Scenarios],
        deadline: Deadline,
        effort: Effort,
        budget: float = math.inf,
        extend: Callable[[Any], Any] | None = None,
        at_least: tuple[SiteSelection, Floats] | None = None,
    ) -> None:
        self.problem, self.effort, self._losses, self._deadline = problem, effort, losses, deadline
        sample, network = losses[0], problem.network
        self.total = float(sample.mean.sum())
        self._routed = sample if sample.exhaustive else sample.take(slice(_DRAWS_FOR_DISTANCE))
        groups = scenario_groups(problem, sample, max(_GROUPS // len(losses), _FEWEST_GROUPS))
        self._routed_groups = scenario_groups(problem, self._routed, _GROUPS)
        spare = np.maximum(budget - network.fixed_cost, 0.0)
        priced = network.unit_cost > 0
        affordable = np.divide(spare, network.unit_cost, np.full(len(spare), np.inf), where=priced)
        useful = np.maximum(problem.ample_stock(sample), stock_for_cover(problem))
        most_stock = np.minimum(useful, affordable)
        most_stock = np.maximum(most_stock, at_least[1] if at_least else 0.0)

        sizes = len(losses), groups.max() + 1, self._routed_groups.max() + 1

        def build(most_stock: Floats) -> Any:
            m = with_shortage(site_model(problem, most_stock), *sizes[:2])
            return m if problem.late else with_distance(m, sizes[2])

        if extend:
            form = compiled_form(lambda: extend(build(most_stock)))
        else:
            name = "master", problem.site_fingerprint, problem.late, sizes
            form = form_of(build, name, most_stock)
        program = self.program = Program(form, problem.unit)
        if at_least:
            binaries = np.append(program.columns["open"], program.columns["link"])
            program.set_bounds(binaries[at_least[0].binaries(problem)], 1.0, 1.0)
            program.set_bounds(program.columns["stock"], at_least[1], most_stock)
        add_coverage_cuts(program, *problem.cover_rows(), most_stock)
        for objective in program.objectives:
            program.limit(objective, budget if objective == "cost" else math.inf)
        columns = program.columns["short"].reshape(len(losses), -1)
        hours, horizon = (problem.hours, problem.horizon) if problem.late else (None, None)
        families = [
            BendersCuts(problem, loss, groups, program, own, hours, penalty=horizon)
            for loss, own in zip(losses, columns, strict=True)
        ]
        self.shortage = Shortage("shortage", problem, families[:1])
        self.worst_shortage = Shortage("worst_shortage", problem, families)
        tiers = [program.columns.get(name, columns[0][:0]) for name in ("open", "link", "given_up")]
        self.search = BranchAndCut(program, tiers)
        self.search.rounding = self._largest_sites
        self.separators: list[Separator] = []
        self.best: SolverResult | None = None
        self._incumbent: SolverResult | None = None
        self._nodes = [self.search.root]
        # For each objective that is held: its limit, and by how much a solution may exceed that.
        self._held: dict[Objective, tuple[float, float]] = {}
        self._centre: tuple[Tree, int, Floats] | None = None
        self._current = COST

    def solution(self, point: SolverResult | None = None) -> tuple[SiteSelection, Floats]:
        """The sites and stock of a point: by default, the best."""
        point = point or self.best
        assert point is not None
        sites, stock = read_selection(point, self.problem), point["stock"]
        return sites, np.where(sites.is_open & (stock > RESIDUE * stock.sum()), stock, 0.0)

    def point(self, sites: SiteSelection, stock: Floats) -> SolverResult:
        """The inverse of `solution`, for the value of an objective that has cuts."""
        x = np.append(stock, sites.binaries(self.problem).astype(float))
        parts = np.split(np.arange(len(x)), [len(stock), 2 * len(stock)])
        return SolverResult(0.0, True, x, dict(zip(("stock", "open", "link"), parts, strict=True)))

    @cached_property
    def distance(self) -> Distance:
        """The tie-break among plans with the shortage of the best so far."""
        assert self.best is not None
        sample, problem = self._routed, self.problem
        longest = min(len(problem.closed), int((sample.demand > 0).sum(axis=1).max()))
        steps = longest if self.effort.exact else min(longest, 2)
        columns, km = self.program.columns["haul"], problem.network.km
        cuts = BendersCuts(problem, sample, self._routed_groups, self.program, columns, km, steps)
        return Distance("distance", cuts, self.shortage.value(self.best), self.effort.distance_gap)

    def hold(self, objective: Objective, limit: float, slack: float = 0.0) -> None:
        """Keep an objective at or below `limit` from now on."""
        self.program.limit(objective.name, limit)
        self._held[objective] = limit, max(slack, TIE * self.total)

    def restrict(self, binaries: Floats) -> None:
        """Search only among plans with these values for the binaries."""
        self._nodes, self.search.rounding = [self.search.leaf(binaries)], None

    def minimise(
        self,
        objective: Objective,
        step: float = 0.0,
        most_nodes: float = math.inf,
        share: float = 0.8,
    ) -> Tree:
        """Optimise one more objective, and hold it.

        Args:
            objective: What to minimise.
            step: Its values differ by multiples of this.
            most_nodes: A limit on the search. A tie-break also has the effort's own.
            share: How much of the time left it may take.
        """
        nodes = self._nodes
        if self.best:
            nodes = [self.search.leaf(self.best.at(self.search.binaries)), *nodes]
            most_nodes = min(most_nodes, self.effort.tie_nodes)
        tree = self._search(objective, step, nodes, most_nodes, self._deadline.share(share))
        self._incumbent = None
        if tree.best:
            self.best, self._nodes = tree.best, tree.ties
            value = objective.value(tree.best)
            if not objective.cuts(tree.best):
                value += TIE * abs(value)  # or rounding may cut off the very solution
            # Where all is served, the least slack would leave some scenario short for nothing.
            slack = min(self._cut_tolerance(tree.best) / 2, value - objective.floor())
            self.hold(objective, value, slack)
        return tree

    def dive(self) -> bool:
        """Descend depth-first from the root, for a start on `distance`. Whether it found one."""
        self._current, deadline = self.distance, self._deadline.share(0.4)
        self._incumbent = self.search.dive(self.distance.name, self._separate, self._gap, deadline)
        return bool(self._incumbent)

    def probe(
        self, objective: Objective, step: float, deadline: Deadline, binaries: Floats, nodes: int
    ) -> SolverResult | None:
        """Search one subproblem, for a start to `minimise`. Returns the best solution so far."""
        leaf = self.search.leaf(binaries)
        self._incumbent = self._search(objective, step, [leaf], nodes, deadline).best
        return self._incumbent

    def _search(
        self,
        objective: Objective,
        step: float,
        nodes: list[Node],
        most_nodes: float,
        deadline: Deadline,
    ) -> Tree:
        def tolerance(value: float) -> float:
            return max(step * (1 - _STEP_MARGIN), self._gap(value))

        self._current, limits = objective, (deadline, most_nodes, self._incumbent)
        return self.search.solve(objective.name, self._separate, nodes, tolerance, *limits)

    def save_money(self) -> None:
        """Minimise cost last. If money binds, only other sites that tie exactly could save any."""
        settled = self.effort.exact and self.search.tree.finished
        if (settled and (self.search.root.fixed == FREE).any()) or not self._money_binds:
            self.minimise(COST)

    @property
    def _money_binds(self) -> bool:
        """Whether, with the best sites, less money would worsen the last objective."""
        assert self.best is not None
        self.search.fix(self.search.leaf(self.best.at(self.search.binaries)))
        solved = self.program.relax(self._current.name, self._deadline)
        return bool(solved) and self.program.binds(COST.name)

    def _gap(self, value: float) -> float:
        """The absolute gap at which the current objective counts as solved."""
        return self._current.gap(value, self.effort.gap_after(self.search.tree.nodes))

    def _cut_tolerance(self, point: SolverResult) -> float:
        return TIE * self.total if self.effort.exact else self._gap(point.objective) / 4

    def _largest_sites(self, point: SolverResult) -> Floats:
        """Rounding: open as many sites as the point does in all, those that hold most first."""
        stock, share = point["stock"], np.maximum(point["open"], 0.0)
        rank = np.argsort(np.argsort(-np.where(share > 1 - TIE, np.inf, stock * share**0.5)))
        needed = (stock > RESIDUE * stock.sum()) | self.problem.required.any()
        is_open = (rank < share.sum() - TIE) & needed
        return np.append(is_open, (point["link"] > TIE) & is_open[np.nonzero(self.problem.paid)[0]])

    def _separate(self, point: SolverResult, thorough: bool) -> list[Cuts]:
        cuts = [cut for separate in self.separators for cut in separate(point, thorough)]
        if cuts and thorough and (inner := self._inner(point)):
            cuts += [cut for separate in self.separators for cut in separate(inner, False)]
        limits = {**self._held, self._current: (point.objective, self._cut_tolerance(point))}
        checks = [(f, *limit) for goal, limit in limits.items() for f in goal.cuts(point)]
        cuts += filter(None, [family.from_pool(point, *limit) for family, *limit in checks])
        if cuts or not thorough:
            return cuts
        if inner := self._inner(point):
            for family, _, _ in checks:
                family.add_to_pool(inner)
            cuts += filter(None, [family.from_pool(point, *limit) for family, *limit in checks])
        return cuts or [*filter(None, [f.from_flows(point, *limit) for f, *limit in checks])]

    def _inner(self, point: SolverResult) -> SolverResult | None:
        """In-out stabilisation (Ben-Ameur and Neto 2007): a point among this node's earlier ones.

        The relaxation jumps between extremes, where cuts say little about the optimum.
        """
        tree, last = self.search.tree, self._centre
        # Before there are cuts the relaxation holds no stock, which is a poor centre.
        stock = self.program.columns["stock"]
        if not last or last[0] is not tree or last[1] != tree.nodes or not last[2][stock].any():
            self._centre = tree, tree.nodes, point.x
            return None
        inertia = _MORE_INERTIA if len(stock) > _MANY_SITES else _INERTIA
        self._centre = tree, tree.nodes, inertia * last[2] + (1 - inertia) * point.x
        return replace(point, x=self._centre[2]) if len(self._losses[0]) > _GROUPS else None
