"""Compile a Pyomo model to matrices once, and reuse them when only its parameter values change.

Building and compiling takes several times as long as solving a small model. So a model is built
with markers in place of the numbers that vary, and each use puts its own in their places.
"""

import threading
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from pyomo.core import ConcreteModel, Var
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.cache.memory import memoize

# The `doc` of a variable that measures stock, which is then scaled by the problem's unit.
QUANTITY = "units of stock"

# Pyomo keeps global state while it builds and compiles.
_PYOMO = threading.Lock()
# Number k is marked by `_MARKER` + k × `_STEP`, which is exact and far beyond any real figure.
_MARKER, _STEP = 2.0**200, 2.0**160
_NUMBERS = ("lower", "upper", "data", "row_lower", "row_upper", "weights", "offsets")
_CACHE_BYTES = 32 * 2**20


@dataclass(frozen=True, eq=False)
class Form:
    """Columns by family of variables, rows in compressed sparse form, and objectives × columns."""

    columns: Mapping[str, Ints]
    lower: Floats
    upper: Floats
    binary: Mask
    quantity: Mask
    indptr: Ints
    indices: Ints
    data: Floats
    row_lower: Floats
    row_upper: Floats
    objectives: tuple[str, ...]
    weights: Floats
    offsets: Floats


def form_of(
    build: Callable[..., ConcreteModel], structure: Hashable, *numbers: Floats | float
) -> Form:
    """The form of `build(*numbers)`, which depends on nothing else that `structure` does not name.

    `build` must use the `numbers` as they are: as bounds, coefficients or constant terms.
    """
    form, places = _marked(build, structure, tuple(np.shape(given) for given in numbers))
    values, filled = np.hstack(numbers), {}
    for name, (at, sign, number) in places.items():
        filled[name] = getattr(form, name).copy()
        filled[name].flat[at] = sign * values[number]
    return replace(form, **filled)


def compiled_form(build: Callable[[], ConcreteModel]) -> Form:
    """The form of a model that is not worth remembering."""
    with _PYOMO:
        model = build()
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
    members: list[Var] = []
    columns, quantity = {}, []
    for family in model.component_objects(Var):
        columns[family.name] = len(members) + np.arange(len(family))
        members += family.values()
        quantity += [family.doc == QUANTITY] * len(family)
    position = {id(member): column for column, member in enumerate(members)}
    order = np.array([position[id(member)] for member in form.columns], np.int64)
    bounds = np.array([member.bounds for member in members], float)
    side, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
    rows, weights = form.A.tocsr(), np.zeros((len(form.objectives), len(members)))
    weights[:, order] = form.c.toarray()
    return Form(
        columns,
        np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
        np.array([member.is_binary() for member in members]),
        np.array(quantity),
        rows.indptr,
        order[rows.indices],
        rows.data.astype(float),
        np.where(side <= 0, rhs, -np.inf),
        np.where(side >= 0, rhs, np.inf),
        tuple(objective.name for objective in form.objectives),
        weights,
        np.array(form.c_offset, float),
    )


@memoize(
    _CACHE_BYTES,
    size_of=lambda marked: 10_000 + 2 * sum(getattr(marked[0], name).nbytes for name in _NUMBERS),
    key=lambda build, structure, shapes: (structure, shapes),
)
def _marked(
    build: Callable[..., ConcreteModel], structure: Hashable, shapes: tuple[tuple[int, ...], ...]
) -> tuple[Form, dict[str, tuple[Ints, Floats, Ints]]]:
    """The form with markers, and for each of its arrays their places, signs and numbers."""
    ends = np.cumsum([np.prod(shape, dtype=int) for shape in shapes])
    parts = np.split(_MARKER + _STEP * np.arange(ends[-1]), ends[:-1])
    markers = [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
    form, places = compiled_form(lambda: build(*markers)), {}
    for name in _NUMBERS:
        values = getattr(form, name).ravel()
        if len(at := np.flatnonzero(np.isfinite(values) & (np.abs(values) > _STEP))):
            number = (np.abs(values[at]) - _MARKER) / _STEP
            assert np.isin(number, np.arange(ends[-1])).all(), "the model calculated with a marker"
            places[name] = at, np.sign(values[at]), number.astype(np.int64)
    return form, places
