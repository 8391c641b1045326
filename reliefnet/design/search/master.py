"""The master problem over sites and stock, minimised for several objectives in order of priority.

Each objective is searched only in the subproblems that tied on the one before, and is then held at
its optimum. That is lexicographic optimisation without weights.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.forms import compiled_form, form_of
from reliefnet.design.models.highs import Cuts, Program, SolverResult
from reliefnet.design.models.network import read_selection, site_model
from reliefnet.design.models.served import with_distance, with_shortage
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.benders import BendersCuts, scenario_groups
from reliefnet.design.search.branch_and_cut import BranchAndCut, Node, Separator, Tree
from reliefnet.design.search.effort import Effort
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.scenarios import Scenarios

# The share of the stabilised point that stays where it was.
_INERTIA = 0.6
_GROUPS, _FEWEST_GROUPS = 96, 12
# Distance, which only breaks ties, is estimated on this many of a sample's random draws.
_DRAWS_FOR_DISTANCE = 200
# A bound this share of a step short of the next value may be the solver's error.
_STEP_MARGIN = 1e-3


class Master:
    """Objectives are "cost", "shortage", "worst_shortage", "distance", and any that `extend` adds.

    `losses` are the situations whose shortage counts, the first with nothing lost. `separators`
    enforce the constraints that `extend` leaves out. Plans keep the sites and stock `at_least`.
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
        most_stock = np.minimum(problem.ample_stock(sample), affordable)
        most_stock = np.maximum(most_stock, at_least[1] if at_least else 0.0)

        sizes = len(losses), groups.max() + 1, self._routed_groups.max() + 1

        def build(most_stock: Floats) -> Any:
            m = with_shortage(site_model(problem, most_stock), *sizes[:2])
            return with_distance(m, sizes[2])

        if extend:
            form = compiled_form(lambda: extend(build(most_stock)))
        else:
            form = form_of(build, ("master", problem.site_fingerprint, sizes), most_stock)
        program = self.program = Program(form, problem.unit)
        if at_least:
            binaries = np.append(program.columns["open"], program.columns["link"])
            program.set_bounds(binaries[at_least[0].binaries(problem)], 1.0, 1.0)
            program.set_bounds(program.columns["stock"], at_least[1], most_stock)
        for objective in program.objectives:
            program.limit(objective, budget if objective == "cost" else math.inf)
        columns = program.columns["short"].reshape(len(losses), -1)
        self._shortages = [
            BendersCuts(problem, loss, groups, program, own)
            for loss, own in zip(losses, columns, strict=True)
        ]
        self._distance: BendersCuts | None = None
        tiers = [program.columns.get(name, columns[0][:0]) for name in ("open", "link", "given_up")]
        self.search = BranchAndCut(program, tiers)
        self.search.rounding = self._largest_sites
        self.separators: list[Separator] = []
        self.best: SolverResult | None = None
        self._incumbent: SolverResult | None = None
        self._nodes = [self.search.root]
        # For each objective that is held: its limit, and by how much a solution may exceed that.
        self._held: dict[str, tuple[float, float]] = {}
        self._centre: tuple[Tree, int, Floats] | None = None
        self._minimised: set[str] = set()
        self._current, self._unserved = "cost", 0.0

    def solution(self, point: SolverResult | None = None) -> tuple[SiteSelection, Floats]:
        """The sites and stock of a point: by default, the best."""
        point = point or self.best
        assert point is not None
        sites, stock = read_selection(point, self.problem), point["stock"]
        return sites, np.where(sites.is_open & (stock > RESIDUE * stock.sum()), stock, 0.0)

    def value(self, objective: str, point: SolverResult) -> float:
        """An objective's true value at a point, which its variables only bound from below."""
        families = self._families(objective, point)
        return max(cuts.value(point) for cuts in families) if families else point.objective

    def hold(self, objective: str, limit: float, slack: float = 0.0) -> None:
        """Keep an objective at or below `limit` from now on."""
        self.program.limit(objective, limit)
        self._held[objective] = limit, max(slack, TIE * self.total)

    def holds(self, objective: str) -> bool:
        """Whether the objective has been minimised already."""
        return objective in self._minimised

    def minimise(
        self,
        objective: str,
        step: float = 0.0,
        most_nodes: float = math.inf,
        share: float = 0.8,
    ) -> Tree:
        """Optimise one more objective, and hold it.

        Args:
            objective: Its name.
            step: Its values differ by multiples of this.
            most_nodes: A limit on the search. A tie-break also has the effort's own.
            share: How much of the time left it may take.
        """
        if objective == "distance":
            self._distance = self._distance_cuts()
        nodes = self._nodes
        self._minimised.add(objective)
        if self.best:
            nodes = [self.search.leaf(self.best.at(self.search.binaries)), *nodes]
            most_nodes = min(most_nodes, self.effort.tie_nodes)
            self._unserved = self._shortages[0].value(self.best) if self._distance else 0.0
        tree = self._search(objective, step, nodes, most_nodes, self._deadline.share(share))
        self._incumbent = None
        if tree.best:
            self.best, self._nodes = tree.best, tree.ties
            value = self.value(objective, tree.best)
            if not self._families(objective, tree.best):
                value += TIE * abs(value)  # or rounding may cut off the very solution
            # Where all is served, the least slack would leave some scenario short for nothing.
            self.hold(
                objective, value, min(self._cut_tolerance(tree.best) / 2, value - self._least)
            )
        return tree

    def probe(
        self, objective: str, step: float, deadline: Deadline, binaries: Floats, most_nodes: int
    ) -> SolverResult | None:
        """Search one subproblem, for a start to `minimise`. Returns the best solution so far."""
        nodes = [self.search.leaf(binaries)]
        self._incumbent = self._search(objective, step, nodes, most_nodes, deadline).best
        return self._incumbent

    def _search(
        self, objective: str, step: float, nodes: list[Node], most_nodes: float, deadline: Deadline
    ) -> Tree:
        def tolerance(value: float) -> float:
            return max(step * (1 - _STEP_MARGIN), self._gap(value))

        self._current, limits = objective, (deadline, most_nodes, self._incumbent)
        return self.search.solve(objective, self._separate, nodes, tolerance, *limits)

    def save_money(self) -> None:
        """Minimise cost last, unless what an unsettled search saved might have served more."""
        if (self.effort.exact and self.search.tree.finished) or not self._money_binds:
            self.minimise("cost")

    @property
    def _money_binds(self) -> bool:
        """Whether, with the best sites, less money would worsen the last objective."""
        assert self.best is not None
        self.search.fix(self.search.leaf(self.best.at(self.search.binaries)))
        return bool(self.program.relax(self._current, self._deadline)) and self.program.binds(
            "cost"
        )

    @property
    def _least(self) -> float:
        """The shortage that no stock could prevent, if a shortage is being minimised."""
        if self._current not in ("shortage", "worst_shortage"):
            return -math.inf
        losses = self._losses if self._current == "worst_shortage" else self._losses[:1]
        return self.problem.least_shortage(losses)

    def _gap(self, value: float) -> float:
        """The absolute gap at which the current objective counts as solved."""
        if self._current == "distance":
            return max(self.effort.distance_gap * (value - self._unserved), TIE * self.total)
        share = self.effort.gap_after(self.search.tree.nodes)
        if self._current.endswith("shortage"):
            return max(share * (self.total - value), TIE * self.total)
        return share * abs(value)

    def _cut_tolerance(self, point: SolverResult) -> float:
        return TIE * self.total if self.effort.exact else self._gap(point.objective) / 4

    def _largest_sites(self, point: SolverResult) -> Floats:
        """Rounding: open as many sites as the point does in all, those that hold most first."""
        stock, share = point["stock"], np.maximum(point["open"], 0.0)
        rank = np.argsort(np.argsort(-np.where(share > 1 - TIE, np.inf, stock * share**0.5)))
        needed = (stock > RESIDUE * stock.sum()) | self.problem.required.any()
        is_open = (rank < share.sum() - TIE) & needed
        return np.append(is_open, (point["link"] > TIE) & is_open[np.nonzero(self.problem.paid)[0]])

    def _distance_cuts(self) -> BendersCuts:
        sample, problem = self._routed, self.problem
        longest = min(len(problem.closed), int((sample.demand > 0).sum(axis=1).max()))
        steps = longest if self.effort.exact else min(longest, 2)
        columns, km = self.program.columns["haul"], problem.network.km
        return BendersCuts(problem, sample, self._routed_groups, self.program, columns, km, steps)

    def _families(self, objective: str, point: SolverResult) -> list[BendersCuts]:
        if objective == "worst_shortage":
            pairs = zip(self._losses, self._shortages, strict=True)
            stock = point["stock"]
            return [cuts for loss, cuts in pairs if loss.lost_site is None or stock[loss.lost_site]]
        own = {"shortage": self._shortages[0], "distance": self._distance}.get(objective)
        return [own] if own else []

    def _separate(self, point: SolverResult, thorough: bool) -> list[Cuts]:
        cuts = [cut for separate in self.separators for cut in separate(point, thorough)]
        if cuts and thorough and (inner := self._inner(point)):
            cuts += [cut for separate in self.separators for cut in separate(inner, False)]
        limits = {**self._held, self._current: (point.objective, self._cut_tolerance(point))}
        checks = [
            (family, *limit)
            for name, limit in limits.items()
            for family in self._families(name, point)
        ]
        cuts += filter(
            None, [family.remembered(point, limit, slack) for family, limit, slack in checks]
        )
        if cuts or not thorough:
            return cuts
        if inner := self._inner(point):
            for family, _, _ in checks:
                family.learn(inner)
            cuts += filter(None, [family.remembered(point, *limit) for family, *limit in checks])
        return cuts or [*filter(None, [family.fresh(point, *limit) for family, *limit in checks])]

    def _inner(self, point: SolverResult) -> SolverResult | None:
        """In-out stabilisation (Ben-Ameur and Neto 2007): a point among this node's earlier ones.

        The relaxation jumps between extremes, where cuts say little about the optimum.
        """
        tree, last = self.search.tree, self._centre
        if not last or last[0] is not tree or last[1] != tree.nodes:
            self._centre = tree, tree.nodes, point.x
            return None
        self._centre = tree, tree.nodes, _INERTIA * last[2] + (1 - _INERTIA) * point.x
        return replace(point, x=self._centre[2]) if len(self._losses[0]) > _GROUPS else None
