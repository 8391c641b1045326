"""Finding the rows that hold the sum of others, whatever they are called."""

import numpy as np

from reliefnet.arrays import Floats, Mask

# Relative tolerance for a total, whose parts may have been rounded.
ROUNDING = 0.002
# For so many numbers: with fewer round steps than this in the largest, a sum is often by chance.
_COARSE = {3: 30, 4: 20, 5: 20}


def is_sum(total: Floats | float, parts: Floats | float) -> Mask:
    return np.isclose(total, parts, rtol=ROUNDING, atol=0) & (np.asarray(total) > 0)


def grand_total(values: Floats) -> int | None:
    """The row that is the sum of two or more others."""
    if (values > 0).sum() < 3:
        return None
    row = int(values.argmax())
    parts = np.delete(values, row)
    # A twin beside some specks is no sum, and among three numbers a near miss is too common.
    twin = is_sum(values[row], parts.max())
    near_miss = np.count_nonzero(parts) == 2 and not np.isclose(values[row], parts.sum(), 1e-9)
    return row if is_sum(values[row], parts.sum()) and not (twin or near_miss) else None


def subtotals(values: Floats) -> list[int]:
    """The rows that sum a group, if the column is wholly groups that each lead or end with one."""
    for order in (np.arange(len(values)), np.arange(len(values))[::-1]):
        running, heads, at, several = np.cumsum(values[order]), [], 0, 0
        while at < len(values) - 1:
            # Its group is the longest run after it that does not exceed it.
            head = values[order[at]]
            end = int(np.searchsorted(running, running[at] + head * (1 + ROUNDING), side="right"))
            if not is_sum(head, running[end - 1] - running[at]):
                break
            heads.append(int(order[at]))
            several, at = several + (end - at > 2), end
        if at == len(values) and several > 1:
            return heads
    return []


def could_be_chance(values: Floats) -> bool:
    """Whether a sum among these numbers is no surprise: 100, 200 and 300 are three small places."""
    amounts = np.rint(values[values > 0] * 1000).astype(np.int64)
    steps = amounts.max() / max(1, np.gcd.reduce(amounts))
    return bool(steps < _COARSE.get(len(amounts), 0))
