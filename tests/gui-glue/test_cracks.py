"""Cracks, from surfaces to an opening under load."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from models import ROCK, ROLLERS, box, field, sheet, tets_of, write_case, write_tsurf

BLOCK = box((0, 0, 0), (6, 6, 6))
EMBEDDED = sheet((1, 1, 3), (5, 5, 3))

# Each with how many places get two, three and four nodes.
CRACKS = {
    "embedded": ({"F1": EMBEDDED}, [9, 0, 0]),
    "two sheets": ({"F1": EMBEDDED + [triangle[::-1] for triangle in EMBEDDED]}, [9, 0, 0]),
    "open mouth": ({"F1": sheet((3, 1, 2), (3, 5, 6))}, [12, 0, 0]),
    "crossing": ({"F1": EMBEDDED, "F2": sheet((3, 1, 1), (3, 5, 5))}, [12, 0, 3]),
    "splay": ({"F1": sheet((0, 0, 3), (6, 6, 3)), "F2": sheet((3, 1, 3), (3, 5, 5))}, [49, 3, 0]),
}


@pytest.mark.parametrize("name", CRACKS)
def test_sides_get_their_own_nodes_and_keep_them_through_a_file(lithomesh, name):
    cracks, expected = CRACKS[name]
    write_tsurf("model.ts", {"block": BLOCK, **cracks})
    report = lithomesh.report("model.ts", *(f"--crack={crack}" for crack in cracks), "-o", "a.so", "-o", "a.lso")
    for path in ("a.so", "a.lso"):
        (solid,) = lithomesh.check(path)["solids"]
        assert solid["cracks"] == report["cracks"] and [crack["name"] for crack in solid["cracks"]] == list(cracks)
        assert {"F1_minus", "F1_plus"} <= {surface["name"] for surface in solid["surfaces"]}
        lithomesh("convert", path, "-o", "a.vtu", "-o", "again.so")
        assert Path("again.so").read_bytes() == Path("a.so").read_bytes()

    mesh = meshio.read("a.vtu")
    copies = np.unique(mesh.points, axis=0, return_counts=True)[1]
    assert np.bincount(copies, minlength=5)[2:].tolist() == expected
    for triangles in cracks.values():
        vertices = {point for triangle in triangles for point in triangle}
        on_crack = np.array([tuple(point) in vertices for point in mesh.points])
        assert not on_crack[tets_of(mesh)].all(axis=1).any()


def test_a_fault_that_is_no_crack_shares_its_nodes(lithomesh):
    write_tsurf("model.ts", {"block": BLOCK, "F1": EMBEDDED})
    assert not lithomesh.report("model.ts", "-o", "a.vtu")["cracks"]
    points = meshio.read("a.vtu").points
    assert len(np.unique(points, axis=0)) == len(points)


def test_a_crack_opens_under_tension(lithomesh):
    write_tsurf("model.ts", {"block": BLOCK, "F1": EMBEDDED})
    pull = '<pressure on="zmax" value="-1 MPa"/>'
    write_case("case.xml", '<model file="model.ts"/><mesh crack="F1" order="2"/>', ROCK, ROLLERS, pull)
    lithomesh("run", "case.xml", "-o", "out")
    mesh = meshio.read("out/results.vtu")
    tets = tets_of(mesh)
    upper = np.isin(np.arange(len(mesh.points)), tets[mesh.points[tets, 2].mean(axis=1) > 3])
    middle = (mesh.points == 3).all(axis=1)
    (above,), (below,) = (field(mesh, "displacement")[middle & side, 2] for side in (upper, ~upper))
    # Sneddon's opening of a penny crack of the same area. The block is small and the mesh coarse, hence the margin.
    sneddon = 8 * (1 - 0.3**2) * 1e6 * np.sqrt(16 / np.pi) / (np.pi * 100e6)
    assert above - below == pytest.approx(sneddon, rel=0.25)
