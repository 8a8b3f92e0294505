"""The installed package, as its users meet it."""

import dataclasses
import html
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import packbay
import pytest
import trimesh

ROOT = Path(__file__).resolve().parents[2]
CUBE = trimesh.creation.box([10, 10, 10])
ROOM = {"goal": "height", "enclosure": {"box": [25, 25, 90]}, "rotation": "none"}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cubes(count=4, **keys):
    return packbay.Scene(ROOM | {"part": [{"name": "cube", "mesh": CUBE, "count": count}]} | keys)


def command(*arguments):
    program = Path(sys.executable).with_name("packbay")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_a_scene_of_arrays_is_packed_exported_and_saved_for_the_command():
    part = {"name": "cog", "mesh": (CUBE.vertices, CUBE.faces), "count": 6}
    scene = packbay.Scene({"goal": "height", "enclosure": {"box": [90, 90, 200]}, "part": [part]})
    result = packbay.pack(scene, time=2, seed=1, threads=2)
    assert result.legal and result.placements[0].part == "cog"
    placed = [trimesh.transform_points(CUBE.vertices, own.transform) for own in result.placements]
    assert np.max(placed, axis=(0, 1))[2] == pytest.approx(result.measures["height"], abs=1e-6)
    result.export("assembly.3mf")
    assert trimesh.load_mesh("assembly.3mf").volume == pytest.approx(6000, rel=1e-5)
    result.save("out")
    assert command("check", "out").stdout.startswith("legal: 6 of 6")
    assert packbay.Result.load("out").measures["height"] == pytest.approx(result.measures["height"])


def test_every_form_of_a_mesh_gives_the_same_part():
    CUBE.export("cube.stl")
    pair = (CUBE.vertices.astype(np.float32), CUBE.faces.astype(np.uint16))
    lists = [CUBE.vertices.tolist(), CUBE.faces.tolist()]
    for mesh in ["cube.stl", Path("cube.stl"), CUBE, trimesh.Scene(CUBE), pair, lists]:
        result = packbay.pack(
            cubes(part=[{"name": "a", "mesh": mesh, "count": np.int64(2)}]), moves=1000
        )
        assert result.legal and result.measures["height"] == pytest.approx(10, abs=0.05)


def test_python_and_the_command_find_the_same_layout():
    assert command("example", "cogs-16", ".").returncode == 0
    command("pack", "cogs-16.toml", "--moves=300", "--seed=3", "--threads=1", "--set=clearance=1")
    scene = packbay.Scene.load("cogs-16.toml", {"clearance": 1})
    result = packbay.pack(scene, moves=300, seed=3, threads=1)
    assert result.data["placements"] == packbay.Result.load("out").data["placements"]


def test_an_edited_layout_is_judged_and_mended():
    result = packbay.pack(cubes(), moves=2000)
    first, second, *rest = result.placements
    edited = [first, dataclasses.replace(second, transform=first.transform), *rest]
    verdict = packbay.check(result.scene, edited)
    assert result and not verdict and "overlap" in verdict.violations[0]["message"]
    assert result.check().legal and not result.check(cubes(clearance=6)).legal
    assert packbay.pack(result.scene, start=verdict, stay=True, moves=3000).legal


def test_a_start_of_another_scene_gives_a_warning():
    with pytest.warns(packbay.InputWarning, match="cog of the start"):
        packbay.pack(cubes(), start=[packbay.Placement("cog", 0, np.eye(4))], moves=100)


def test_step_is_exported_from_any_working_folder(monkeypatch):
    packbay.pack(cubes(part=[{"name": "a", "box": [5, 5, 5]}]), moves=100).export("a.step")
    Path("a.toml").write_text("enclosure.box = [9, 9, 9]\n[[part]]\nmesh = 'a.step'")
    result = packbay.pack(packbay.Scene.load("a.toml"), moves=500)
    Path("sub").mkdir()
    monkeypatch.chdir("sub")
    result.export("b.step")
    assert "MANIFOLD_SOLID_BREP" in Path("b.step").read_text()


def test_an_interrupt_gives_the_best_layout_while_other_threads_run():
    is_legal = threading.Event()
    interrupter = threading.Thread(
        target=lambda: is_legal.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True
    )
    interrupter.start()
    result = packbay.pack(
        cubes(9, rotation="free"), time=600, progress=lambda state: state.best and is_legal.set()
    )
    assert result.interrupted and result.legal


def test_the_best_that_is_reported_never_gets_worse():
    states = []
    packbay.pack(cubes(rotation="free"), moves=3000, method="anneal", progress=states.append)
    heights = [state.best for state in states if state.best]
    assert heights and heights == sorted(heights, reverse=True)


def test_an_error_in_the_progress_function_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        packbay.pack(cubes(9, rotation="free"), time=600, progress=lambda _: 1 / 0)


def test_a_notebook_gets_the_3d_view_and_names_stay_text():
    name = '"><script>alert(1)</script>'
    frame = packbay.pack(cubes(part=[{"name": name, "mesh": CUBE}]), moves=100)._repr_html_()
    page = html.unescape(frame.split('"')[1])
    assert frame.count("<") == 2 and "<canvas" in page and name not in page


LOOP = []
LOOP.append(LOOP)


@pytest.mark.parametrize(
    ("keys", "phrase"),
    [
        ({"claerance": 1}, "did you mean `clearance`"),
        ({"clearance": float("nan")}, "clearance: a number must be finite"),
        ({"clearance": 10**400}, "finite"),
        ({"goal": object()}, "goal: a object"),
        ({"goal": "\ud800"}, "escape"),
        ({"part": [{"name": "a", "mesh": trimesh.Trimesh()}]}, "the mesh is empty"),
        ({"part": [{"name": "a", "mesh": CUBE.vertices}]}, "a pair (vertices, faces)"),
        ({"part": LOOP}, "holds itself"),
        ({"part": [{"mesh": "lost.stl"}]}, "lost.stl"),
        ({"part": [{"name": "a", "mesh": (CUBE.vertices, CUBE.faces + 1)}]}, "indices below 8"),
        ({"part": [{"name": "a", "mesh": (CUBE.vertices, CUBE.faces - 1)}]}, "part.0.mesh"),
        ({"part": [{"name": "a", "mesh": (CUBE.vertices * np.nan, CUBE.faces)}]}, "vertices.0.0"),
        ({"part": [{"name": "a", "mesh": (CUBE.vertices * 0, CUBE.faces)}]}, "no area"),
        ({"part": [{"name": "a", "mesh": CUBE, "count": 10**12}]}, "count"),
    ],
)
def test_a_bad_scene_is_an_input_error(keys, phrase):
    with pytest.raises(packbay.InputError, match=re.escape(phrase)):
        cubes(**keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"time": -1},
        {"time": float("inf")},
        {"time": "9"},
        {"time": 1, "moves": 1},
        {"moves": 1.5},
        {"seed": -1},
        {"threads": 10**6},
        {"method": "magic"},
        {"start": 3},
        {"start": "lost"},
        {"stay": True},
        {"start": [packbay.Placement("cube", 0, np.eye(3))]},
    ],
)
def test_a_bad_search_is_an_input_error(keys):
    with pytest.raises(packbay.InputError):
        packbay.pack(cubes(), **keys)


def test_a_bad_file_has_the_commands_message():
    Path("scene.toml").write_text("goal = 'hieght'\n")
    with pytest.raises(packbay.InputError) as raised:
        packbay.Scene.load("scene.toml")
    assert command("pack", "scene.toml").stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run(page):
    assert command("example", "cogs-16", ".").returncode == 0
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL
    )
    names = {}
    exec(re.sub(r"time=\d+", "moves=4000", "".join(blocks)), names)  # noqa: S102
    assert names["result"].legal
