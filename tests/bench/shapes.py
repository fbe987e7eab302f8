"""The benchmark's models. Each is one region, as points and outward triangles, with an optional sheet inside."""

import numpy as np
from scipy.spatial import ConvexHull


def merge(*parts):
    starts = np.cumsum([0] + [len(points) for points, _ in parts])
    points, index = np.unique(np.vstack([points for points, _ in parts]), axis=0, return_inverse=True)
    return points, index.ravel()[np.vstack([cells + start for (_, cells), start in zip(parts, starts)])]


def sheet(place, us, vs):
    """The surface place(u, v), with diagonals that alternate."""
    points = np.stack(np.broadcast_arrays(*place(us[:, None], vs[None, :])), axis=-1).reshape(-1, 3).astype(float)
    i, j = (k.ravel() for k in np.meshgrid(range(len(us) - 1), range(len(vs) - 1), indexing="ij"))
    quads = (i * len(vs) + j)[:, None] + [0, len(vs), len(vs) + 1, 1]
    quads = np.where(((i + j) % 2 == 0)[:, None], quads, np.roll(quads, 1, axis=1))
    return points, np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])


def block(nx, ny, nz):
    xs, ys, zs = (np.arange(n + 1) for n in (nx, ny, nz))
    return merge(
        sheet(lambda y, z: (nx, y, z), ys, zs),
        sheet(lambda z, y: (0, y, z), zs, ys),
        sheet(lambda z, x: (x, ny, z), zs, xs),
        sheet(lambda x, z: (x, 0, z), xs, zs),
        sheet(lambda x, y: (x, y, nz), xs, ys),
        sheet(lambda y, x: (x, y, 0), ys, xs),
    )


def ball(count):
    heights = np.linspace(-1, 1, 2 * count + 1)[1::2]
    around = np.sqrt(1 - heights**2) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(count))
    hull = ConvexHull(np.c_[around.real, around.imag, heights])
    outward = np.linalg.det(hull.points[hull.simplices]) > 0
    return hull.points, np.where(outward[:, None], hull.simplices, hull.simplices[:, ::-1])


def folded_block(cells):
    """A slab of rock under hills, in map coordinates."""
    points, triangles = block(cells, cells, cells // 3)
    x, y, z = points.T / cells
    relief = 0.04 * np.sin(7 * x + 1) * np.cos(5 * y) * (0.3 + 3 * z)
    return np.c_[x, y, z + relief] * 8000 + (431000, 6712000, -2700), triangles


def pipe(count):
    """A lobed, leaning body, like a diapir."""
    points, triangles = ball(count)
    x, y, z = points.T
    width = 1 + 0.15 * np.sin(4 * x + 2 * z) + 0.1 * np.cos(5 * y)
    return np.c_[width * x + 0.2 * z * z, width * y, 1.4 * z], triangles


def faulted_block(cells):
    along, up = np.arange(cells // 4, 3 * cells // 4), np.arange(cells // 3, cells + 1)
    fault = sheet(lambda y, z: (cells / 2, y, z), along, up)
    points, triangles = merge(block(cells, cells, cells), fault)
    x, y, z = points.T / cells
    return np.c_[x + 0.9 * x * (1 - x) * (z - 0.5), y, z], triangles, len(triangles) - len(fault[1])


def models():
    """Yields a name, points, triangles, and how many of those are the outer wall."""
    plain = {
        "small cube": block(12, 12, 12),
        "cube": block(50, 50, 50),
        "folded block": folded_block(72),
        "pipe": pipe(8000),
        "ball": ball(20000),
    }
    for name, (points, triangles) in plain.items():
        yield name, points, triangles, len(triangles)
    yield "faulted block", *faulted_block(36)


def write_off(path, points, triangles):
    lines = [f"OFF\n{len(points)} {len(triangles)} 0"]
    lines += ["{!r} {!r} {!r}".format(*point) for point in points.tolist()]
    lines += ["3 {} {} {}".format(*triangle) for triangle in triangles.tolist()]
    path.write_text("\n".join(lines) + "\n")
