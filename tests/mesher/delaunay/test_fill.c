/* Inner nodes. */
#include "tests/mesher/scene.h"

static void the_lattice_meets_the_size_with_regular_tets(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_DELAUNAY);
    add_cube(&s, &UNIT, 0, 16);
    OK(lm_options_set_size(s.options, 0.8, s.job));
    mesh_validly(&s);
    double expected = lm_tets_in_volume(16 * 16 * 16, 0.8);
    assert_true(fabs((double)s.mesh->tet_count / expected - 1) < 0.1 && s.quality.alpha_mean > 0.88);
    close_scene(&s);
}

static void finds_a_point_pattern_in_a_box_of_twelve_triangles(void **state)
{
    (void)state;
    static const double POINTS[2][3] = {{0.5, 0.5, 0.5}, {0.35, 0.6, 0.4}};
    for (int k = 0; k < 2; k++) {
        scene s;
        open_scene(&s, LM_ENGINE_DELAUNAY);
        add_cube(&s, &UNIT, 0, 1);
        OK(lm_options_add_pattern(s.options, LM_PATTERN_POINTS, 1, POINTS[k], 0.01, 0, 0, s.job));
        mesh_validly(&s);
        size_t near = 0;
        for (size_t node = 0; node < s.mesh->node_count; node++)
            near += lm_distance(s.mesh->xyz[node], POINTS[k]) < 0.04;
        assert_true(near >= 8);
        close_scene(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lattice_meets_the_size_with_regular_tets),
        cmocka_unit_test(finds_a_point_pattern_in_a_box_of_twelve_triangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
