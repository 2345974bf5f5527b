"""Experimental designs analysed in exact arithmetic.

The public interface is the names in `__all__`, with `exactcanon.testing`. Subpackages are internal.
`__init__.pyi` lists the names. Each is imported on first use, so that the command line starts
quickly.
"""

import functools
import importlib

import lazy_loader

from exactcanon.reportable import present_with

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

present_with(functools.partial(importlib.import_module, "exactcanon.reports.api"))
