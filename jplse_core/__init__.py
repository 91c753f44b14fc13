"""Every jump-penalised least squares fit of a signal, exactly."""

from .fits import Fit, fit
from .readers import read
from .signal import Signal
from .solver import scale_space
from .space import ScaleSpace, SegmentCountError

__version__ = "1.0.0"
__all__ = ["Fit", "ScaleSpace", "SegmentCountError", "Signal", "fit", "read", "scale_space"]
