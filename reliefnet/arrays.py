"""NumPy array type aliases, and set operations on the rows of boolean matrices."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def distinct_rows(matrix: Mask) -> tuple[Mask, Ints]:
    """The distinct rows of a matrix, and which of them each row is."""
    if not matrix.size:
        return matrix[:1], np.zeros(len(matrix), np.int64)
    packed = np.ascontiguousarray(np.packbits(matrix, axis=1))
    if packed.shape[1] <= 8:  # as integers they sort the same way, and faster
        padded = np.zeros((len(packed), 8), np.uint8)
        padded[:, : packed.shape[1]] = packed
        keys = padded.view(">u8").ravel().astype(np.uint64)
    else:
        keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return matrix[first], inverse


def overlap(rows: Mask, columns: Mask) -> Mask:
    """Whether each row shares a member with each column. Floats multiply faster than booleans."""
    return rows.astype(np.float32) @ columns.astype(np.float32) > 0


def plain(values: Floats) -> Floats:
    """In the one memory layout that kernels take, since each other one would be compiled afresh."""
    return np.require(values, float, ["C", "W"])
