"""Reads and plots what anisoprop writes."""
from .basis import Basis, OutOfRange
from .errors import InputError
from .fit import Fit
from .result import Result
from .sweep import Sweep

__all__ = ["Basis", "Fit", "InputError", "OutOfRange", "Result", "Sweep"]
