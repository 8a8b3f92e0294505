"""Python's values as the plain data that the engine reads."""

import json
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._native import InputError

PathLike = str | os.PathLike[str]
DEEPEST = 32


def path_of(path: object, key: str) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"`{key}` must be a path, not {type(path).__name__}")
    return os.fsdecode(path)


def to_json(value: object) -> str:
    return json.dumps(plain(value, ()))


def plain(value: Any, keys: tuple[str, ...]) -> Any:
    """`keys` lead to the value. A key whose value is None counts as not given."""

    def refuse(cause: str) -> InputError:
        return InputError(f"{'.'.join(keys)}: {cause}" if keys else cause)

    if len(keys) > DEEPEST:
        raise refuse("it is nested too deeply, or holds itself")
    if hasattr(value, "__array__"):
        value = np.asarray(value)
        if value.dtype.kind in "biuf" and np.isfinite(value).all() and keys[-1:] != ("mesh",):
            return (value.astype(float) if value.dtype.kind == "f" else value).tolist()
        value = value.tolist()
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Real):
        if not value < 1e300 or value <= -1e300:
            raise refuse("a number must be finite")
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {
            str(key): plain(own, (*keys, str(key))) for key, own in value.items() if own is not None
        }
    if (mesh := mesh_of(value)) is not None:
        if any(hasattr(table, "__len__") and len(table) == 0 for table in mesh):
            raise refuse("the mesh is empty")
        return plain(dict(zip(("vertices", "faces"), mesh, strict=True)), keys)
    if keys[-1:] == ("mesh",):
        raise refuse(
            "a mesh is a path, a trimesh object, or a pair (vertices, faces) of N x 3 arrays"
        )
    if isinstance(value, list | tuple | range):
        return [plain(own, (*keys, str(index))) for index, own in enumerate(value)]
    raise refuse(f"a {type(value).__name__} cannot be used here")


def mesh_of(value: Any) -> Sequence[Any] | None:
    """The vertices and faces of a trimesh object, or of a pair of tables."""
    if hasattr(value, "to_mesh"):
        value = value.to_mesh()
    if hasattr(value, "vertices") and hasattr(value, "faces"):
        return value.vertices, value.faces
    is_pair = isinstance(value, tuple | list) and len(value) == 2
    return value if is_pair and is_points(value[0]) else None


def is_points(table: Any) -> bool:
    """Whether it is rows of three numbers, and too many of them for a rotation's matrix."""
    try:
        shape = np.shape(table)
    except (ValueError, TypeError):
        return False
    return len(shape) == 2 and shape[1] == 3 and shape[0] > 3
