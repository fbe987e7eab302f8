"""The advancing-front engine before the referee."""

import pytest
from corpus import files, judge, needs_corpus, referee

pytestmark = needs_corpus

WELL_SHAPED = "grid_cube tilted_grid_cube graded_cavern penny_crack surface_fault crossing_faults torus".split()
HARD = "schoenhardt twisted_prism crossed_ridges thin_slab needle_box spiky_body thin_layers pinch_outs".split()


@pytest.fixture(scope="module")
def cases():
    return dict(referee("cases").models(1))


@files("gocad/closed")
def test_closed_bodies(release, path):
    judge(release, path, "--engine", "front")


@pytest.mark.parametrize("name", HARD)
def test_hard_cases_are_valid(release, cases, name):
    referee("cases").write_tsurf("model.ts", cases[name])
    judge(release, "model.ts", "--engine", "front")


@pytest.mark.parametrize("name", WELL_SHAPED)
def test_well_shaped_cases_need_no_fallback(release, cases, name):
    referee("cases").write_tsurf("model.ts", cases[name])
    report, verdict = judge(release, "model.ts", "--engine", "front")
    assert report["figures"]["front.fallback_tets"] < 0.001 * report["tets"]
    assert verdict["alpha_mean"] >= 0.8
    assert report["quality"]["alpha_min"] >= 0.1
