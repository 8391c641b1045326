"""Optimise which items to buy for which sites within a budget, keeping today's stock in place.

    max  Σ_k priority_k V(held_k + bought_k)   subject to   Σ_k price_k bought_k <= money

and the sites' room, where V is the `Goal`. A linear program bounds each item's V by cuts (the
L-shaped method). Its optimum spreads small amounts over many sites, so sites and then lines are
struck off while that loses little, and what remains is rounded to whole items.
"""

import numpy as np

from reliefnet.analysis.stock.goal import Goal
from reliefnet.arrays import Floats, Mask
from reliefnet.case.inventory import Inventory, whole
from reliefnet.design.deadline import Deadline
from reliefnet.design.models.forms import compiled_form
from reliefnet.design.models.highs import Cuts, Program
from reliefnet.design.models.purchases import purchase_model
from reliefnet.design.tolerances import RESIDUE, SOLVER_NOISE

# Shares of the greatest gain. Together they leave room for rounding within `PROMISE`.
_GAP, _TOLL, _FOR_FEWER_SITES, _FOR_FEWER_LINES, PROMISE = 5e-4, 1e-3, 3e-3, 6e-3, 1e-2
# Striking off stops after this many failures in a row.
_PATIENCE = 4


class Buyer:
    """Finds purchases as items × sites, for about `money`. `room` is in whole items."""

    def __init__(
        self, goal: Goal, held: Inventory, room: Floats, money: float, deadline: Deadline
    ) -> None:
        self._goal, self._held, self._deadline = goal, held, deadline
        self._price, self._count = np.nan_to_num(held.price, nan=1.0)[:, None], held.count[:, None]
        self._priority, self._worth, self._room = held.priority, held.worth, room
        self._latest = [(worth, goal.cut(worth)) for worth in self._worth]
        self._before = np.array([cut.at(worth) for worth, cut in self._latest])
        unmet = self._priority[:, None] * (goal.need - self._before).clip(min=0.0)
        self._money = min(money, (room * self._price).sum()) or 1.0
        rate = self._rates(np.zeros(room.shape))[room > 0].max(initial=0.0)
        self._scale = min(rate * self._money, unmet.sum())
        self._idle = self._scale <= RESIDUE * goal.need.sum() * self._priority.max()
        if self._idle:
            return
        sizes = *room.shape, len(goal.need)
        form = compiled_form(lambda: purchase_model(*sizes))
        program = self._program = Program(form, 1.0)
        self._spent = program.columns["spent"].reshape(room.shape)
        self._gain = program.columns["gain"].reshape(unmet.shape)
        program.set_bounds(self._gain.ravel(), 0.0, unmet.ravel() / self._scale)
        program.limit("money", 1.0)
        program.add_cuts([self._cuts(k, unmet[k] > 0) for k in range(len(room))])

    def best(self, money: float, gap: float = _GAP) -> tuple[Floats, float]:
        """Fractions of items, and a bound on what the money can gain. Ask before `shortlist`."""
        if self._idle:
            return np.zeros(self._room.shape), 0.0
        self._program.limit("money", money / self._money)
        return self._solve(self._room > 0, gap=gap)

    def shortlist(self, money: float, dislike: Floats) -> tuple[Floats, float]:
        """Whole items on few lines, and the bound. Ties go to sites of less `dislike`, up to 1."""
        spread, bound = self.best(money)
        if not spread.any():
            return spread, bound
        # A toll on all spending breaks ties, and leaves unspent what would gain next to nothing.
        rate = _TOLL * bound / min(money, self._money)
        toll = np.broadcast_to(rate * dislike * self._money / self._scale, spread.shape)
        columns = np.append(self._program.columns["toll"], self._spent)
        self._program.add_cuts([Cuts(np.append(1.0, -toll)[None], columns, np.zeros(1))])
        spread, value = self._solve(self._room > 0)
        few = self._strike_off(spread, value - _FOR_FEWER_SITES * bound, by_site=True)
        few = self._strike_off(few, value - _FOR_FEWER_LINES * bound, by_site=False)
        lists = [self._rounded(few, money, rate)]
        if self.gain(lists[0]) < (1 - PROMISE) * bound:
            lists.append(self._rounded(spread, money, rate))
        return max(lists, key=self.gain), bound

    def gain(self, bought: Floats) -> float:
        return float(self._gains(bought).sum())

    def _gains(self, bought: Floats) -> Floats:
        """By item and group of scenarios. Only the items whose stock has changed are simulated."""
        for k, worth in enumerate(self._worth + bought / self._count):
            if not np.array_equal(worth, self._latest[k][0]):
                self._latest[k] = worth, self._goal.cut(worth)
        values = np.array([cut.at(worth) for worth, cut in self._latest])
        return self._priority[:, None] * (values - self._before)

    def _rates(self, bought: Floats) -> Floats:
        """At most what further money gains, for each item at each site."""
        self._gains(bought)
        slopes = np.array([cut.slopes.sum(axis=0) for _, cut in self._latest])
        return self._priority[:, None] * slopes / (self._count * self._price)

    def _cuts(self, k: int, groups: Mask) -> Cuts:
        """Item `k`'s latest cut, for some groups."""
        cut, weight = self._latest[k][1], self._priority[k] / self._scale
        slopes = weight * cut.slopes * self._money / (self._count[k] * self._price[k])
        height = weight * (cut.at(self._worth[k]) - self._before[k]).clip(min=0.0)
        matrix = np.hstack([slopes, -np.eye(len(groups))])[groups]
        return Cuts(matrix, np.append(self._spent[k], self._gain[k]), -height[groups])

    def _solve(
        self, allowed: Mask, floor: float = -np.inf, gap: float = _GAP
    ) -> tuple[Floats, float]:
        """The best purchases on these lines, and a bound. Gives up once that is below `floor`."""
        program, per_share = self._program, self._money / self._price
        program.set_bounds(self._spent.ravel(), 0.0, (allowed * self._room / per_share).ravel())
        while True:
            point = program.relax("loss")
            shares, hoped = point.at(self._spent), point.at(self._gain) * self._scale
            bought = np.minimum(shares * (shares > RESIDUE) * per_share, allowed * self._room)
            if (bound := -point.objective * self._scale) < floor:
                return bought, bound
            excess = hoped - self._gains(bought)
            if excess.sum() <= max(gap * bound, SOLVER_NOISE * self._scale):
                return bought, bound
            if self._deadline.is_up():
                return bought, bound
            wrong = excess > 0.2 * excess.clip(min=0.0).mean()
            program.add_cuts([self._cuts(k, wrong[k]) for k in range(len(wrong)) if wrong[k].any()])

    def _strike_off(self, bought: Floats, floor: float, by_site: bool) -> Floats:
        """Do without the smallest sites or lines, while the bound stays above `floor`."""
        shape = bought.shape
        part = np.broadcast_to(np.arange(shape[1]), shape)
        part = part if by_site else np.arange(bought.size).reshape(shape)
        needed, failures = np.zeros(part.max() + 1, bool), 0
        while failures < _PATIENCE and not self._deadline.is_up():
            size = np.bincount(part.ravel(), (bought * self._price).ravel())
            if not len(open_ := np.flatnonzero((size > 0) & ~needed)):
                break
            smallest = open_[size[open_].argmin()]
            fewer, bound = self._solve((size > 0)[part] & (part != smallest), floor)
            if bound >= floor and not self._deadline.cut_short:
                bought, failures = fewer, 0
            else:
                needed[smallest], failures = True, failures + 1
        return bought

    def _rounded(self, fractions: Floats, money: float, least_rate: float) -> Floats:
        """Rounded down, and the change then spent where it gains most: first one item at a time."""
        bought = whole(fractions)
        lines = fractions > 0
        if (fractions - bought).ravel() @ self._price.repeat(lines.shape[1]) > _TOLL * money:
            lines = lines | (lines.any(axis=0) if bought.any() else True)
        most = np.where(lines, self._room, 0.0)
        for step in (np.ceil(fractions), most):
            limit = np.minimum(step, most)
            while True:
                change = money - (bought * self._price).sum()
                more = np.minimum(limit - bought, np.floor(change / self._price))
                rates = np.where(more > 0, self._rates(bought), 0.0)
                if rates.max() <= least_rate:
                    break
                line = np.unravel_index(rates.argmax(), rates.shape)
                before, price = self.gain(bought), self._price[line[0], 0]
                bought[line] += more[line]
                # Several items must gain about as the first does. One need only gain.
                rate = rates[line] / 2 if more[line] > 1 else least_rate
                if self.gain(bought) - before <= rate * more[line] * price:
                    bought[line] -= more[line]
                    limit[line] = bought[line] + more[line] // 2
        return bought
