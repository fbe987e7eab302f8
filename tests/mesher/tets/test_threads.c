/* Sweeps in parts. `make races` runs this under ThreadSanitizer. */
#include "tests/mesher/scene.h"

/* Large enough that insertion, refinement and smoothing are all cut into parts. */
static void open_large_scene(scene *s, int threads)
{
    open_scene(s, LM_ENGINE_DELAUNAY);
    add_cube(s, &(grid){{1, 1, 1}, 0.1, 3, false}, 0, 16);
    OK(lm_options_set_size(s->options, 0.6, s->job));
    OK(lm_options_add_pattern(s->options, LM_PATTERN_POINTS, 1, (double[]){8, 8, 8}, 0.05, 0, 0.07, s->job));
    lm_job_set_threads(s->job, threads);
}

static void the_mesh_does_not_depend_on_the_threads(void **state)
{
    (void)state;
    scene one, many;
    open_large_scene(&one, 1);
    open_large_scene(&many, 5);
    mesh_validly(&one);
    OK(lm_mesh_new(many.model, many.options, &many.mesh, many.job));
    assert_true(one.mesh->tet_count > 200000);
    assert_true(one.mesh->tet_count == many.mesh->tet_count && one.mesh->node_count == many.mesh->node_count);
    assert_memory_equal(one.mesh->xyz, many.mesh->xyz, one.mesh->node_count * sizeof *one.mesh->xyz);
    assert_memory_equal(one.mesh->tets, many.mesh->tets, one.mesh->tet_count * sizeof *one.mesh->tets);
    close_scene(&one);
    close_scene(&many);
}

static bool runs_until(void *last_stage, const char *stage, double fraction)
{
    assert_true(fraction >= 0 && fraction <= 1);
    return strcmp(stage, last_stage) != 0;
}

static void a_cancel_stops_each_stage(void **state)
{
    (void)state;
    static char *const STAGES[] = {"checking surfaces", "triangulating", "recovering surfaces", "inserting nodes",
                                   "refining"};
    for (size_t k = 0; k < LM_COUNT(STAGES); k++) {
        scene s;
        open_large_scene(&s, 2);
        lm_job_on_progress(s.job, runs_until, STAGES[k]);
        assert_int_equal(lm_mesh_new(s.model, s.options, &s.mesh, s.job), LM_CANCELLED);
        assert_null(s.mesh);
        close_scene(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mesh_does_not_depend_on_the_threads),
        cmocka_unit_test(a_cancel_stops_each_stage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
