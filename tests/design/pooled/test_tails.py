from functools import partial

import numpy as np
import pytest

from reliefnet.design.pooled.tails import Tails
from reliefnet.scenarios import Scenarios


@pytest.mark.parametrize("seed", range(5))
def test_the_smoothed_risk_and_its_gradient(seed):
    rng = np.random.default_rng(seed)
    sample = Scenarios(rng.gamma(4, 25, (4000, 4)), rng.dirichlet(np.full(4000, 5.0)))
    members = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [0, 1, 1, 1], [1, 1, 1, 1]], bool)
    tails = Tails(sample)
    groups = np.array([tails.number(group) for group in members])
    held = tails.mean[groups] + rng.uniform(1.0, 1.6, 4) * tails.sd[groups]
    smooth = partial(tails.smooth_risk, groups, widths=rng.uniform(0.5, 1, 4))
    risk, gradient = smooth(held)

    assert risk == pytest.approx(
        sample.weights @ (sample.demand @ members.T > held).any(1), abs=0.01
    )
    steps = [smooth(held + step)[0] - smooth(held - step)[0] for step in 1e-4 * np.eye(4)]
    assert gradient.min() < -1e-4
    assert gradient == pytest.approx(np.array(steps) / 2e-4, rel=1e-3, abs=1e-9)
