#!/usr/bin/python3
"""Races Lithomesh against TetGen and Gmsh's HXT, all keeping the input triangles, and prints Markdown."""

import argparse
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import meshio
import numpy as np
import shapes

BINS = np.arange(0, 80, 10)
PHASES = ("delaunay", "recover", "fill", "improve", "harvest")


def run(*words):
    """Returns the output, and the peak memory in MB. GNU time starts the child, which would else inherit our peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        done = subprocess.run(["time", "-f", "%M", "-o", peak.name, *map(str, words)], capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{words[0]} failed: {done.stderr[-500:]}")
        return done.stdout, int(peak.read()) / 1000


# ---- The meshers. Each returns its seconds of meshing, its peak memory, its phases and a file with its mesh. ----


def lithomesh(program, model, *options):
    report, mesh = model.with_suffix(".json"), model.with_suffix(".vtu")
    _, memory = run(program, "mesh", model, "-o", mesh, "--report", report, *options)
    phases = json.loads(report.read_text())["seconds"]
    return phases["mesh"], memory, phases, mesh


def tetgen(model):
    log, memory = run("tetgen", "-pYq1.414/18T1e-14F", model)
    whole, writing = (float(re.search(rf"{stage} seconds: +(\S+)", log)[1]) for stage in ("running", "Output"))
    return whole - writing, memory, None, model.with_suffix(".1.ele")


def hxt(model, walls):
    log, memory = run(sys.executable, __file__, "--hxt", model, walls)
    return float(log.split()[-1]), memory, None, model.with_suffix(".msh")


def hxt_process(model, walls):
    import gmsh

    surface = meshio.read(model)
    gmsh.initialize()
    for option, value in {"General.NumThreads": 1, "Mesh.Algorithm3D": 10, "Mesh.Binary": 1}.items():
        gmsh.option.setNumber(option, value)
    parts = [part for part in np.split(surface.cells_dict["triangle"] + 1, [walls]) if len(part)]
    tags = [gmsh.model.addDiscreteEntity(2) for _ in parts]
    gmsh.model.mesh.addNodes(2, tags[0], np.arange(1, len(surface.points) + 1), surface.points.ravel())
    for tag, part in zip(tags, parts):
        gmsh.model.mesh.addElementsByType(tag, 2, [], part.ravel())
    volume = gmsh.model.geo.addVolume([gmsh.model.geo.addSurfaceLoop(tags[:1])])
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.embed(2, tags[1:], 3, volume)
    start = time.perf_counter()
    gmsh.model.mesh.generate(3)
    seconds = time.perf_counter() - start
    gmsh.write(str(model.with_suffix(".msh")))
    print(seconds)


# ---- Measures ----


def measure(path):
    """Each tet's smallest and largest dihedral angle, and its alpha."""
    mesh = meshio.read(path, "gmsh" if path.suffix == ".msh" else None)
    corners = mesh.points[mesh.cells_dict["tetra"]]
    spokes = corners[:, 1:] - corners[:, :1]
    slopes = np.linalg.inv(spokes).transpose(0, 2, 1)  # of the barycentric coordinates; each is 1 / height long
    slopes = np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)
    lengths = np.linalg.norm(slopes, axis=2)
    units = slopes / lengths[:, :, None]
    cosines = [-(units[:, i] * units[:, j]).sum(axis=1) for i, j in itertools.combinations(range(4), 2)]
    angles = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
    centres = np.einsum("tk,tkx->tx", (spokes**2).sum(axis=2) / 2, slopes[:, 1:])
    return angles.min(axis=0), angles.max(axis=0), 3 / lengths.sum(axis=1) / np.linalg.norm(centres, axis=1)


def table(title, head, rows):
    print(f"\n### {title}\n\n| " + " | ".join(head) + " |\n|" + "---|" * len(head))
    print("\n".join("| " + " | ".join(row) + " |" for row in rows), flush=True)


def race(program, model, repeats):
    results, phases, counts = [], [], {}
    for name, points, triangles, walls in shapes.models():
        shapes.write_off(model, points, triangles)
        entrants = {
            "Lithomesh": lambda: lithomesh(program, model, "--threads", 1),
            "TetGen": lambda: tetgen(model),
            "HXT": lambda: hxt(model, walls),
        }
        rates = []
        for who, entrant in entrants.items():
            seconds, memory, stages, mesh = min((entrant() for _ in range(repeats)), key=lambda result: result[0])
            low, high, alpha = measure(mesh)
            rates.append(len(low) / seconds)
            counts[who] = counts.get(who, 0) + np.histogram(low, BINS)[0] / len(low)
            cost = [f"{len(low):,}", f"{seconds:.3f}", f"{rates[0] / rates[-1]:.1f}", f"{memory:.0f}"]
            quality = [f"{low.min():.1f}°", f"{high.max():.1f}°", f"{alpha.mean():.3f}"]
            results.append([name if stages else "", who, *cost, *quality])
            if stages:
                shares = [stages[phase] / seconds for phase in PHASES]
                phases.append([name, *(f"{share:.0%}" for share in (1 - sum(shares), *shares))])
    head = ["Model", "Mesher", "Tets", "Seconds", "Our rate over its", "Peak MB", "Smallest angle", "Largest", "Mean α"]
    table("One thread", head, results)
    table("Our time by phase", ["Model", "checks", *PHASES], phases)
    bars = [[f"{'█' * round(30 * x / len(phases))} {x / len(phases):.2%}" for x in row] for row in counts.values()]
    table("Tets by smallest angle", ["Angle", *counts], zip((f"{low}° to {low + 10}°" for low in BINS), *bars))


def scale(program, model, repeats, huge):
    """Balls of about 1, 5 and 100 million tets, on one thread and on two."""
    rows = []
    for count, threads in [(22500, 1), (22500, 2), (66000, 1), (66000, 2)] + [(490000, 2)] * huge:
        shapes.write_off(model, *shapes.ball(count))
        runs = [lithomesh(program, model, "--threads", threads) for _ in range(repeats if count < 10**5 else 1)]
        seconds, memory = min(runs, key=lambda result: result[0])[:2]
        tets = json.loads(model.with_suffix(".json").read_text())["tets"]
        rows.append([f"{tets:,}", str(threads), f"{seconds:.2f}", f"{1e6 * seconds / tets:.2f}", f"{memory:,.0f}"])
    table("Size and threads", ["Tets", "Threads", "Seconds", "µs a tet", "Peak MB"], rows)


def files(program, model, repeats):
    """Whole commands that read one file and write another, against meshing what is in them."""

    def seconds(*words):
        starts = [time.perf_counter()] + [run(program, *words) and time.perf_counter() for _ in range(repeats)]
        return np.diff(starts).min()

    shapes.write_off(model, *shapes.ball(22500))
    meshing = min(lithomesh(program, model, "--threads", 1)[0] for _ in range(repeats))
    solid, case, deck = (model.with_suffix(suffix) for suffix in (".so", ".xml", ".nf"))
    case.write_text('<case version="1"><material region="*" young="1e9" poisson="0.3" density="2000"/></case>')
    run(program, "mesh", model, "-o", solid)
    jobs = {
        "Read a TSolid, write a TSolid": ("convert", solid, "-o", model.with_suffix(".copy.so")),
        "Read a TSolid, write a VTU": ("convert", solid, "-o", model.with_suffix(".vtu")),
        "Read a TSolid, write a Neutral File": ("export", solid, "--case", case, "-o", deck),
        "Read a Neutral File, write a TSolid": ("convert", deck, "-o", model.with_suffix(".copy.so")),
    }
    rows = [[name, f"{seconds(*words) / meshing:.2f}"] for name, words in jobs.items()]
    table("Files of a million tets", ["Whole command", "Time over that of meshing on one thread"], rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--hxt"]:
        sys.exit(hxt_process(Path(sys.argv[2]), int(sys.argv[3])))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts")
    parser.add_argument("--huge", action="store_true", help="also mesh 100 million tets, which takes 8 GB")
    given = parser.parse_args()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{processor[1] if processor else 'Unknown processor'}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.off")
        race(given.program, path, given.repeats)
        scale(given.program, path, given.repeats, given.huge)
        files(given.program, path, given.repeats)
