"""Names for the array types, and helpers for ragged arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Widths vary from 16 to 64 bits with the memory at stake, so these name the kind for the reader.
Floats = NDArray[Any]
Ints = NDArray[Any]
Flags = NDArray[np.bool_]


def offsets(counts: Any) -> Ints:
    """Where each run starts when runs of these lengths lie end to end, then where the last ends."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def runs(starts: Ints, counts: Ints) -> Ints:
    """The indices of several runs, end to end."""
    ends = offsets(counts)
    return np.asarray(np.arange(ends[-1]) + np.repeat(starts - ends[:-1], counts))
