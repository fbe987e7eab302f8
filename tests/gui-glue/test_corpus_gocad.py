"""Real GOCAD files and Neutral Files. The expected volumes are those that the corpus's notes derive from the files."""

import gzip
import re

import pytest
from corpus import files, judge, needs_corpus
from models import ROCK, ROLLERS, SHARED, places, write_case

pytestmark = needs_corpus

VOLUMES = {
    "modelA1": [3.05172e10, 2.77686e11, 1.22128e11, 3.45897e11],
    "modelA2": [9.98820e10, 1.55114e11, 8.27807e10, 1.17318e10, 4.45162e10, 1.37566e11]
    + [9.46609e10, 1.09562e10, 4.59322e10, 3.09914e10, 7.67045e9, 5.44269e10],
    "modelA4": [1.91029e10, 1.55300e11, 7.69032e10, 2.48268e11, 1.51024e11, 7.03506e10, 1.15336e10, 4.37473e10],
    "CloudSpin": [3.16829e10, 4.05800e11, 9.21247e11, 1.41604e11, 5.36838e11, 4.40513e10, 4.51408e10],
    "noTouch": [1000, 1000],
    "split_cube": [0.3, 0.7],
    "non_split_cube": [1],
    "tkc_PK1": [1.1921e7],
    "tkc_HK1": [1.7674e6],
    "tkc_PK2": [82414],
    "SphereA": [56115],
    "Crown": [1.0554e5],
}
# Tets, regions and volume.
SOLIDS = {
    "modelA4": (34540, 8, 7.762286e11),
    "ringmesh_modelA1": (13510, 4, 7.762286e11),
    "solid_surf_inside": (454, 1, 20041.88),
    "opengeode_test": (1247, 4, 4000),
    "opengeode_vri": (292, 2, 1),
}


def stem(path):
    return path.name.split(".")[0]


def declared_names(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        return [name for name in re.findall(r"^REGION +\d+ +(.*\S)", file.read(), re.M) if name != "Universe"]


@files("gocad/model3d", "gocad/closed")
def test_sealed_models_mesh_with_their_declared_regions(release, path):
    report, verdict = judge(release, path)
    regions = report["by_region"]
    assert verdict["regions"] == len(regions)
    if ".ml" in path.suffixes:
        assert [region["name"] for region in regions] == declared_names(path)
    if stem(path) in VOLUMES:
        assert [region["volume"] for region in regions] == pytest.approx(VOLUMES[stem(path)], rel=5e-5)


@pytest.mark.parametrize("name", ["modelA1", "CloudSpin"])
def test_reactions_equal_the_weight(release, name):
    path = SHARED / f"corpus/gocad/model3d/{name}.ml.gz"
    write_case("case.xml", f'<model file="{path}"/>', ROCK, ROLLERS, '<gravity value="10"/>')
    release("run", "case.xml", "-o", "out")
    weight = 25000 * sum(VOLUMES[name])
    (deck,) = release.check("out/results.pos")["decks"]
    assert deck["reaction"] == pytest.approx([0, 0, weight], abs=1e-5 * weight)


@files("gocad/open", "surfaces/broken")
def test_faulty_models_get_a_mesh_or_a_diagnosis(release, path):
    done = release("mesh", path, "-o", "a.so", status=None)
    answer = release.check(path, status=done.returncode)
    if done.returncode == 0:
        assert "open" not in path.parts and release.check("a.so")["valid"]
    else:
        assert done.returncode == 1 and path.name in done.stderr and len(places(done.stderr))
        assert len(done.stderr.splitlines()) < 40 and answer["defects"][0]["severity"] == "error"


@files("gocad/tsolid")
def test_solids_open_and_survive_writing(release, path):
    release("convert", path, "-o", "a.so", "-o", "a.lso")
    first, *others = release.check(path, "a.so", "a.lso")["solids"]
    if stem(path) in SOLIDS:
        assert (first["tets"], first["regions"], first["volume"]) == pytest.approx(SOLIDS[stem(path)], rel=1e-6)
    for other in others:
        assert all(other[key] == first[key] for key in ("tets", "nodes", "volume"))


@files("neutral")
def test_neutral_files_are_read_or_refused_by_element_type(release, path):
    done = release("check", path, status=None)
    if done.returncode:
        assert done.returncode == 1 and re.search(r"element.* [A-Z]+\d+|[A-Z]+\d+.* element", done.stderr), done.stderr
        assert not path.name.startswith("solved_")
    else:
        assert re.search(r"deck: [1-9]\d* tets|results: ", done.stdout)
