"""What is to be packed."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._data import PathLike, path_of, plain, to_json


class InputWarning(UserWarning):
    """Something was mended or left out, or looks doubtful."""


def warn(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, InputWarning, stacklevel=3)


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{as_toml(key)}={as_toml(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


class Scene:
    """An enclosure, parts, rules and objectives: checked, with their meshes read.

    `description` has the keys of a scene file. A mesh is a path relative to `folder`, a pair of
    arrays `(vertices, faces)`, or a trimesh object. Bad input raises `InputError`.
    """

    def __init__(self, description: Mapping[str, Any], folder: PathLike = ".") -> None:
        if not isinstance(description, Mapping):
            raise _native.InputError(
                "a scene is made of a dict of a scene file's keys; `Scene.load` reads a file"
            )
        self._native = _native.Scene(
            to_json(description), os.path.abspath(path_of(folder, "folder"))
        )
        warn(self.warnings)

    @classmethod
    def load(cls, path: PathLike, overrides: Mapping[str, Any] | None = None) -> "Scene":
        """Reads a scene file. `overrides` replace values as `--set` does: `{"clearance": 2}`."""
        if not isinstance(overrides, Mapping | None):
            raise _native.InputError("`overrides` must be a dict, such as {'clearance': 2}")
        settings = [f"{key}={as_toml(own)}" for key, own in plain(overrides or {}, ()).items()]
        scene = cls._of(_native.Scene.load(path_of(path, "path"), settings))
        warn(scene.warnings)
        return scene

    @classmethod
    def _of(cls, native: _native.Scene) -> "Scene":
        scene = cls.__new__(cls)
        scene._native = native
        return scene

    @property
    def warnings(self) -> list[str]:
        """What was mended in its files, or looks doubtful."""
        return self._native.warnings()


def native_of(scene: object) -> _native.Scene:
    if not isinstance(scene, Scene):
        raise _native.InputError(
            f"`scene` must be a Scene, not {type(scene).__name__}; `Scene(dict)` or `Scene.load(path)` makes one"
        )
    return scene._native
