import numpy as np
import pytest

from reliefnet.analysis.stock import moves


@pytest.mark.parametrize("cells", [50, 10**6])
def test_pairs_found_in_blocks_are_the_best_of_all_pairs(monkeypatch, cells):
    monkeypatch.setattr(moves, "_BLOCK_CELLS", cells)
    monkeypatch.setattr(moves, "_MOST_PAIRS", 25)
    slope, spare, room = np.random.default_rng(0).integers(0, 5, (3, 30)).astype(float)
    gain = {(i, j): (slope[j] - slope[i]) * min(spare[i], room[j]) for i, j in np.ndindex(30, 30)}
    found = zip(*moves._promising_pairs(slope, spare, room), strict=True)
    assert list(found) == sorted(gain, key=lambda pair: -gain[pair])[:25]
