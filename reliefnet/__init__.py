"""Decide where to keep disaster relief stock.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliefnet.version import __version__

if TYPE_CHECKING:
    from reliefnet.analysis.curves import curve
    from reliefnet.analysis.stress import WhatIf, stress
    from reliefnet.analysis.today import evaluate
    from reliefnet.case.case import Case
    from reliefnet.case.load import load_case
    from reliefnet.design.plan import Plan
    from reliefnet.design.solve import solve
    from reliefnet.errors import ImpossibleError, InputError, ReliefnetError
    from reliefnet.settings import Settings
    from reliefnet.study.experiments import Study
    from reliefnet.study.run import run_study

__all__ = [
    "Case",
    "ImpossibleError",
    "InputError",
    "Plan",
    "ReliefnetError",
    "Settings",
    "Study",
    "WhatIf",
    "__version__",
    "curve",
    "evaluate",
    "load_case",
    "run_study",
    "solve",
    "stress",
]

# Imported on first use, so that `reliefnet --help` and worker processes start quickly.
_MODULES = (
    "errors",
    "settings",
    "case.load",
    "design.solve",
    "analysis.today",
    "analysis.stress",
    "analysis.curves",
    "study.run",
)


def __getattr__(name: str) -> Any:
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f"reliefnet.{module}"), name, None):
            return found
    raise AttributeError(f"module 'reliefnet' has no attribute {name!r}")
