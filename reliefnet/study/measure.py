"""Solve and simulate every plan for one random problem instance of a Monte Carlo experiment."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.design.plan import Plan
from reliefnet.design.solve import solve
from reliefnet.errors import ImpossibleError, SolverError
from reliefnet.jobs.cancellation import stop_if_cancelled
from reliefnet.settings import Settings, Shape
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import score_of
from reliefnet.study.experiments import Reading, Study, Trial
from reliefnet.study.instances import TESTED_ON, Means, outcomes

Record = dict[str, Any]


def measure(study: Study, index: int) -> list[Record]:
    """One record for each trial and reading. A trial with no plan has a status and no figures."""
    case = study.experiment.instance(index, study.seed)
    plans, failures = _solve_all(study, case)
    facing: dict[tuple[Shape, Means], list[tuple[Trial, Reading]]] = defaultdict(list)
    records: dict[tuple[Trial, Reading], Record] = {}
    for reading in study.readings:
        for trial in study.trials:
            figures = _figures(plans[trial]) if trial in plans else {"status": failures[trial]}
            records[trial, reading] = {**trial._asdict(), **reading._asdict(), **figures}
            if trial in plans:
                facing[TESTED_ON[trial.money_of], reading.means].append((trial, reading))

    for (shape, means), keys in facing.items():
        supplies = [_supply(plans[trial], reading) for trial, reading in keys]
        blocks = outcomes(case, index, study.seed, shape, means, study.samples)
        for key, (chance, fill_rate) in zip(keys, _scores(supplies, blocks), strict=True):
            records[key] |= {"chance": chance, "fill_rate": fill_rate}
    return list(records.values())


def _solve_all(study: Study, case: Case) -> tuple[dict[Trial, Plan], dict[Trial, str]]:
    plans: dict[Trial, Plan] = {}
    failures: dict[Trial, str] = {}
    # One sample: the study scores plans on the paper's demands, not on the engine's own.
    common = Settings(samples=1, seed=study.seed, time_limit=study.time_limit)
    for trial in study.trials:
        stop_if_cancelled()
        lender = trial._replace(approach=trial.money_of)
        if lender in failures:
            failures[trial] = failures[lender]
            continue
        money = {"theta": trial.theta} if trial == lender else {"budget": plans[lender].budget}
        own = common.replace(approach=trial.approach, radius_km=trial.radius_km, **money)
        try:
            plans[trial] = solve(case, own)
        except ImpossibleError:
            failures[trial] = "infeasible"
        except SolverError:
            failures[trial] = "unsolved"
    return plans, failures


def _figures(plan: Plan) -> Record:
    linked = plan.allocation.linked
    return {
        "status": plan.status,
        "budget": plan.budget,
        "cost": plan.cost,
        "z": plan.z,
        "area_level": plan.area_level,
        "open_sites": int(plan.allocation.is_open.sum()),
        "arcs": int(linked.sum()),
        "multi_sourced": int((linked.sum(axis=0) > 1).sum()),
    }


def _supply(plan: Plan, reading: Reading) -> Supply:
    return Supply(
        replace(plan.problem, sharing=reading.sharing).usable(plan.allocation), plan.stock
    )


def _scores(supplies: list[Supply], blocks: Iterable[Floats]) -> list[list[float]]:
    """Each supply's chance and fill rate. Only sums are kept, so memory does not grow."""
    sums, samples = np.zeros((len(supplies), 2)), 0
    for block in blocks:
        rows = len(block)
        total, weights = block.sum(axis=1), np.full(rows, 1 / rows)
        for own, supply in zip(sums, supplies, strict=True):
            stop_if_cancelled()
            score = score_of(supply.shortage(block), total, weights, exhaustive=False)
            own += round(rows * score.chance), rows * score.fill_rate
        samples += rows
    return (sums / samples).tolist()
