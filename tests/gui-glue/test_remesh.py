"""Local remeshing. The oracle is the same model meshed afresh."""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import meshio
import numpy as np
import pytest
from models import ROCK, ROLLERS, ROOT, box, field, places, sheet, tets_of, write_case, write_tsurf

BLOCK = box((0, 0, 0), (8, 8, 8))
CRACK = sheet((2, 2, 4), (4, 6, 4))
STRIP = sheet((4, 2, 4), (5, 6, 4))
HORIZON = sheet((0, 0, 3), (8, 8, 3))


def turned(triangles):
    return [triangle[::-1] for triangle in triangles]


# The surfaces that the solid has, and those to insert. Names that start with F are cracks.
GROWTHS = {
    "new fault": ({}, {"fault": CRACK}),
    "new crack": ({}, {"F1": CRACK}),
    "strip": ({"F1": CRACK}, {"F1": STRIP}),
    "strip turned over": ({"F1": CRACK}, {"F1": turned(STRIP[:3]) + STRIP[3:]}),
    "whole crack again": ({"F1": CRACK}, {"F1": CRACK + STRIP}),
    "kink": ({"F1": CRACK}, {"F1": sheet((4, 2, 4), (4, 6, 6))}),
    "strip of another name": ({"F1": CRACK}, {"F2": STRIP + sheet((5, 2, 4), (6, 6, 4))}),
    "longer fault": ({"fault": CRACK}, {"fault": STRIP}),
    "mouth": ({"F1": CRACK}, {"F1": sheet((4, 2, 4), (8, 6, 4))}),
    "clean through": ({}, {"F1": HORIZON}),
    "splay": ({"F1": HORIZON}, {"F2": sheet((4, 2, 3), (4, 6, 6))}),
    "crossing": ({"F1": sheet((1, 2, 4), (7, 6, 4))}, {"F2": sheet((4, 2, 2), (4, 6, 6))}),
    "through a horizon": ({"top": HORIZON}, {"F1": sheet((4, 2, 1), (4, 6, 5))}),
    "beside a crack": ({"F1": HORIZON}, {"fault": sheet((2, 2, 5), (6, 6, 5))}),
    "from a void": ({"hole": box((1, 1, 1), (4, 4, 4))}, {"F1": sheet((4, 1, 2), (7, 4, 2))}),
    "closed body": ({}, {"lens": box((3, 3, 3), (6, 6, 6))}),
    "two at once": ({"F1": CRACK}, {"F1": STRIP, "F2": sheet((1, 1, 6), (5, 5, 6))}),
}


def mesh_model(lithomesh, surfaces, *words):
    write_tsurf("model.ts", {"block": BLOCK, **surfaces})
    choices = [f"--crack={name}" for name in surfaces if name[0] == "F"] + ["--void=hole"] * ("hole" in surfaces)
    lithomesh("mesh", "model.ts", *choices, *words)


def copies(path):
    """How many nodes each place has, if it has several."""
    return {place: n for place, n in Counter(map(tuple, meshio.read(path).points)).items() if n > 1}


def outline(lithomesh, path):
    """What does not depend on the inner nodes."""
    answer = lithomesh.check(path)
    (solid,) = answer["solids"]
    assert answer["valid"]
    surfaces, cracks = (sorted(json.dumps(item) for item in solid[key]) for key in ("surfaces", "cracks"))
    return surfaces, cracks, round(solid["volume"], 6), solid["boundary_faces"]


def tet_places(path):
    mesh = meshio.read(path)
    return [corners.tobytes() for corners in mesh.points[tets_of(mesh)]]


@pytest.mark.parametrize("engine", ["delaunay", "front"])
@pytest.mark.parametrize("name", GROWTHS)
def test_inserting_is_like_meshing_afresh(lithomesh, name, engine):
    old, new = GROWTHS[name]
    mesh_model(lithomesh, old, "-o", "old.so", "-o", "old.vtu")
    write_tsurf("new.ts", new)
    cracks = [f"--crack={key}" for key in new if key[0] == "F" and key not in old]
    outputs = ["-o", "grown.so", "-o", "grown.vtu", "--report", "r.json"]
    assert not lithomesh("remesh", "old.so", "--insert=new.ts", *cracks, "--engine", engine, *outputs).stderr
    whole = {key: list(dict.fromkeys(old.get(key, []) + new.get(key, []))) for key in {**old, **new}}
    mesh_model(lithomesh, whole, "-o", "fresh.so", "-o", "fresh.vtu")

    assert outline(lithomesh, "grown.so") == outline(lithomesh, "fresh.so")
    assert copies("grown.vtu") == copies("fresh.vtu")
    report = json.loads(Path("r.json").read_text())
    before, after = tet_places("old.vtu"), tet_places("grown.vtu")
    assert len(set(before) - set(after)) <= report["figures"]["removed_tets"] < len(before)
    assert report["quality"]["alpha_min"] > 0.1
    assert len(np.unique(tets_of(meshio.read("grown.vtu")))) == report["nodes"]


def test_far_tets_stay_in_their_order_and_any_thread_count_agrees(lithomesh):
    mesh_model(lithomesh, {"F1": CRACK, "top": HORIZON}, "--size=0.6", "-o", "old.so", "-o", "old.vtu")
    write_tsurf("new.ts", {"strip": STRIP})
    for threads in (1, 3):
        lithomesh("remesh", "old.so", "--insert=new.ts", "--crack=F1", "--threads", threads, "-o", f"{threads}.vtu")
    assert Path("1.vtu").read_bytes() == Path("3.vtu").read_bytes()
    assert len(copies("1.vtu")) == 6
    old = meshio.read("old.vtu")
    centres = old.points[tets_of(old)].mean(axis=1)
    distances = np.linalg.norm(centres - np.clip(centres, (4, 2, 4), (5, 6, 4)), axis=1)
    far = [tet for tet, distance in zip(tet_places("old.vtu"), distances) if distance > 2.5]
    kept = set(far)
    assert len(far) > len(centres) / 2 and [tet for tet in tet_places("1.vtu") if tet in kept] == far


def test_a_fault_given_again_as_a_crack_opens(lithomesh):
    mesh_model(lithomesh, {"fault": CRACK}, "-o", "old.so")
    write_tsurf("new.ts", {"fault": CRACK})
    lithomesh("remesh", "old.so", "--insert=new.ts", "--crack=fault", "-o", "a.so", "-o", "a.vtu")
    names = {surface["name"] for surface in lithomesh.check("a.so")["solids"][0]["surfaces"]}
    assert names == {"block", "fault_minus", "fault_plus"} and len(copies("a.vtu")) == 3


def test_a_line_stays(lithomesh):
    vertices = "".join(f"VRTX {z} 4 4 {z}\n" for z in range(1, 8))
    Path("well.pl").write_text(f"GOCAD PLine 1\nHEADER {{\nname:well\n}}\nILINE\n{vertices}END\n")
    mesh_model(lithomesh, {"F1": CRACK}, "well.pl", "-o", "old.so")
    write_tsurf("new.ts", {"F1": STRIP})
    lithomesh("remesh", "old.so", "--insert=new.ts", "-o", "a.so", "-o", "a.vtu")
    assert lithomesh.check("a.so")["solids"][0]["lines"] == lithomesh.check("old.so")["solids"][0]["lines"]
    corners = meshio.read("a.vtu").points[tets_of(meshio.read("a.vtu"))]
    for z in range(1, 7):
        assert np.logical_and(*((corners == (4, 4, end)).all(axis=2).any(axis=1) for end in (z, z + 1))).any()


@pytest.mark.parametrize("strip", [sheet((4, 2, 4), (8, 6, 4)), turned(sheet((4, 2, 4), (8, 6, 4)))])
def test_conditions_carry_over_as_if_the_case_were_applied_again(lithomesh, strip):
    mesh_model(lithomesh, {"F1": CRACK, "top": HORIZON}, "-o", "old.so")
    upper = lithomesh.check("old.so")["solids"][0]["by_region"][1]["name"]
    loads = ['<pressure on="F1_plus" value="1 kPa"/><pressure on="zmax" value="3 kPa"/><force at="8 4 4" y="500"/>']
    stiff = f'<material region="{upper}" young="1 GPa" poisson="0.2" density="1000"/>'
    write_case("case.xml", ROCK, stiff, ROLLERS, "<gravity/>", *loads)
    lithomesh("export", "old.so", "--case=case.xml", "-o", "loaded.so")
    write_tsurf("new.ts", {"F1": strip})
    lithomesh("remesh", "loaded.so", "--insert=new.ts", "-o", "grown.so", "-o", "grown.vtu")
    lithomesh("export", "grown.so", "--order=2", "-o", "carried.nf")
    lithomesh("export", "grown.so", "--order=2", "--case=case.xml", "-o", "applied.nf", "-o", "applied.vtu")

    carried, applied = meshio.read("grown.vtu"), meshio.read("applied.vtu")
    for name in ("material", "face_supports", "face_pressure"):
        assert np.array_equal(carried.cell_data[name][0], applied.cell_data[name][0])
    for name in ("supp_x", "supp_y", "supp_z"):
        assert np.array_equal(field(carried, name), field(applied, name))
    assert field(carried, "load_y")[field(carried, "load_y") != 0].tolist() == [250, 250]
    carried, applied = (deck["load"] for deck in lithomesh.check("carried.nf", "applied.nf")["decks"])
    weight = 9.81 * 64 * np.array([3 * 2500 + 5 * 1000, 5 * 2500 + 3 * 1000])
    assert carried == pytest.approx(applied, abs=1e-3)
    assert np.isclose(carried[2], 24 * 1000 - 64 * 3000 - weight).any()


def test_a_linear_field_is_interpolated_exactly(lithomesh):
    mesh_model(lithomesh, {}, "-o", "old.vtu")
    old = meshio.read("old.vtu")
    vertices = [f"PVRTX {k} {x!r} {y!r} {z!r} {x + 2 * y - z!r}" for k, (x, y, z) in enumerate(old.points.tolist(), 1)]
    tets = ["TETRA %d %d %d %d" % tuple(tet) for tet in tets_of(old) + 1]
    lines = ["GOCAD TSolid 1", "HEADER {", "name:a", "}", "PROPERTIES heat", "TVOLUME", *vertices, *tets, "END\n"]
    Path("foreign.so").write_text("\n".join(lines))
    write_tsurf("new.ts", {"F1": [tuple((x + 0.3, y + 0.1 * x, z + 0.4 * y - 1.5) for x, y, z in t) for t in CRACK]})
    lithomesh("remesh", "foreign.so", "--insert=new.ts", "--crack=F1", "-o", "a.vtu")
    mesh = meshio.read("a.vtu")
    assert len(copies("a.vtu")) == 3 and field(mesh, "heat") == pytest.approx(mesh.points @ (1, 2, -1), abs=1e-9)


def shifted(triangles, dx=0.0, dy=0.0, dz=0.0):
    return [tuple((x + dx, y + dy, z + dz) for x, y, z in triangle) for triangle in triangles]


@pytest.mark.parametrize(
    "strip, text, place",
    [
        (shifted(STRIP, dy=0.5), 'meets "F1" off its edges', (4, 4, 4)),
        (shifted(STRIP, dx=1e-9), 'misses one of "F1"', (4, 4, 4)),
        (shifted(sheet((6, 3, 4), (9, 5, 4)), dx=0.5, dz=0.5), 'meets "block" off its edges', (8, 4, 4.5)),
        (sheet((8, 3, 4), (10, 5, 4)), "outside the solid", (9, 4, 4)),
        (sheet((20, 3, 4), (22, 5, 4)), "outside the solid", (21, 4, 4)),
        (STRIP + shifted(sheet((4, 3, 3), (5, 3, 5)), 0.2, 0.5, 0.3), "crosses itself", (4.5, 3.5, 4)),
    ],
)
def test_a_misfit_is_refused_with_its_place_in_the_files_coordinates(lithomesh, strip, text, place):
    write_tsurf("model.ts", {"block": BLOCK, "F1": CRACK}, positive="Depth")
    lithomesh("mesh", "model.ts", "--crack=F1", "-o", "old.so")
    write_tsurf("new.ts", {"strip": strip}, positive="Depth")
    message = lithomesh("remesh", "old.so", "--insert=new.ts", "-o", "a.so", status=1).stderr
    assert "new.ts" in message and text in message and np.abs(places(message) - place).max() <= 2
    assert not Path("a.so").exists()


def test_names_and_units_must_fit(lithomesh):
    mesh_model(lithomesh, {"F1": CRACK}, "-o", "old.so")
    write_tsurf("new.ts", {"strip": STRIP})
    remesh = ["remesh", "old.so", "--insert=new.ts", "-o", "a.so"]
    assert 'did you mean "strip"' in lithomesh(*remesh, "--crack=stripe", status=1).stderr
    assert '--crack "F1"' in lithomesh(*remesh).stderr
    write_tsurf("new.ts", {"F1": CRACK})
    assert "no triangle that the solid lacks" in lithomesh(*remesh).stderr
    assert Path("a.so").read_bytes() == Path("old.so").read_bytes()
    write_tsurf("new.ts", {"F1": STRIP}, unit="ft")
    assert "same units" in lithomesh(*remesh, status=1).stderr


def test_the_penny_crack_grows_in_ten_steps(release):
    subprocess.run([sys.executable, ROOT / "samples/make_sample.py", "penny-crack", "."], check=True)
    assert not release("script", "grow.txt").stderr
    (solid,) = release.check("grown.so")["solids"]
    assert solid["quality"]["alpha_min"] > 0.1 and solid["quality"]["alpha_mean"] > 0.8
    assert len(copies("grown.vtu")) == 1 + 3 * 17 * 18

    # Sneddon's opening at the centre. Tets of four nodes are somewhat too stiff.
    mesh = meshio.read("grown.vtu")
    below, above = field(mesh, "displacement")[(mesh.points == 0).all(axis=1)]
    assert 0.85 < np.linalg.norm(above - below) / (8 * (1 - 0.25**2) * 5e6 * 2.25 / (np.pi * 20e9)) < 1
