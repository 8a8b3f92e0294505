"""Packs CAD parts into an enclosure: tight layouts that are exactly free of overlap.

Describe a `Scene` with the keys of a scene file, and `pack` it. The `Result` has the exact verdict,
and can be exported, saved, checked again and used as a start.
"""

from ._native import VERSION, InputError
from ._result import Layout, Placement, Result, Route, check
from ._scene import InputWarning, Scene
from ._search import Progress, pack

__version__ = VERSION
__all__ = [
    "InputError",
    "InputWarning",
    "Layout",
    "Placement",
    "Progress",
    "Result",
    "Route",
    "Scene",
    "check",
    "pack",
]
