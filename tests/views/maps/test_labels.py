import itertools

import numpy as np

from reliefnet.views.maps.lettering import place_labels


def test_labels_never_overlap():
    rng = np.random.default_rng(0)
    points, sizes = rng.uniform(0, 300, (60, 2)), rng.uniform((30, 12), (90, 16), (60, 2))
    centres = points + place_labels(points, np.full(60, 4.0), sizes, [True] * 60, (300, 300))
    placed = np.flatnonzero(~np.isnan(centres[:, 0]))
    assert 20 < len(placed) < 60
    for a, b in itertools.combinations(placed, 2):
        assert (np.abs(centres[a] - centres[b]) >= (sizes[a] + sizes[b]) / 2).any()
