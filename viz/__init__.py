"""Figures, from timelines and plain tables. Each plot draws on the `ax` that it is given, or on a new one."""

import lazy_loader

# The exports are listed in __init__.pyi. They load on first use, since matplotlib is slow to import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
