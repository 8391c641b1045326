"""Plans whose simulated chance is set by the test."""

from dataclasses import replace

import numpy as np

from reliefnet import Settings
from reliefnet.simulation.score import score_of

SETTINGS = Settings(budget=520, samples=1000)


def scoring(plan, met, approach=None, n=10_000):
    score = score_of((np.arange(n) >= met) * 1.0, np.full(n, 10.0), np.full(n, 1 / n), False)
    settings = plan.settings.replace(approach=approach or plan.settings.approach)
    return replace(plan, score=score, settings=settings)
