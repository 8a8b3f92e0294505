"""Reads every export back with readers that are not ours, and compares it with layout.json.

usage: readback.py PACKBAY
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import jsonschema
import lib3mf
import numpy as np
import tomllib
import trimesh

ROOT = Path(__file__).resolve().parent.parent
MILLIMETRES = 10.0
SCENE = """
units = "cm"
clearance = 0.5
[enclosure]
box = [30, 26, 24]
[[part]]
name = '=cog <"&> [exit] $x/größe'
mesh = "cog.stl"
units = "mm"
count = 2
[[part]]
name = "wedge, turned"
mesh = "wedge.step"
count = 2
[[part]]
name = "bar"
box = [31, 2, 3]
[[route]]
name = "hose"
from = { at = [0, 2, 2], direction = "x" }
to = { at = [30, 6, 9], direction = "-x" }
diameter = 1
"""
# The wedge lies far from its origin, so that its centre shows any error of pose.
MAKE_WEDGE = """
pload MODELING XDE OCAF
wedge w 60 40 20 0 0 1 1
ttranslate w 500 -300 100
incmesh w 0.1
writestl w wedge.stl 1
XNewDoc D
XAddShape D w 0
WriteStep D wedge.step
"""
LIST_COMPONENTS = """
pload MODELING XDE OCAF
ReadStep D out/assembly.step
foreach label [Children D [string trim [XGetFreeShapes D]]] {
  XGetShape placed D $label
  vprops placed 1e-9 x y z
  binary scan [encoding convertto utf-8 [GetName D $label]] H* name
  puts "component $name [dval x] [dval y] [dval z]"
}
"""


def draw(folder: Path, script: str) -> str:
    (folder / "script.tcl").write_text(script)
    command = ["occt-draw", "-b", "-f", "script.tcl"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def assert_same(
    found: dict[str, np.ndarray], expected: dict[str, np.ndarray], slack: float
) -> None:
    assert found.keys() == expected.keys(), (list(found), list(expected))
    for name, value in expected.items():
        assert np.allclose(found[name], value, atol=slack, rtol=0), (name, found[name], value)


def poses_in_3mf(path: Path) -> dict[str, np.ndarray]:
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert model.GetUnit() == lib3mf.ModelUnit.CentiMeter
    assert model.GetMeshObjects().Count() == 5, "copies share a mesh"
    poses, items = {}, model.GetBuildItems()
    while items.MoveNext():
        item, pose = items.GetCurrent(), np.eye(4)
        pose[:3] = np.array([list(row) for row in item.GetObjectTransform().Fields]).T
        poses[item.GetObjectResource().GetName()] = pose
    return poses


def poses_in_glb(path: Path) -> dict[str, np.ndarray]:
    scene = trimesh.load_scene(path)
    assert len(scene.geometry) == 5, "copies share a mesh"
    to_gltf = np.array([[0.01, 0, 0, 0], [0, 0, 0.01, 0], [0, -0.01, 0, 0], [0, 0, 0, 1]])
    return {
        str(node): np.linalg.inv(to_gltf) @ scene.graph[node][0]
        for node in scene.graph.nodes_geometry
    }


def poses_in_csv(path: Path) -> dict[str, np.ndarray]:
    poses = {}
    with path.open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table):
            x, y, z, rx, ry, rz, *quaternion = map(float, list(row.values())[2:12])
            pose = trimesh.transformations.euler_matrix(*np.radians([rx, ry, rz]))
            assert np.allclose(pose, trimesh.transformations.quaternion_matrix(quaternion))
            assert "=" not in (row["part"][0], row["path"][0]), "a spreadsheet would run it"
            pose[:3, 3] = x, y, z
            poses[label(row["part"].removeprefix("'"), int(row["copy"]))] = pose
    return poses


def label(part: str, copy: int) -> str:
    return part if part == "bar" else f"{part}#{copy}"


def check_exports(packbay: str, folder: Path) -> None:
    (folder / "scene.toml").write_text(SCENE, encoding="utf-8")
    (folder / "cog.stl").write_bytes((ROOT / "meshes/cog.stl").read_bytes())
    draw(folder, MAKE_WEDGE)
    flags = ["--moves", "20000", "--export", "csv,parts,step"]
    subprocess.run([packbay, "pack", "scene.toml", *flags], cwd=folder, check=True)
    for name in ["a.3mf", "a.glb"]:
        subprocess.run(
            [packbay, "export", "out", "--to", name, "--enclosure"], cwd=folder, check=True
        )

    placements = json.loads((folder / "out/layout.json").read_text(encoding="utf-8"))["placements"]
    poses = {label(each["part"], each["copy"]): np.array(each["transform"]) for each in placements}
    unmoved = {"enclosure": np.eye(4), "hose": np.eye(4)}
    assert_same(poses_in_3mf(folder / "a.3mf"), poses | unmoved, 1e-4)
    assert_same(poses_in_glb(folder / "a.glb"), poses | unmoved, 1e-9)
    assert_same(poses_in_csv(folder / "out/assembly.csv"), poses, 1e-9)

    own = {
        name: trimesh.load_mesh(folder / f"{name}.stl").center_mass / MILLIMETRES
        for name in ["cog", "wedge"]
    }
    own["bar"] = np.array([15.5, 1, 1.5])
    centres = {
        name: pose[:3] @ [*next(own[kind] for kind in own if kind in name), 1]
        for name, pose in poses.items()
    }
    files = {name: folder / "out/parts" / (re.sub(r'[<>"/]', "_", name) + ".stl") for name in poses}
    meshes = {name: trimesh.load_mesh(path) for name, path in files.items()}
    assert_same({name: mesh.center_mass for name, mesh in meshes.items()}, centres, 1e-3)
    meshes["hose"] = trimesh.load_mesh(folder / "out/parts/hose.stl")
    assert meshes["hose"].is_volume
    together = trimesh.util.concatenate(list(meshes.values()))
    assert isinstance(together, trimesh.Trimesh)
    assert np.allclose(
        trimesh.load_mesh(folder / "out/assembly.stl").center_mass, together.center_mass
    )
    for name, unit in [("a.3mf", 1.0), ("a.glb", 0.01)]:
        assert np.isclose(
            trimesh.load_mesh(folder / name).area, (together.area + 4248) * unit**2
        ), name

    rows = [
        line.split()[1:]
        for line in draw(folder, LIST_COMPONENTS).splitlines()
        if line.startswith("component")
    ]
    solids = {
        bytes.fromhex(name).decode(): np.array(centre, dtype=float) / MILLIMETRES
        for name, *centre in rows
    }
    assert np.allclose(solids.pop("hose"), meshes["hose"].center_mass, atol=0.01)
    assert_same(solids, centres, 1e-4)


def check_solids_in_3mf(packbay: str, folder: Path) -> None:
    """Damaged and touching meshes are written as solids, and a sheet as a surface."""
    cube = trimesh.creation.box([10, 10, 10])
    corners = cube.triangles
    cases = {
        "inside-out": (corners[:, ::-1], 1000),
        "flipped": (np.concatenate([corners[:2, ::-1], corners[2:]]), 1000),
        "two-sided": (np.concatenate([corners, corners[:, ::-1]]), 1000),
        "touching": (np.concatenate([corners, corners + np.array([10, 0, 0])]), 2000),
        "open": (corners[1:], 1000),
        "sheet": (corners[:1], None),
    }
    scene = "[enclosure]\nbox = [90, 90, 90]\n"
    for name, (triangles, _) in cases.items():
        trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles)).export(folder / f"{name}.stl")
        scene += f'[[part]]\nmesh = "{name}.stl"\ncount = 2\n'
    (folder / "solids.toml").write_text(scene)
    flags = ["--moves", "2000", "--out", "solids", "--export", "3mf"]
    subprocess.run([packbay, "pack", "solids.toml", *flags], cwd=folder, check=True)
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(folder / "solids/assembly.3mf"))
    meshes = model.GetMeshObjects()
    while meshes.MoveNext():
        mesh = meshes.GetCurrentMeshObject()
        name = mesh.GetName()
        volume = cases.pop(name)[1]
        if volume is None:
            assert mesh.GetType() == lib3mf.ObjectType.Surface
            continue
        assert mesh.GetType() == lib3mf.ObjectType.Model and mesh.IsManifoldAndOriented(), name
        vertices = np.array([list(vertex.Coordinates) for vertex in mesh.GetVertices()])
        faces = [list(face.Indices) for face in mesh.GetTriangleIndices()]
        assert np.isclose(np.linalg.det(vertices[faces]).sum() / 6, volume), name
    assert not cases


def check_schema() -> None:
    validator = jsonschema.Draft7Validator(json.loads((ROOT / "scene.schema.json").read_text()))
    for text in [SCENE, *(path.read_text() for path in (ROOT / "scenes").glob("*.toml"))]:
        validator.validate(tomllib.loads(text))
    assert not validator.is_valid(tomllib.loads(SCENE.replace("count", "cuont")))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check_exports(str(Path(sys.argv[1]).resolve()), Path(scratch))
        check_solids_in_3mf(str(Path(sys.argv[1]).resolve()), Path(scratch))
    check_schema()
    print("every export reads back as layout.json has it")
