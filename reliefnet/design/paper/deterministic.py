"""The baseline optimiser that ignores uncertainty, and minimises shortage against mean demand."""

from reliefnet.design.diagnosis.infeasibility import unreachable
from reliefnet.design.models.highs import Program
from reliefnet.design.models.network import read_selection
from reliefnet.design.models.p2 import earmark_form
from reliefnet.design.paper.earmarked import least_that_reaches
from reliefnet.design.paper.shortfall import ShortfallSearch
from reliefnet.design.planner import Planner
from reliefnet.design.problem import PlannerResult, SiteSelection
from reliefnet.design.search.assignment import allocation_of, earmark, nearest_of_ties, read_flows
from reliefnet.design.search.base_budget import bare_plan, base_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.proofs import proofs_of
from reliefnet.design.search.sites import SiteSearch
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.errors import ImpossibleError
from reliefnet.messages import Unreachable
from reliefnet.scenarios import Scenarios

_MOST_TIE_NODES = 200


class Deterministic(Planner):
    """Plans for mean demand alone."""

    def for_budget(self, budget: float) -> PlannerResult:
        problem, mean = self.problem, self.problem.demand.mean
        try:
            base = base_plan(problem, None, self.deadline)
        except ImpossibleError:  # capacity is short, which this model allows
            return self._least_shortage(budget)
        if budget < base.cost * (1 - TIE):
            return self._least_shortage(budget)
        search = SiteSearch(problem, Earmarks.fixed(mean), self.deadline)
        selection = nearest_of_ties(search, base) if search.has_tie(base) else base.selection
        return PlannerResult(earmark(problem, selection, mean), base.gap)

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        problem, deadline = self.problem, self.deadline

        def attempt(budget: float) -> tuple[float, PlannerResult]:
            result = self.for_budget(budget)
            return problem.score(result.allocation, test).chance, result

        try:
            high = base_plan(problem, None, deadline).cost
        except ImpossibleError:  # capacity is short of mean demand, but may reach a low target
            high = problem.everything.cost(
                problem.network, problem.useful_stock(problem.demand.mean)
            )
        chance, result = attempt(high)
        if chance < target:
            raise unreachable(problem, target, chance, test, Unreachable.MEAN_ONLY())
        low = bare_plan(problem, deadline).cost
        return least_that_reaches(attempt, target, low, high, result, deadline)

    def _least_shortage(self, budget: float) -> PlannerResult:
        """Lexicographic: shortage, cost, package-km. A search picks the sites, an LP the stock."""
        problem, mean = self.problem, self.problem.demand.mean
        selection, least = self._best_sites(budget)
        program = self._program(budget, selection)
        for goal in ("total_shortage", "cost"):
            program.limit(goal, program.relax(goal).objective * (1 + RESIDUE / 10))
        flow = read_flows(program.relax("package_km"), selection.links(problem), mean)
        most_delivered = flow.sum() if least is None else mean.sum() - max(least, 0.0)
        gap = max(0.0, 1 - flow.sum() / most_delivered) if most_delivered > 0 else 0.0
        return PlannerResult(allocation_of(problem, selection, flow.sum(axis=1), flow), gap)

    def _best_sites(self, budget: float) -> tuple[SiteSelection, float | None]:
        """The sites, and a bound on the shortage unless they are proven to be the only best.

        The quick parametric search settles all but ties. Those take one MIP for each aim.
        """
        problem, deadline = self.problem, self.deadline
        selection = bare_plan(problem, deadline).selection
        search = ShortfallSearch(problem, deadline.detached(0.5))
        found = search.safest(budget, *proofs_of(problem).selections_near(budget), selection)
        hurried = search.deadline.cut_short
        if found and not found[1] and not hurried:
            return found[0].selection, None
        selection = found[0].selection if found else selection
        program, start = self._program(budget), selection.binaries(problem) if hurried else None
        if first := program.minimise("total_shortage", deadline, start=start):
            selection = read_selection(first, problem)
            program.limit("total_shortage", first.objective + TIE * problem.demand.mean.sum())
            for goal in ("cost", "package_km"):
                start = selection.binaries(problem)
                if result := program.minimise(goal, deadline, nodes=_MOST_TIE_NODES, start=start):
                    selection = read_selection(result, problem)
                    program.limit(goal, result.objective * (1 + TIE))
        return selection, first.bound

    def _program(self, budget: float, sites: SiteSelection | None = None) -> Program:
        problem, mean = self.problem, self.problem.demand.mean
        program = Program(earmark_form(problem, mean, sites, short=True), problem.unit)
        program.limit("cost", budget)
        return program
