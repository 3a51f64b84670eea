"""Reads and plots what anisoprop writes."""
from .errors import InputError

__all__ = ["InputError"]
