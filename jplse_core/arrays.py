"""Names for the kinds of array that pass between the layers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
Indices = NDArray[np.intp]
Ints = NDArray[np.int32]  # what the solver stores, to halve its memory
Integers = NDArray[np.int64]  # row numbers in a file
