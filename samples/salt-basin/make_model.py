#!/usr/bin/env python3
"""Writes a sealed GOCAD Model3d of a salt basin: folded beds, a listric normal fault and a diapir.

The geology is drawn on a lattice of cells, where surfaces are the faces between unlike cells and so seal exactly.
A smooth map then bends the lattice into shape. Usage: make_model.py OUT.ml
"""

import itertools
import math
import sys
from collections import defaultdict
from typing import Iterator, NamedTuple, TextIO

Node = tuple[int, int, int]
Point = tuple[float, float, float]
Triangle = tuple[Node, Node, Node]

CELLS = (32, 20, 16)
CELL_METRES = (200.0, 200.0, 170.0)
ORIGIN = (512000.0, 6123000.0, -2800.0)

# Each bed, with the lattice level of its top in the footwall.
BEDS = (("basement", 2), ("salt", 4), ("carbonate", 7), ("sandstone", 9), ("shale", 13), ("overburden", CELLS[2]))
SALT_TOP = BEDS[1][1]
FAULT_COLUMN, THROW = 22, 1
DIAPIR_AXIS, DIAPIR_CELLS = (10, 10), 3
# The diapir's radius in cells at each level: a flared foot, a stem and a bulb.
DIAPIR_RADII = {4: 3.7, 5: 2.9, 6: 2.55, 7: 2.5, 8: 2.7, 9: 3.0, 10: 3.15, 11: 2.85}
DIAPIR_TOP = max(DIAPIR_RADII)
SIDES = (("west", "east"), ("south", "north"), ("base", "sea_floor"))
OUTSIDE = "Universe"


class Rock(NamedTuple):
    bed: str
    block: str = ""

    @property
    def region(self) -> str:
        return f"{self.bed}_{self.block}" if self.block else self.bed


class Part(NamedTuple):
    """The piece of a surface between two regions. Its normals point at `before`."""

    surface: str
    kind: str
    behind: str
    before: str


def diapir_ring(i: float, j: float) -> float:
    """Which square ring of the lattice round the diapir's axis holds a column."""
    return max(abs(i - DIAPIR_AXIS[0]), abs(j - DIAPIR_AXIS[1]))


def rock_in(cell: Node) -> Rock:
    i, j, k = cell
    if not all(0 <= index < count for index, count in zip(cell, CELLS)):
        return Rock(OUTSIDE)
    if k < SALT_TOP:
        return Rock(next(bed for bed, top in BEDS if k < top))
    if k < DIAPIR_TOP and diapir_ring(i + 0.5, j + 0.5) < DIAPIR_CELLS:
        return Rock("salt")
    block, level = ("hanging_wall", min(k + THROW, CELLS[2] - 1)) if i >= FAULT_COLUMN else ("footwall", k)
    return Rock(next(bed for bed, top in BEDS if level < top), block)


def fade(distance: float) -> float:
    """Falls smoothly from 1 at distance 0 to nothing at 1."""
    return math.cos(math.pi / 2 * min(max(distance, 0), 1)) ** 2


def raise_diapir(node: Node) -> Point:
    """Turns the square rings near the diapir into circles, domes its crest, and drags the beds up its flanks."""
    i, j, k = node
    ring = diapir_ring(i, j)
    wall = DIAPIR_RADII[min(max(k, SALT_TOP), DIAPIR_TOP)]
    radius, z = wall + ring - DIAPIR_CELLS, float(k)
    if ring < DIAPIR_CELLS:
        radius = wall * ring / DIAPIR_CELLS
        if k == DIAPIR_TOP:
            radius = wall * math.sin(ring / DIAPIR_CELLS) / math.sin(1)
            z += 0.9 * wall * (math.cos(ring / DIAPIR_CELLS) - math.cos(1))
    east, north = i - DIAPIR_AXIS[0], j - DIAPIR_AXIS[1]
    roundness = min(max(1 - (ring - DIAPIR_CELLS) / 7, 0), 1)
    stretch = 1 + roundness * (radius / math.hypot(east, north) - 1) if ring else 1
    drag = 1.7 * fade((13 - k) / 14) * fade((k - 13) / 4.5) * (k >= SALT_TOP)
    z += drag * fade(math.hypot(east, north) * stretch / 9)
    return DIAPIR_AXIS[0] + east * stretch, DIAPIR_AXIS[1] + north * stretch, z


def position(node: Node) -> Point:
    """Map coordinates in metres, z up."""
    i, j, k = node
    x, y, z = raise_diapir(node)
    height = max(k - SALT_TOP, 0) / (CELLS[2] - SALT_TOP)
    # The fault dips east, more gently with depth, and is scoop-shaped in plan.
    heave = 3.2 - 8.0 * height + 2.2 * height**2 + 0.7 * math.cos(2 * math.pi * j / CELLS[1])
    x += heave * (i / FAULT_COLUMN if i < FAULT_COLUMN else (CELLS[0] - i) / (CELLS[0] - FAULT_COLUMN))
    # Folds die out towards the flat base and the sea floor.
    fold = 0.9 * math.sin(0.33 * x + 0.08 * y + 0.6) + 0.35 * math.cos(0.3 * y - 0.1 * x)
    z += fold * math.sin(math.pi * k / (CELLS[2] + 0.8))
    metres = [round(start + size * at, 2) for start, size, at in zip(ORIGIN, CELL_METRES, (x, y, z))]
    return metres[0], metres[1], metres[2]


def step(node: Node, axis: int, by: int = 1) -> Node:
    return node[0] + by * (axis == 0), node[1] + by * (axis == 1), node[2] + by * (axis == 2)


def smallest_angle(triangle: Triangle) -> float:
    a, b, c = sorted(math.dist(position(p), position(q)) for p, q in itertools.combinations(triangle, 2))
    return math.acos(min((b * b + c * c - a * a) / (2 * b * c), 1))


def split(a: Node, b: Node, c: Node, d: Node) -> tuple[Triangle, Triangle]:
    """Cuts a quadrilateral along the diagonal that gives the better triangles."""
    cuts = (((a, b, c), (a, c, d)), ((a, b, d), (b, c, d)))
    return max(cuts, key=lambda halves: round(min(map(smallest_angle, halves)), 6))


def part_between(low: Rock, high: Rock, axis: int) -> Part:
    """Names the contact between two cells that follow each other along an axis."""
    if low.bed == OUTSIDE:
        return Part(SIDES[axis][0], "boundary", high.region, OUTSIDE)
    if high.bed == OUTSIDE:
        return Part(SIDES[axis][1], "boundary", low.region, OUTSIDE)
    if high.bed == "salt" and low.block:
        return Part("top_salt", "top", "salt", low.region)
    if low.block and low.block != high.block:
        return Part("main_fault", "normal_fault", low.region, high.region)
    return Part(f"top_{low.bed}", "top", low.region, high.region)


def contacts() -> Iterator[tuple[Part, Triangle]]:
    for i, j, k in itertools.product(*(range(count + 1) for count in CELLS)):
        corner = (i, j, k)
        for axis in range(3):
            low, high = rock_in(step(corner, axis, -1)), rock_in(corner)
            if low == high:
                continue
            part = part_between(low, high, axis)
            u, v = (axis + 1) % 3, (axis + 2) % 3
            if part.behind != low.region:
                u, v = v, u
            for triangle in split(corner, step(corner, u), step(step(corner, u), v), step(corner, v)):
                yield part, triangle


def coordinates(node: Node) -> str:
    x, y, z = position(node)
    return f"{x} {y} {-z}"


def write_head(out: TextIO, kind: str, name: str) -> None:
    out.write(f"GOCAD {kind} 1\nHEADER {{\nname:{name}\n}}\nGOCAD_ORIGINAL_COORDINATE_SYSTEM\nNAME Default\n")
    out.write("AXIS_NAME X Y Z\nAXIS_UNIT m m m\nZPOSITIVE Depth\nEND_ORIGINAL_COORDINATE_SYSTEM\n")


def write_topology(out: TextIO, parts: dict[Part, list[Triangle]]) -> None:
    write_head(out, "Model3d", "salt_basin")
    out.writelines(f"TSURF {surface}\n" for surface in dict.fromkeys(part.surface for part in parts))
    regions = dict.fromkeys(rock_in((i, 0, k)).region for k in range(CELLS[2]) for i in (0, FAULT_COLUMN))
    walls: dict[str, list[int]] = {region: [] for region in (OUTSIDE, *regions)}
    for number, (part, triangles) in enumerate(parts.items(), 1):
        out.write(f"TFACE {number} {part.kind} {part.surface}\n")
        out.writelines(f"  {coordinates(node)}\n" for node in triangles[0])
        walls[part.behind].append(-number)
        walls[part.before].append(number)
    for number, (region, faces) in enumerate(walls.items(), len(parts) + 1):
        out.write(f"REGION {number} {region}\n")
        words = [f"{face:+}" for face in faces] + ["0"]
        out.writelines(f"  {' '.join(words[at:at + 5])}\n" for at in range(0, len(words), 5))
    out.write("END\n")


def write_surfaces(out: TextIO, parts: dict[Part, list[Triangle]]) -> None:
    for (surface, kind), own_parts in itertools.groupby(parts, lambda part: (part.surface, part.kind)):
        write_head(out, "TSurf", surface)
        out.write(f"GEOLOGICAL_TYPE {kind}\n")
        last_id = 0
        for part in own_parts:
            nodes = dict.fromkeys(node for triangle in parts[part] for node in triangle)
            ids = {node: number for number, node in enumerate(nodes, last_id + 1)}
            last_id += len(ids)
            out.write("TFACE\n")
            out.writelines(f"VRTX {number} {coordinates(node)}\n" for node, number in ids.items())
            out.writelines(f"TRGL {ids[a]} {ids[b]} {ids[c]}\n" for a, b, c in parts[part])
        out.write("END\n")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found = defaultdict(list)
    for part, triangle in contacts():
        found[part].append(triangle)
    parts = dict(sorted(found.items()))
    with open(sys.argv[1], "w") as out:
        write_topology(out, parts)
        write_surfaces(out, parts)


if __name__ == "__main__":
    main()
