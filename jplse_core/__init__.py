"""Every jump-penalised least squares fit of a signal, exactly."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"
__all__ = [
    "Fit",
    "ScaleSpace",
    "SegmentCountError",
    "Segmentation",
    "Signal",
    "UserError",
    "example",
    "fit",
    "read",
    "scale_space",
    "segment",
]

if TYPE_CHECKING:
    from jplse_core.errors import UserError
    from jplse_core.examples.by_name import example
    from jplse_core.fits import Fit, fit
    from jplse_core.readers import read
    from jplse_core.segmentation import Segmentation, segment
    from jplse_core.signal import Signal
    from jplse_core.solver.run import scale_space
    from jplse_core.space import ScaleSpace, SegmentCountError
else:
    _HOMES = {
        "Fit": "fits",
        "ScaleSpace": "space",
        "SegmentCountError": "space",
        "Segmentation": "segmentation",
        "Signal": "signal",
        "UserError": "errors",
        "example": "examples.by_name",
        "fit": "fits",
        "read": "readers",
        "scale_space": "solver.run",
        "segment": "segmentation",
    }

    def __getattr__(name: str) -> Any:
        """Each name loads on first use, so that reading a file need not wait for numba."""
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        if name.isidentifier() and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
