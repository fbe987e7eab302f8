#!/usr/bin/python3
"""front_engine.py PROGRAM REFEREE: measures how the advancing front scales, grades and meets a size."""

import importlib
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

EDGES = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Bench:
    def __init__(self, program, referee, folder):
        sys.path.append(referee)
        self.cases, self.judge = map(importlib.import_module, ("cases", "judge"))
        self.program = program
        self.model, self.solid, self.report = (str(Path(folder, name)) for name in ("m.ts", "m.vtu", "r.json"))

    def mesh(self, *options):
        """Returns the report, and the time of meshing scaled by the share of a core that the run had."""
        start, busy = time.monotonic(), children_seconds()
        words = ["mesh", self.model, "-o", self.solid, "--report", self.report, "--engine", "front", "--threads", "1"]
        subprocess.run([self.program, *words, *options], check=True, stdout=subprocess.DEVNULL)
        share = (children_seconds() - busy) / (time.monotonic() - start)
        report = json.loads(Path(self.report).read_text())
        return report, report["seconds"]["mesh"] * share

    def edges(self):
        """The middle and the length of each edge of the latest mesh."""
        points, tets = self.judge.read_tets(self.solid)[:2]
        ends = points[np.unique(np.sort(tets[:, EDGES].reshape(-1, 2)), axis=0)]
        return ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)

    def scaling(self):
        rows = []
        for around in (22, 33, 50, 76, 116):
            self.cases.write_tsurf(self.model, {"torus": self.cases.torus(3 * around, around)})
            runs = [self.mesh() for _ in range(3)]
            rows.append((runs[0][0]["tets"], float(np.median([seconds for _, seconds in runs]))))
            print("torus: {} tets, {:.3f} s".format(*rows[-1]), flush=True)
        print(f"time grows as N^{np.polyfit(*np.log(rows).T, 1)[0]:.2f}")

    def sizes(self):
        self.cases.write_tsurf(self.model, dict(self.cases.models(0))["grid_cube"])
        report, _ = self.mesh("--refine", "point=2.5,2.5,2.5:size=0.003:radius=0.01")
        _, lengths = self.edges()
        span = np.percentile(lengths, 99) / np.percentile(lengths, 1)
        print(f"graded: {report['tets']} tets, edges span {span:.0f}", report["quality"], report["figures"])
        report, _ = self.mesh("--size", "0.15")
        middles, lengths = self.edges()
        ratios = lengths[np.abs(middles - 2.5).max(axis=1) < 2] / 0.15
        within = np.mean(np.abs(np.log(ratios)) < np.log(1.5))
        print(f"uniform: {report['tets']} tets, mean edge {ratios.mean():.2f} sizes, {within:.1%} within 1.5")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(*sys.argv[1:], scratch)
        bench.sizes()
        bench.scaling()
