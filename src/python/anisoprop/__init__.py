"""Reads and plots what anisoprop writes."""
from .errors import InputError
from .fit import Fit
from .result import Result
from .sweep import Sweep

__all__ = ["Fit", "InputError", "Result", "Sweep"]
