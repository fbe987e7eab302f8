/* The optimiser: what each effort reaches, and its operations one by one. */
#include "mesher/delaunay/delaunay.h"
#include "mesher/improve/moves.h"
#include "tests/mesher/scene.h"

static void each_effort_reaches_its_angle(void **state)
{
    (void)state;
    static const struct {
        lm_effort effort;
        double smallest, largest;
    } GOALS[] = {{LM_EFFORT_FAST, 12, 160}, {LM_EFFORT_DEFAULT, 22, 145}, {LM_EFFORT_BEST, 28, 140}};
    for (uint64_t k = 0; k < 2 * LM_COUNT(GOALS); k++) {
        scene s;
        grid g = {{1, 1, 1}, 0, k, k % 2};
        open_scene(&s, LM_ENGINE_DELAUNAY);
        add_cube(&s, &g, 0, 12);
        add_sheet(&s, &g, 0, (int[]){6, 3, 4}, (int[]){6, 9, 12});
        OK(lm_options_set_effort(s.options, GOALS[k / 2].effort, s.job));
        mesh_validly(&s);
        assert_true(s.quality.angle_min >= GOALS[k / 2].smallest && s.quality.angle_max <= GOALS[k / 2].largest);
        assert_true(s.quality.alpha_mean >= 0.82);
        close_scene(&s);
    }
}

static void a_star_finds_the_middle_of_an_octahedron(void **state)
{
    (void)state;
    lm_star star = {.count = 8};
    for (int octant = 0; octant < 8; octant++)
        for (int k = 0; k < 3; k++) {
            int axis = __builtin_parity(octant) ? k : 2 - k;
            star.corners[k][axis][octant] = octant >> axis & 1 ? -1 : 1;
        }
    lm_vec relaxed = {0.5, 0.2, -0.25}, raised = relaxed;
    double before = lm_star_quality(&star, raised, NULL);
    for (int step = 0; step < 40; step++)
        lm_star_relax(&star, &relaxed, LM_NO_KNEE);
    assert_true(before > 0 && before < 0.01 && lm_length(relaxed) < 1e-6);
    assert_true(fabs(lm_star_quality(&star, relaxed, NULL) - 2) < 1e-4); /* tan^2 of 54.7 degrees */
    assert_true(lm_star_raise(&star, &raised, 40, INFINITY) > 1.9);
    assert_true(lm_star_quality(&star, (lm_vec){2, 0, 0}, NULL) == 0);
}

typedef bool move_fn(lm_editor *editor, lm_index t, double floor);

static bool cone(lm_editor *editor, lm_index t, double floor)
{
    return lm_try_cone(editor, t, floor, 30);
}

static bool insertion(lm_editor *editor, lm_index t, double floor)
{
    return lm_try_insertion(editor, t, floor, 1, 4);
}

static bool smoothing(lm_editor *editor, lm_index t, double floor)
{
    return lm_try_smoothing(editor, t, floor, 1);
}

static size_t count_poorer(const lm_tets *mesh, double quality)
{
    size_t count = 0;
    for (size_t t = 0; t < mesh->tet_count; t++)
        count += lm_tet_is_rock(&mesh->tets[t]) && lm_quality_of(mesh, mesh->tets[t].node) <= quality;
    return count;
}

/* On a raw Delaunay mesh, which has slivers of every kind. */
static void each_move_mends_some_slivers_and_makes_none(void **state)
{
    (void)state;
    static move_fn *const MOVES[] = {lm_try_edge_removal, cone, smoothing, insertion, lm_try_reconnection};
    for (size_t k = 0; k < LM_COUNT(MOVES); k++) {
        scene s;
        open_scene(&s, LM_ENGINE_DELAUNAY);
        add_cube(&s, &(grid){{1, 1, 1}, 0.2, 7, false}, 0, 6);
        OK(lm_model_survey(s.model, false, s.job));
        lm_tets mesh = {0};
        lm_crew crew = {0};
        lm_field field;
        const bool voids[1] = {false};
        OK(lm_field_build(&field, &s.model->complex, &(lm_sizing){0}, s.job));
        OK(lm_conform(&(lm_conforming){&s.model->complex, voids, NULL, LM_ALL_RUNGS}, &mesh, &crew,
                      &(lm_recovery_figures){0}, s.job));
        OK(lm_fill_regions(&field, voids, &crew, s.job));
        size_t mended = 0;
        for (lm_index t = 0; t < mesh.tet_count; t++) {
            double quality = lm_tet_is_rock(&mesh.tets[t]) ? lm_quality_of(&mesh, mesh.tets[t].node) : 1;
            size_t before = quality < lm_quality_of_angle(20) ? count_poorer(&mesh, quality) : 0;
            if (before > 0 && MOVES[k](crew.whole, t, quality)) {
                assert_true(count_poorer(&mesh, quality) < before);
                mended++;
            }
        }
        assert_true(mended >= 5);
        OK(lm_tets_verify(&mesh, s.job));
        lm_crew_release(&crew);
        lm_tets_release(&mesh);
        lm_field_release(&field);
        close_scene(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_effort_reaches_its_angle),
        cmocka_unit_test(a_star_finds_the_middle_of_an_octahedron),
        cmocka_unit_test(each_move_mends_some_slivers_and_makes_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
