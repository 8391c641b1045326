"""Decide where to keep disaster relief stock.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliefnet.version import __version__

if TYPE_CHECKING:
    from reliefnet.analysis.budget.curves import curve
    from reliefnet.analysis.forecast.outlook import forecast
    from reliefnet.analysis.records import add_records
    from reliefnet.analysis.risk.backtest import backtest
    from reliefnet.analysis.risk.history import replay
    from reliefnet.analysis.risk.stress import WhatIf, stress
    from reliefnet.analysis.starter import new_case
    from reliefnet.analysis.stock.today import evaluate
    from reliefnet.case.case import Case
    from reliefnet.design.plan import Plan
    from reliefnet.design.solve import solve
    from reliefnet.errors import ImpossibleError, InputError, ReliefnetError
    from reliefnet.files.load import load_case
    from reliefnet.hazard.options import StormOptions
    from reliefnet.hazard.records.scenarios import RecordOptions
    from reliefnet.hazard.scenarios import add_storms
    from reliefnet.i18n.local_names import language
    from reliefnet.settings import Settings
    from reliefnet.study.experiments import Study
    from reliefnet.study.run import run_study

__all__ = [
    "Case",
    "ImpossibleError",
    "InputError",
    "Plan",
    "RecordOptions",
    "ReliefnetError",
    "Settings",
    "StormOptions",
    "Study",
    "WhatIf",
    "__version__",
    "add_records",
    "add_storms",
    "backtest",
    "curve",
    "evaluate",
    "forecast",
    "language",
    "load_case",
    "new_case",
    "replay",
    "run_study",
    "solve",
    "stress",
]

# Imported on first use, so that `reliefnet --help` and worker processes start quickly.
_MODULES = (
    "errors",
    "settings",
    "files.load",
    "i18n.local_names",
    "design.solve",
    "analysis.stock.today",
    "analysis.risk.stress",
    "analysis.budget.curves",
    "analysis.risk.backtest",
    "hazard.scenarios",
    "analysis.starter",
    "analysis.records",
    "analysis.forecast.outlook",
    "study.run",
)


def __getattr__(name: str) -> Any:
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f"reliefnet.{module}"), name, None):
            return found
    raise AttributeError(f"module 'reliefnet' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
