"""Shorten the start-up of the command line and the server, by deferring or preloading imports."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from types import ModuleType
from typing import Any

# Fewer new modules are not worth freezing for, since any garbage would be frozen with them.
_MANY_MODULES = 100
# Pyomo imports these once it sees SciPy, and numba a BLAS only to see that there is one.
_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial", "scipy.linalg.cython_blas")


class _StandIn(ModuleType):
    """Satisfies `import name`. Any real use, in whichever thread, gets the real module."""

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            sys.modules.pop(self.__name__, None)

    def __getattr__(self, name: str) -> Any:
        if name == "__file__":  # `inspect` asks every module for it, which is no use of this one
            raise AttributeError(name)
        self.withdraw()
        return getattr(import_module(self.__name__), name)


def preload_engine() -> None:
    """Import Pyomo and numba without the parts of SciPy that they import and we never use."""
    stand_ins = [_StandIn(name) for name in _UNUSED]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        with suppress(ImportError):
            for name in ("scipy", "pyomo.core", "numba.np.arraymath"):
                import_module(name)
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()


@contextmanager
def gc_frozen() -> Iterator[None]:
    """Around large imports, whose objects live for good: the garbage collector need never see them.

    That also spares it most of its work when Python exits.
    """
    collecting, modules = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > modules + _MANY_MODULES:
            gc.freeze()
        if collecting:
            gc.enable()
