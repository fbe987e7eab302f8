"""The public files and the referee in ../shared, which are no part of the project. Tests skip without them."""

import importlib
import sys

import pytest
from models import SHARED

needs_corpus = pytest.mark.skipif(not (SHARED / "referee").is_dir(), reason="../shared is not there")


def files(*folders):
    """Makes a test of each data file in the corpus's folders, as its parameter `path`."""
    paths = [path for folder in folders for path in sorted((SHARED / "corpus" / folder).glob("*.*"))]
    paths = [path for path in paths if path.suffix != ".md"]
    return pytest.mark.parametrize("path", paths, ids=[path.name for path in paths])


def referee(module):
    sys.path.append(str(SHARED / "referee"))
    return importlib.import_module(module)


def judge(program, model, *options):
    """Meshes a model, and returns the report and the referee's verdict, which must be that the mesh is valid."""
    report = program.report(model, "-o", "judged.vtu", *options)
    mesh = referee("judge").read_tets("judged.vtu")
    verdict = referee("judge").judge(*referee("surfaces").read_surface(str(model)), *mesh)
    assert verdict["valid"], verdict
    assert (verdict["tets"], verdict["nodes"]) == (report["tets"], report["nodes"])
    return report, verdict
