"""Layouts, and the verdict on them."""

import html
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._data import PathLike, path_of, to_json
from ._scene import Scene, native_of, warn

VIEW_HEIGHT = 720


@dataclass(frozen=True, eq=False)
class Placement:
    """Where one copy of a part is. `transform` is 4 x 4, from its own coordinates to the scene's."""

    part: str
    copy: int
    transform: NDArray[np.float64]
    container: int = 0


@dataclass(frozen=True, eq=False)
class Route:
    """A hose or cable, by the corners of its centre line before they are rounded."""

    name: str
    corners: NDArray[np.float64]
    length: float = 0.0
    bends: int = 0


Layout = Union["Result", PathLike, Sequence[Placement | Route]]
"""A result, the folder or `layout.json` of one, or a list of placements and routes."""


def frozen(rows: Any) -> NDArray[np.float64]:
    """A result's verdict holds only for the numbers that it was given."""
    array = np.array(rows, dtype=float)
    array.flags.writeable = False
    return array


class Result:
    """A layout with the exact verdict on it. `pack`, `check` and `Result.load` make one.

    It is true if it is legal.

    Attributes:
        placements, routes: The layout. `check` and `start` take both in one list.
        legal: Whether nothing overlaps and every rule holds, on the original triangles.
        violations: Each has a `kind`, `parts`, an `amount` and a `message`.
        measures: `height`, `density`, `extents`, `least_gap` and more.
        objectives: The value of each, by its name.
        interrupted: Whether Ctrl-C ended the search.
        alternatives: The next best layouts, if any were asked for.
        front: The Pareto front, from the method `evolve`.
        data: All that `layout.json` would hold.
    """

    scene: Scene
    legal: bool
    placements: tuple[Placement, ...]
    routes: tuple[Route, ...]
    violations: list[dict[str, Any]]
    measures: dict[str, Any]
    objectives: dict[str, float]
    interrupted: bool
    alternatives: list["Result"]
    front: list["Result"]
    data: dict[str, Any]

    def __init__(self, native: _native.Outcome) -> None:
        self._native, self.scene = native, Scene._of(native.scene())
        self.data = data = json.loads(native.json())
        self.legal, self.interrupted = data["legal"], data["run"]["interrupted"]
        self.violations, self.measures = data["violations"], data["measures"]
        self.objectives = {own["name"]: own["value"] for own in data["objectives"]}
        self.placements = tuple(
            Placement(own["part"], own["copy"], frozen(own["transform"]), own.get("container", 0))
            for own in data["placements"]
        )
        self.routes = tuple(
            Route(own["name"], frozen(own["corners"]), own["length"], own["bends"])
            for own in data["routes"]
        )
        self.alternatives, self.front = ([*map(Result, own)] for own in native.others())

    @classmethod
    def load(cls, path: PathLike) -> "Result":
        """Opens a saved result, and judges it anew against the scene that it names."""
        return cls(_native.Outcome.open(path_of(path, "path")))

    def check(self, scene: Scene | None = None) -> "Result":
        """Judges it anew: against another scene, or its own."""
        return check(self.scene if scene is None else scene, self)

    def export(self, path: PathLike, *, enclosure: bool = False) -> None:
        """Writes the placed parts as STL, 3MF, GLB, CSV, STEP, SVG or DXF, by the extension."""
        warn(filter(None, [self._native.export(path_of(path, "path"), bool(enclosure))]))

    def save(self, folder: PathLike) -> None:
        """Writes what `packbay pack --out` does, so that every command can open it."""
        warn(self._native.save(path_of(folder, "folder")))

    def __bool__(self) -> bool:
        return self.legal

    def __str__(self) -> str:
        return self._native.summary()

    def __repr__(self) -> str:
        return f"<Result {str(self).splitlines()[0]}>"

    def _repr_html_(self) -> str:
        page = html.escape(self._native.html())
        return f'<iframe srcdoc="{page}" sandbox="allow-scripts" style="width: 100%; height: {VIEW_HEIGHT}px; border: 0"></iframe>'


def layout_data(layout: object, key: str) -> object:
    """A path, or what a layout file would hold."""
    if isinstance(layout, Result):
        return layout.data
    if isinstance(layout, str | os.PathLike):
        return path_of(layout, key)
    if isinstance(layout, Sequence) and all(isinstance(own, Placement | Route) for own in layout):
        placements, routes = (
            [vars(own) for own in layout if isinstance(own, kind)] for kind in (Placement, Route)
        )
        return {"format": 2, "placements": placements, "routes": routes}
    raise _native.InputError(f"`{key}` must be a Result, the path of one, or a list of placements")


def check(scene: Scene, layout: Layout) -> Result:
    """Judges any layout exactly, as `packbay check` does."""
    return Result(native_of(scene).check(to_json(layout_data(layout, "layout"))))
