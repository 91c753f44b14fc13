"""Every jump-penalised least squares fit of a signal, exactly."""

from jplse_core.fits import Fit, fit
from jplse_core.readers import read
from jplse_core.signal import Signal
from jplse_core.solver.run import scale_space
from jplse_core.space import ScaleSpace, SegmentCountError

__version__ = "1.0.0"
__all__ = ["Fit", "ScaleSpace", "SegmentCountError", "Signal", "fit", "read", "scale_space"]
