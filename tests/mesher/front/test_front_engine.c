/* The advancing-front engine, through the public interface. */
#include "tests/mesher/scene.h"

static void assert_well_shaped(const scene *s)
{
    assert_true(s->quality.alpha_mean >= 0.8 && s->quality.alpha_min >= 0.1);
    assert_true(figure(s, "front.geometry_tets") > 0.85 * (double)s->mesh->tet_count);
    assert_true(figure(s, "front.fallback_tets") < 0.001 * (double)s->mesh->tet_count);
}

static size_t count_nodes_near(const scene *s, const double point[3], double radius)
{
    size_t count = 0;
    for (size_t node = 0; node < s->mesh->node_count; node++)
        count += lm_distance(s->mesh->xyz[node], point) <= radius;
    return count;
}

/* ---- Tests ---- */

static void fills_a_cube_well(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_cube(&s, &UNIT, 0, 10);
    mesh_validly(&s);
    assert_well_shaped(&s);
    assert_true(figure(&s, "front.topology_tets") > 0);
    close_scene(&s);
}

/* Schoenhardt's polyhedron has no tet on its own corners, and no room for an ideal point. */
static void back_tracking_fills_a_twisted_prism(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_twisted_prism(&s, 3, 30);
    mesh_validly(&s);
    assert_true(figure(&s, "front.backtracking_tets") == 8 && figure(&s, "front.fallback_tets") == 0);
    close_scene(&s);
}

static void hands_a_thin_slab_to_the_delaunay_engine(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_cube(&s, &(grid){{1, 1, 1e-5}, 0.1, 1, false}, 0, 8);
    mesh_validly(&s);
    assert_true(figure(&s, "front.fallback_tets") > 0);
    close_scene(&s);
}

static void opens_cracks_and_leaves_voids(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_cube(&s, &UNIT, 0, 10);
    add_cube(&s, &UNIT, 2, 4);
    add_sheet(&s, &UNIT, 0, (int[]){7, 3, 6}, (int[]){7, 7, 10});
    OK(lm_model_survey(s.model, false, s.job));
    s.void_region = lm_model_region_at(s.model, (double[]){3, 3, 3});
    OK(lm_options_add_void(s.options, s.void_region, s.job));
    mesh_validly(&s);
    assert_int_equal(s.validity.boundary_faces, 1200 + 48);
    OK(lm_options_add_crack(s.options, 12, s.job));
    mesh_validly(&s);
    size_t copies = 0;
    for (size_t node = 0; node < s.mesh->node_count; node++)
        copies += s.mesh->node_vertices[node] != LM_NONE;
    assert_int_equal(copies, s.model->complex.points.count + 3 * 4);
    close_scene(&s);
}

/* Two cubes share one corner, so its tets do not all reach each other. */
static void keeps_lines_from_a_pinched_corner(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_cube(&s, &UNIT, 0, 3);
    add_cube(&s, &UNIT, 3, 6);
    OK(lm_model_add_line(s.model, "well", 3, (double[]){1, 1.5, 2, 3, 3, 3, 5, 4, 4.5}, 2, (int64_t[]){1, 0, 1, 2},
                         s.job));
    mesh_validly(&s);
    assert_int_equal(lm_mesh_edge_count(s.mesh), 2);
    close_scene(&s);
}

/* Every other model is unshaken, and so full of coplanar points. Wells cross many cells in a step. */
static void keeps_faults_lines_and_points_in_any_cells(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 40; seed++) {
        grid g = {{1, pow(10, lm_noise(seed) * (double)(seed % 3)), 1}, 0.15 * (double)(seed % 2), seed, false};
        scene s;
        open_scene(&s, LM_ENGINE_FRONT);
        add_cube(&s, &g, 0, 6);
        add_sheet(&s, &g, 2, (int[]){0, 0, 2}, (int[]){6, 6, 2});
        add_sheet(&s, &g, 1, (int[]){1, 2, 2}, (int[]){4, 2, 5});
        double well[4][3], points[2][3];
        const int stations[4][3] = {{5, 5, 6}, {2, 4, 3}, {4, 4, 2}, {1, 1, 1}}, spots[2][3] = {{5, 1, 1}, {3, 1, 4}};
        for (int k = 0; k < 4; k++)
            grid_place(&g, stations[k], well[k]);
        for (int k = 0; k < 2; k++)
            grid_place(&g, spots[k], points[k]);
        OK(lm_model_add_line(s.model, "well", 4, *well, 3, (int64_t[]){0, 1, 1, 2, 2, 3}, s.job));
        OK(lm_model_add_points(s.model, "sensors", 2, *points, s.job));
        mesh_validly(&s);
        assert_int_equal(lm_mesh_edge_count(s.mesh), 3);
        assert_int_equal(count_nodes_near(&s, points[0], 0) + count_nodes_near(&s, points[1], 0), 2);
        close_scene(&s);
    }
}

/* The pattern's point is far from every face, so the front must shrink on its way there, however steep the way. */
static void spans_a_hundredfold_range_of_sizes(void **state)
{
    (void)state;
    static const double FOCUS[3] = {3.1, 2.9, 3};
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_cube(&s, &UNIT, 0, 6);
    OK(lm_options_add_pattern(s.options, LM_PATTERN_POINTS, 1, FOCUS, 0.008, 0.02, 0, s.job));
    for (int steep = 0; steep < 2; steep++) {
        OK(lm_options_set_gradation(s.options, steep ? 1 : 0.3, s.job));
        mesh_validly(&s);
        assert_well_shaped(&s);
        assert_in_range(count_nodes_near(&s, FOCUS, 0.02), 45, 130);
    }
    close_scene(&s);
}

/* Twelve triangles leave the front room for one layer. */
static void reaches_the_size_between_coarse_walls(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_cube(&s, &UNIT, 0, 1);
    OK(lm_options_set_size(s.options, 0.04, s.job));
    mesh_validly(&s);
    assert_true(count_nodes_near(&s, (double[]){0.5, 0.5, 0.5}, 0.1) > 45);
    close_scene(&s);
}

static void add_layers(scene *s)
{
    add_cube(s, &UNIT, 0, 12);
    for (int z = 3; z < 12; z += 3)
        add_sheet(s, &UNIT, 2, (int[]){0, 0, z}, (int[]){12, 12, z});
}

static void does_not_depend_on_the_threads(void **state)
{
    (void)state;
    scene s[2];
    for (int k = 0; k < 2; k++) {
        open_scene(&s[k], LM_ENGINE_FRONT);
        add_layers(&s[k]);
        lm_job_set_threads(s[k].job, 1 + 2 * k);
        mesh_validly(&s[k]);
    }
    assert_int_equal(s[0].mesh->tet_count, s[1].mesh->tet_count);
    assert_memory_equal(s[0].mesh->tets, s[1].mesh->tets, s[0].mesh->tet_count * sizeof *s[0].mesh->tets);
    assert_memory_equal(s[0].mesh->xyz, s[1].mesh->xyz, s[0].mesh->node_count * sizeof *s[0].mesh->xyz);
    close_scene(&s[0]);
    close_scene(&s[1]);
}

static bool stop_the_front(void *context, const char *stage, double fraction)
{
    (void)context;
    return strcmp(stage, "advancing the front") != 0 || fraction == 0;
}

static void can_be_cancelled(void **state)
{
    (void)state;
    scene s;
    open_scene(&s, LM_ENGINE_FRONT);
    add_layers(&s);
    lm_job_set_threads(s.job, 2);
    lm_job_on_progress(s.job, stop_the_front, NULL);
    assert_int_equal(lm_mesh_new(s.model, s.options, &s.mesh, s.job), LM_CANCELLED);
    assert_null(s.mesh);
    assert_int_equal(lm_options_set_engine(s.options, (lm_engine)2, s.job), LM_BAD_USAGE);
    close_scene(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(fills_a_cube_well),
                                       cmocka_unit_test(back_tracking_fills_a_twisted_prism),
                                       cmocka_unit_test(hands_a_thin_slab_to_the_delaunay_engine),
                                       cmocka_unit_test(opens_cracks_and_leaves_voids),
                                       cmocka_unit_test(keeps_lines_from_a_pinched_corner),
                                       cmocka_unit_test(keeps_faults_lines_and_points_in_any_cells),
                                       cmocka_unit_test(spans_a_hundredfold_range_of_sizes),
                                       cmocka_unit_test(reaches_the_size_between_coarse_walls),
                                       cmocka_unit_test(does_not_depend_on_the_threads),
                                       cmocka_unit_test(can_be_cancelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
