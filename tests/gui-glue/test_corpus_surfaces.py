"""Closed surfaces from many trades, and the referee's hard cases of one seed."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from corpus import files, judge, needs_corpus, referee

pytestmark = needs_corpus

CASES = """grid_cube tilted_grid_cube schoenhardt twisted_prism crossed_ridges thin_slab needle_box spiky_body
    graded_cavern penny_crack surface_fault crossing_faults thin_layers pinch_outs torus ball""".split()


@pytest.fixture(scope="module")
def cases():
    return dict(referee("cases").models(0))


@files("surfaces")
def test_closed_surfaces(release, path):
    judge(release, path)


@pytest.mark.parametrize("name", CASES)
def test_hard_cases(release, cases, name):
    referee("cases").write_tsurf("model.ts", cases[name])
    judge(release, "model.ts")


@pytest.mark.parametrize("name", ["schoenhardt", "crossed_ridges", "thin_slab", "needle_box", "crossing_faults"])
def test_hard_cases_turned_and_moved_to_map_coordinates(release, cases, name):
    turn = referee("cases").rotation(np.random.default_rng(1))
    # Adding up the columns, unlike a matrix product, is sure to give equal points equal results.
    moved = {
        surface: (sum(np.outer(points[:, k], turn[k]) for k in range(3)) + (512000, 7123000, -2000), triangles)
        for surface, (points, triangles) in cases[name].items()
    }
    referee("cases").write_tsurf("model.ts", moved)
    judge(release, "model.ts")


def as_points(surface):
    points, triangles = surface
    return [tuple(map(tuple, points[triangle])) for triangle in triangles]


def count_loops(edges):
    """How many independent cycles a graph has."""
    parts, loops = {}, 0
    for a, b in edges:
        part_a, part_b = parts.setdefault(a, {a}), parts.setdefault(b, {b})
        loops += part_a is part_b
        parts.update(dict.fromkeys(part_a | part_b, part_a | part_b))
    return loops


def extra_nodes(crack, boundary):
    """For each vertex of the crack: the loops that surfaces draw on a small sphere round it cut that sphere into one
    piece more than their number. Each piece in the rock needs a node."""
    links = defaultdict(set)
    for triangle in crack + boundary:
        for vertex in triangle:
            links[vertex].add(frozenset(triangle) - {vertex})
    on_boundary = set(itertools.chain(*boundary))
    return {vertex: count_loops(links[vertex]) - (vertex in on_boundary) for vertex in itertools.chain(*crack)}


@pytest.mark.parametrize("name", ["penny_crack", "surface_fault", "crossing_faults"])
def test_cracks_split_the_nodes_that_topology_says(release, cases, name):
    (surface,) = cases[name].keys() - {"box"}
    referee("cases").write_tsurf("model.ts", cases[name])
    report, verdict = judge(release, "model.ts", "--crack", surface)
    crack = as_points(cases[name][surface])
    extra = extra_nodes(crack, as_points(cases[name]["box"]))
    assert verdict["split_nodes"] == sum(extra.values())
    assert report["cracks"][0]["triangles"] == len(crack)
    # The referee counts faces whose sides differ in a node. One with all three corners on the front cannot.
    assert verdict["crack_triangles"] == sum(any(extra[vertex] for vertex in triangle) for triangle in crack)
