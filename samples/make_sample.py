#!/usr/bin/env python3
"""Writes the surfaces of a sample into a folder, and copies the sample's case and script there.

Usage: make_sample.py penny-crack|inclined-void FOLDER
"""

import itertools
import math
import shutil
import sys
from pathlib import Path

Point = tuple[float, float, float]
Triangle = tuple[Point, Point, Point]

# Both samples lie in a cube from -10 to 10 m, about an axis that leans from z towards x.
HALF_SIDE, CUBE_CELLS = 10.0, 24
LEAN = math.radians(30)

CRACK_SPACING, CRACK_RINGS, GROWTH_STEPS = 0.125, 8, 10
VOID_SPACING, VOID_RINGS, VOID_LAYERS = 0.4, 5, 30


def cube() -> list[Triangle]:
    ticks = [HALF_SIDE * (2 * i / CUBE_CELLS - 1) for i in range(CUBE_CELLS + 1)]
    spans = list(zip(ticks, ticks[1:]))
    triangles = []
    for axis, side, (u0, u1), (v0, v1) in itertools.product(range(3), (-HALF_SIDE, HALF_SIDE), spans, spans):
        square = [(side, u0, v0), (side, u1, v0), (side, u1, v1), (side, u0, v1)]
        a, b, c, d = ((p[axis], p[axis - 2], p[axis - 1]) for p in square)
        triangles += [(a, b, c), (a, c, d)]
    return triangles


def ring(number: int, spacing: float, height: float = 0, twist: float = 0) -> list[Point]:
    """Ring n of a disc across the leaning axis has 6 n points. `twist` turns them by that share of their spacing."""
    count = max(6 * number, 1)
    points = []
    for i in range(count):
        angle = 2 * math.pi * (i + twist) / count
        u, v = number * spacing * math.cos(angle), number * spacing * math.sin(angle)
        points.append((u * math.cos(LEAN) + height * math.sin(LEAN), v, height * math.cos(LEAN) - u * math.sin(LEAN)))
    return points


def band(inner: list[Point], outer: list[Point]) -> list[Triangle]:
    """Joins two rings, always by the shorter of the two diagonals ahead."""
    if len(inner) == 1:
        return [(inner[0], a, b) for a, b in zip(outer, outer[1:] + outer[:1])]
    inner, outer, triangles = inner + inner[:1], outer + outer[:1], []
    while len(inner) + len(outer) > 2:
        if len(inner) == 1 or (len(outer) > 1 and math.dist(inner[0], outer[1]) <= math.dist(inner[1], outer[0])):
            triangles.append((inner[0], outer.pop(0), outer[0]))
        else:
            triangles.append((inner.pop(0), outer[0], inner[0]))
    return triangles


def annulus(first: int, last: int, spacing: float, height: float = 0) -> list[Triangle]:
    return [t for n in range(first, last) for t in band(ring(n, spacing, height), ring(n + 1, spacing, height))]


def cylinder() -> list[Triangle]:
    heights = [(layer - VOID_LAYERS / 2) * VOID_SPACING * 0.9 for layer in range(VOID_LAYERS + 1)]
    rings = [ring(VOID_RINGS, VOID_SPACING, height, layer % 2 / 2) for layer, height in enumerate(heights)]
    wall = [triangle for lower, upper in zip(rings, rings[1:]) for triangle in band(lower, upper)]
    return wall + annulus(0, VOID_RINGS, VOID_SPACING, heights[0]) + annulus(0, VOID_RINGS, VOID_SPACING, heights[-1])


def write(path: Path, **surfaces: list[Triangle]) -> None:
    with path.open("w", encoding="utf-8") as out:
        for name, triangles in surfaces.items():
            ids = {point: number for number, point in enumerate(dict.fromkeys(itertools.chain(*triangles)), 1)}
            out.write(f"GOCAD TSurf 1\nHEADER {{\nname:{name}\n}}\nTFACE\n")
            out.writelines(f"VRTX {number} {x!r} {y!r} {z!r}\n" for (x, y, z), number in ids.items())
            out.writelines(f"TRGL {ids[a]} {ids[b]} {ids[c]}\n" for a, b, c in triangles)
            out.write("END\n")


def penny_crack(folder: Path) -> None:
    write(folder / "model.ts", block=cube(), penny=annulus(0, CRACK_RINGS, CRACK_SPACING))
    for step in range(1, GROWTH_STEPS + 1):
        write(folder / f"strip{step}.ts", penny=annulus(CRACK_RINGS + step - 1, CRACK_RINGS + step, CRACK_SPACING))


def inclined_void(folder: Path) -> None:
    write(folder / "model.ts", block=cube(), cylinder=cylinder())


if __name__ == "__main__":
    samples = {"penny-crack": penny_crack, "inclined-void": inclined_void}
    if len(sys.argv) != 3 or sys.argv[1] not in samples:
        sys.exit(__doc__)
    shutil.copytree(Path(__file__).parent / sys.argv[1], sys.argv[2], dirs_exist_ok=True)
    samples[sys.argv[1]](Path(sys.argv[2]))
