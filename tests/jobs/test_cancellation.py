import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from reliefnet import Settings, solve
from reliefnet.cache.plans import plan_for
from reliefnet.design.models.highs import Program
from reliefnet.design.models.interrupts import run
from reliefnet.jobs.cancellation import Cancellation, Cancelled, stop_if_cancelled


def test_a_running_mip_is_stopped():
    """A market split problem of this size would keep HiGHS busy for days."""
    highs, cancellation, started = highspy.Highs(), Cancellation(), threading.Event()
    highs.silent()
    highs.setOptionValue("time_limit", 60.0)
    x = highs.addBinaries(70)
    for row in np.random.default_rng(0).integers(0, 100, (8, 70)):
        highs.addConstr(highs.qsum(row * x) == int(row.sum()) // 2)
    highs.cbMipInterrupt += lambda _: started.set()
    with ThreadPoolExecutor(1) as worker:
        answer = worker.submit(cancellation.run, run, highs, True)
        assert started.wait(30)
        cancellation.set()
        assert isinstance(answer.exception(30), Cancelled)


@pytest.mark.parametrize("approach", ["normal", "pooled", "served"])
@pytest.mark.parametrize("solves", [1, 3])
def test_cancelled_work_leaves_nothing_half_done(tiny, monkeypatch, approach, solves):
    settings = Settings(approach=approach, scale=1 + solves / 100, samples=200)
    cancellation, calls, real = Cancellation(), [], Program._run

    def counted(*arguments):
        calls.append(None)
        if len(calls) == solves:
            cancellation.set()
        return real(*arguments)

    monkeypatch.setattr(Program, "_run", counted)
    with pytest.raises(Cancelled):
        cancellation.run(plan_for, tiny, settings)
    assert len(calls) == solves
    plan = plan_for(tiny, settings)
    assert plan.status == "optimal" and plan.to_dict() == solve(tiny, settings).to_dict()


def test_work_stops_with_the_work_that_it_is_part_of():
    outer, inner = Cancellation(), Cancellation()
    with pytest.raises(Cancelled):
        outer.run(inner.run, lambda: (outer.set(), stop_if_cancelled()))
    assert inner.run(int, "7") == 7
