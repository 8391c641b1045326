"""Branch and cut over a `Program` whose constraints are generated as they are violated.

HiGHS cannot take lazy constraints, and solving its MIP again after each round of cuts repeats the
whole tree. Here HiGHS solves only the linear relaxations, each from the last one's basis. The
search is best-first with plunging, pseudocost branching and reduced-cost fixing (Achterberg 2007).
"""

import heapq
import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from reliefnet.arrays import Floats, Ints
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.highs import Cuts, Program, SolverResult
from reliefnet.design.tolerances import TIE

log = logging.getLogger(__name__)
# Gives cuts that a point violates. Told to be thorough, it must find one if there is any.
Separator = Callable[[SolverResult, bool], list[Cuts]]

# Cutting a fractional point stops when the last few rounds have raised the bound by less than
# this share of what all have, or after so many rounds.
_WINDOW, _TAILING_OFF, _ROOT_ROUNDS, _NODE_ROUNDS = 8, 0.002, 100, 3
# An integral point that still violates cuts after so many rounds is left unproven.
_LEAF_ROUNDS = 400
# One node in so many gets a thorough round while fractional. The rest get only the cheap cuts.
_THOROUGH_INTERVAL = 5
# A dive ends once its bound has used up this share of the gap, or after so many nodes.
_DIVE, _DIVE_NODES = 0.3, 10
_ROUNDING_INTERVAL = 40
# A search for just one good solution needs no tight bound.
_DIVE_ROUNDS = 10
FREE = -1


@dataclass(order=True)
class Node:
    """A subproblem. `fixed` has 0, 1 or `FREE` for each binary; no solution is below `bound`."""

    bound: float
    fixed: np.ndarray = field(compare=False)
    depth: int = field(default=0, compare=False)
    # The binary that was branched on, and how far it moved.
    branch: tuple[int, float] | None = field(default=None, compare=False)


@dataclass
class Tree:
    """A search's result. `ties` are the subproblems that may hold solutions as good as `best`."""

    best: SolverResult | None = None
    bound: float = -math.inf
    ties: list[Node] = field(default_factory=list)
    finished: bool = False
    nodes: int = 0


class BranchAndCut:
    """Minimises one objective after another. `tiers` are the binaries, in branching priority."""

    def __init__(self, program: Program, tiers: Sequence[Ints]) -> None:
        self._program = program
        self.binaries = np.concatenate(tiers)
        self._tier = np.repeat(np.arange(len(tiers)), [len(tier) for tier in tiers])
        lower, upper = program.bounds(self.binaries)
        self.root = Node(-math.inf, np.where(lower == upper, lower, FREE).astype(np.int8))
        self.tree, self._fixed = Tree(), self.root.fixed
        # The last relaxation that was solved: a start for a repair, if time runs out.
        self.relaxed: SolverResult | None = None
        # A primal heuristic: values for the binaries near a fractional point, if it has any.
        self.rounding: Callable[[SolverResult], Floats | None] | None = None

    def fix(self, node: Node) -> None:
        """Give the program a node's bounds."""
        at, self._fixed = node.fixed != self._fixed, node.fixed
        self._program.set_bounds(self.binaries[at], node.fixed[at] == 1, node.fixed[at] != 0)

    def leaf(self, values: Floats) -> Node:
        """The subproblem with these values for the binaries, some of which may be `FREE`."""
        fixed = np.where(self.root.fixed == FREE, np.round(values), self.root.fixed)
        return Node(-math.inf, fixed.astype(np.int8), depth=len(values))

    def solve(
        self,
        objective: str,
        separate: Separator,
        nodes: Sequence[Node],
        tolerance: Callable[[float], float],
        deadline: Deadline,
        most_nodes: float = math.inf,
        incumbent: SolverResult | None = None,
        diving: bool = False,
    ) -> Tree:
        """The best solution within `nodes`, to an absolute `tolerance` that may depend on it."""
        self._objective, self._separate, self._tolerance = objective, separate, tolerance
        self._deadline, self._root_rounds = deadline, _DIVE_ROUNDS if diving else _ROOT_ROUNDS
        give_up = 2 * len(self.binaries) if diving else math.inf
        # The rise in the bound for each unit that a binary moved down or up, and how often it has.
        self._rises, self._branchings = np.zeros((2, 2, len(self.binaries)))
        tree = self.tree = Tree(incumbent)
        stack = [Node(-math.inf, node.fixed, int(n > 1)) for n, node in enumerate(nodes)][::-1]
        heap: list[Node] = []
        self._unproven, self._rounded, next_rounding, dived = False, set[bytes](), 0, 0
        while stack or heap:
            if tree.nodes >= (most_nodes if tree.best else give_up) or deadline.is_up():
                break
            dived = dived + 1 if stack and tree.best else 0
            node = stack.pop() if stack else heapq.heappop(heap)
            if node.bound >= self._cutoff:
                tree.ties.append(node)
                continue
            tree.nodes += 1
            before, children = tree.best, self._process(node)
            stack += reversed(children or ())
            due = tree.best is not before or (children and tree.nodes >= next_rounding)
            if self.rounding and due and (leaf := self._round()):
                stack.append(leaf)
                next_rounding = tree.nodes + min(2 * len(self._rounded), _ROUNDING_INTERVAL)
            # Until there is a solution the search is depth-first. Then only one dive goes on, for
            # as long as it stays near the best bound.
            while tree.best and len(stack) > 1 and stack[-2].bound > -math.inf:
                heapq.heappush(heap, stack.pop(-2))
            if tree.best and heap and stack:
                low = heap[0].bound
                far = stack[-1].bound > low + _DIVE * (self._cutoff - low)
                if far or (dived > _DIVE_NODES and stack[-1].bound > -math.inf):
                    heapq.heappush(heap, stack.pop())
        best = tree.best.objective if tree.best else math.inf
        # A rounding that was not reached lies within other subproblems.
        stack = [node for node in stack if node.fixed.tobytes() not in self._rounded or node.branch]
        tree.finished = not self._unproven and all(n.bound >= self._cutoff for n in stack + heap)
        tree.ties = sorted(n for n in tree.ties + stack + heap if n.bound <= best + self._tie)
        tree.bound = min([best, *(node.bound for node in tree.ties)])
        log.info("%s: %.9g, bound %.9g, after %d nodes", objective, best, tree.bound, tree.nodes)
        return tree

    def dive(
        self, objective: str, separate: Separator, gap: Callable[[float], float], time: Deadline
    ) -> SolverResult | None:
        """The first solution of a short depth-first search from the root, if it finds one."""
        return self.solve(objective, separate, [self.root], gap, time, 0, diving=True).best

    def _round(self) -> Node | None:
        """The last relaxation, rounded, unless that has been tried."""
        assert self.rounding and self.relaxed
        if (values := self.rounding(self.relaxed)) is None:
            return None
        key = (leaf := self.leaf(values)).fixed.tobytes()
        if key in self._rounded or np.allclose(values, self.relaxed.at(self.binaries)):
            return None
        self._rounded.add(key)
        return leaf

    @property
    def _cutoff(self) -> float:
        best = self.tree.best
        return best.objective - self._tolerance(best.objective) if best else math.inf

    @property
    def _tie(self) -> float:
        return 10 * TIE * (1 + abs(self.tree.best.objective)) if self.tree.best else 0.0

    def _process(self, node: Node) -> tuple[Node, Node] | None:
        """Bound the node. Returns its children, the more promising first, unless it is closed."""
        program, tree = self._program, self.tree
        self.fix(node)
        thorough_node = tree.nodes % _THOROUGH_INTERVAL == 0
        parent, history, last = node.bound, [], None
        for round_ in range(1, _LEAF_ROUNDS):
            if not (point := program.relax(self._objective, self._deadline)):
                break
            self.relaxed, node.bound = point, max(parent, point.objective)
            history.append(point.objective)
            x = point.at(self.binaries)
            # A fixed binary may stray within the solver's tolerance, which no branching would cure.
            fractional = np.flatnonzero((np.abs(x - np.round(x)) > TIE) & (node.fixed == FREE))
            if node.bound >= self._cutoff or self._deadline.is_up():
                break
            # A point that cuts do not move violates them only within the solver's tolerance.
            stuck = last is not None and np.array_equal(last.x, point.x)
            recent = history[-1] - history[-min(_WINDOW, round_)]
            # No rise at all is degeneracy, which more cuts end.
            tailing = TIE * abs(history[-1]) < recent < _TAILING_OFF * (history[-1] - history[0])
            slow = round_ > 2 * _WINDOW and tailing
            enough = slow or round_ > (_NODE_ROUNDS if node.depth else self._root_rounds)
            thorough = not len(fractional) or not node.depth or (thorough_node and round_ == 1)
            done = stuck or (len(fractional) and enough)
            if done or not (cuts := self._separate(point, thorough)):
                if not node.depth and len(fractional):
                    log.info("root: %.9g after %d rounds of cuts", node.bound, round_)
                self._update_pseudocosts(node, parent)
                if len(fractional):
                    return self._branch(node, point, fractional)
                tree.best = point
                log.info("%s: incumbent %.9g", self._objective, point.objective)
                break
            program.add_cuts(cuts)
            last = point
        if point or not point.finished:
            self._unproven |= node.bound < self._cutoff and tree.best is not point
            self._update_pseudocosts(node, parent)
            tree.ties.append(node)
        return None

    def _update_pseudocosts(self, node: Node, parent: float) -> None:
        if node.branch and parent > -math.inf:
            (k, step), node.branch = node.branch, None
            self._rises[int(step > 0), k] += (node.bound - parent) / max(abs(step), 0.01)
            self._branchings[int(step > 0), k] += 1

    def _branch(self, node: Node, point: SolverResult, fractional: Ints) -> tuple[Node, Node]:
        x, fixed = point.at(self.binaries), node.fixed.copy()
        if best := self.tree.best:
            slack = best.objective + self._tie - point.objective
            settled = np.abs(self._program.reduced_costs(self._objective)[self.binaries]) > slack
            settled[fractional] = False
            fixed[settled] = np.round(x[settled])
        at = fractional[self._tier[fractional] == self._tier[fractional].min()]
        peers = self._tier == self._tier[at[0]]
        counts, rises = self._branchings[:, peers], self._rises[:, peers]
        usual = rises.sum(axis=1, keepdims=True) / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        usual = np.where(usual > 0, usual, usual.max() or 1.0)
        known = self._branchings[:, at]
        rate = np.where(known > 0, self._rises[:, at] / np.maximum(known, 1), usual)
        down, up = np.maximum(rate, 1e-3 * usual) * [x[at], 1 - x[at]]
        k = int(at[np.argmax(down * up if best else x[at])])
        children = []
        for value in (1, 0) if x[k] >= 0.5 or (not best and self._tier[k] == 0) else (0, 1):
            fixed[k] = value
            children.append(Node(node.bound, fixed.copy(), node.depth + 1, (k, value - x[k])))
        return children[0], children[1]
