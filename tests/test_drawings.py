"""Checks the drawings that packbay reads and writes against ezdxf."""

import json
import math
import subprocess
from collections import Counter
from itertools import pairwise
from pathlib import Path

import ezdxf
import pytest
from ezdxf import path as paths
from ezdxf.math import Matrix44

PACKBAY = Path(__file__).resolve().parent.parent / "target/debug/packbay"
SCENE = """
units = "cm"
clearance = 0.2
[enclosure]
box = [30, 22]
[[part]]
name = "größe <&>"
mesh = "plate.dxf"
count = 4
flip = true
[[part]]
name = "sheet"
circle = 3
"""


def packbay(folder, *arguments):
    return subprocess.run(
        [PACKBAY, *arguments], cwd=folder, check=True, capture_output=True, text=True
    ).stdout


def plate():
    drawing = ezdxf.new("R2010", setup=["linetypes"], units=4)
    drawing.layers.add("Schnitt ä", color=1)
    drawing.layers.add("Knick", color=94, linetype="DASHED")
    space, cut = drawing.modelspace(), {"layer": "Schnitt ä"}
    space.add_lwpolyline([(80, 0, 0.6), (80, 50, 0), (0, 50, 0)], format="xyb", dxfattribs=cut)
    space.add_open_spline([(0, 50), (-20, 40), (10, 25), (-15, 10), (0, 0)], dxfattribs=cut)
    space.add_line((80, 0), (0, 0), dxfattribs=cut)
    space.add_circle((20, 15), 5, dxfattribs=cut)
    space.add_ellipse((60, 25), (8, 6), 0.5, 0.3, 4, dxfattribs=cut)
    oval = space[-1]
    space.add_line(oval.start_point, oval.end_point, dxfattribs=cut)
    space.add_line((40, 0), (40, 50), dxfattribs={"layer": "Knick", "true_color": 0x123456})
    return drawing


def points(entities):
    return [
        point
        for entity in entities
        for point in paths.make_path(entity).flattening(2e-4, segments=64)
    ]


def strays(own, others):
    edges = list(pairwise(others))

    def distance(point, start, end):
        way = end - start
        share = (point - start).dot(way) / (way.magnitude_square or 1)
        return point.distance(start + way * min(max(share, 0), 1))

    return max(
        min(distance(point, *edge) for edge in edges) for point in own[:: len(own) // 40 + 1]
    )


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_cutter_gets_the_curves_layers_and_marks_that_were_drawn(tmp_path, form):
    source = plate()
    source.saveas(tmp_path / "plate.dxf", fmt=form)
    (tmp_path / "scene.toml").write_text(SCENE, encoding="utf-8")
    packbay(tmp_path, "pack", "scene.toml", "--moves", "3000")

    drawing = ezdxf.readfile(tmp_path / "out/assembly.dxf")
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    assert drawing.units == ezdxf.units.CM
    space = drawing.modelspace()
    kinds = Counter((ezdxf.decode_dxf_unicode(own.dxf.layer), own.dxftype()) for own in space)
    assert [kinds["Schnitt ä", kind] for kind in ["CIRCLE", "ELLIPSE", "SPLINE"]] == [4, 4, 4]
    assert kinds["SHEET", "CIRCLE"] == kinds["packbay-sheet", "LWPOLYLINE"] == 1
    bulges = [abs(corner[4]) for line in space.query("LWPOLYLINE") for corner in line if corner[4]]
    assert bulges == pytest.approx([0.6] * 4)
    marks = space.query("*[layer=='Knick']")
    assert [(own.dxf.linetype, own.dxf.color, own.rgb) for own in marks] == [
        ("DASHED", 94, (0x12, 0x34, 0x56))
    ] * 4

    layout = json.loads((tmp_path / "out/layout.json").read_text(encoding="utf-8"))
    for placement in layout["placements"][:4]:
        pose = Matrix44.scale(0.1) @ Matrix44(*zip(*placement["transform"], strict=True))
        expected = list(pose.transform_vertices(points(source.modelspace())))
        own = [
            each for each in space if f"#{placement['copy']}" in each.get_xdata("PACKBAY")[1].value
        ]
        assert max(strays(points(own), expected), strays(expected, points(own))) < 1e-3

    area = json.loads(packbay(tmp_path, "inspect", "plate.dxf", "--json"))["area"]
    for name in ["assembly.dxf", "assembly.svg"]:
        read = json.loads(packbay(tmp_path, "inspect", f"out/{name}", "--json"))
        assert read["area"] == pytest.approx(4 * area + math.pi * 15**2, rel=1e-4)
        names = sorted(body["name"].removesuffix(", turned over") for body in read["bodies"])
        assert names == [f"größe <&>#{copy}" for copy in range(4)] + ["sheet"]
