/* Regions and defects. */
#include "tests/mesher/scene.h"

static int set_up(void **state)
{
    scene *s = test_malloc(sizeof *s);
    open_scene(s, LM_ENGINE_DELAUNAY);
    *state = s;
    return 0;
}

static int tear_down(void **state)
{
    close_scene(*state);
    test_free(*state);
    return 0;
}

/* Surveys, and returns the one defect of a kind. */
static const lm_defect *sole_defect(scene *s, lm_defect_kind kind, lm_severity severity)
{
    OK(lm_model_survey(s->model, true, s->job));
    int64_t count = 0, found = 0;
    for (int64_t k = 0; k < lm_model_defect_count(s->model); k++)
        if (lm_model_defect(s->model, k)->kind == kind) {
            count++;
            found = k;
        }
    assert_int_equal(count, 1);
    assert_int_equal(lm_model_defect(s->model, found)->severity, severity);
    return lm_model_defect(s->model, found);
}

static void add_triangle(scene *s, const double xyz[9])
{
    OK(lm_model_add_surface(s->model, "triangle", 3, xyz, 1, (int64_t[]){0, 1, 2}, s->job));
}

/* Drops a triangle of the latest surface, by collapsing it. */
static void punch_hole(scene *s, size_t triangle)
{
    lm_index *corners =
        s->model->triangles.items[s->model->objects.items[s->model->objects.count - 1].first_cell + triangle];
    corners[1] = corners[2] = corners[0];
}

static double volume_at(scene *s, double x, double y, double z)
{
    int64_t region = lm_model_region_at(s->model, (double[]){x, y, z});
    return region < 0 ? -1 : round(1e9 * lm_model_region(s->model, region)->volume) / 1e9;
}

static void nests_shells_and_parts_bodies_that_touch(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 10);
    add_cube(s, &UNIT, 1, 5);
    add_cube(s, &UNIT, 2, 3);
    add_cube(s, &UNIT, 5, 7); /* touches the second at a corner */
    add_cube(s, &UNIT, 10, 11);
    add_sheet(s, &UNIT, 2, (int[]){6, 1, 2}, (int[]){9, 4, 2});
    OK(lm_model_survey(s->model, true, s->job));
    assert_int_equal(lm_model_defect_count(s->model), 0);
    assert_int_equal(lm_model_region_count(s->model), 5);
    assert_true(volume_at(s, 9, 9, 9) == 1000 - 64 - 8 && volume_at(s, 4, 4, 4) == 63 && volume_at(s, 6, 6, 6) == 8);
    assert_true(volume_at(s, 2.5, 2.5, 2.5) == 1 && volume_at(s, 10.5, 10.5, 10.5) == 1);
    assert_true(volume_at(s, 2, 2, 1.5) == 63 && volume_at(s, 7, 2, 1) == 928); /* below edges and vertices */
    assert_true(volume_at(s, 10.5, 1, 1) == -1 && volume_at(s, 5, 3, 3) == -1);
    mesh_validly(s);
}

static void a_wall_given_twice_is_one_wall(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 4);
    for (int k = 0; k < 2; k++)
        add_sheet(s, &UNIT, 2, (int[]){0, 0, 1}, (int[]){4, 4, 1});
    OK(lm_model_survey(s->model, true, s->job));
    assert_int_equal(lm_model_defect_count(s->model), 0);
    assert_true(volume_at(s, 2, 2, 0.5) == 16 && volume_at(s, 2, 2, 3) == 48);
}

static void finds_a_hole_and_refuses_to_mesh(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 4);
    punch_hole(s, 10);
    const lm_defect *hole = sole_defect(s, LM_DEFECT_HOLE, LM_ERROR);
    assert_true(hole->cell_count == 3 && hole->place[2] == 4 && fabs(hole->measure - 2 - sqrt(2)) < 1e-12);
    assert_int_equal(lm_mesh_new(s->model, s->options, &s->mesh, s->job), LM_BAD_INPUT);
    assert_non_null(strstr(lm_job_message(s->job), "is not closed near (1."));
}

static void warns_of_a_body_that_is_nearly_closed(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 6);
    add_cube(s, &UNIT, 1, 5);
    punch_hole(s, 10);
    assert_true(sole_defect(s, LM_DEFECT_NEARLY_CLOSED, LM_WARNING)->place[2] == 5);
    assert_int_equal(lm_model_region_count(s->model), 1);
}

static void the_same_gap_is_a_leak_in_a_declared_region(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 1, 3);
    punch_hole(s, 2);
    int64_t triangles[48];
    for (int k = 0; k < 48; k++)
        triangles[k] = k;
    OK(lm_model_declare_region(s->model, "salt", 48, triangles, s->job));
    add_cube(s, &UNIT, 0, 4);
    const lm_defect *leak = sole_defect(s, LM_DEFECT_LEAK, LM_ERROR);
    assert_true(leak->declaration == 0 && leak->cell_count == 3);
}

static void finds_a_crossing_with_its_place(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 1);
    add_triangle(s, (double[]){0.5, 0.25, 1, 0.4, 0.5, 0.5, 0.6, 0.5, 0.5});
    const lm_defect *crossing = sole_defect(s, LM_DEFECT_INTERSECTION, LM_ERROR);
    assert_true(lm_distance(crossing->place, (double[]){0.5, 0.25, 1}) < 1e-12);
    assert_true(crossing->objects[0] == 5 && crossing->objects[1] == 6);
}

static void a_miss_by_one_rounding_is_no_crossing(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 1);
    add_triangle(s, (double[]){0.5, 0.25, nextafter(1, 0), 0.4, 0.5, 0.5, 0.6, 0.5, 0.5});
    mesh_validly(s);
}

/* Its triangles all turn one way round their shared vertex, but twice. */
static void finds_a_fan_that_overlaps_itself(void **state)
{
    scene *s = *state;
    double xyz[8][3] = {{0}};
    int64_t corners[7][3];
    for (int k = 0; k < 7; k++) {
        lm_store(xyz[k + 1], (lm_vec){cos(4 * M_PI * k / 7), sin(4 * M_PI * k / 7), 0});
        memcpy(corners[k], (int64_t[]){0, k + 1, (k + 1) % 7 + 1}, sizeof *corners);
    }
    OK(lm_model_add_surface(s->model, "fan", 8, *xyz, 7, *corners, s->job));
    OK(lm_model_survey(s->model, false, s->job));
    assert_int_equal(lm_model_defect(s->model, 0)->kind, LM_DEFECT_OVERLAP);
}

static void finds_a_triangle_without_area(void **state)
{
    add_triangle(*state, (double[]){1, 1, 1, 2, 2, 2, 4, 4, 4});
    sole_defect(*state, LM_DEFECT_ZERO_AREA, LM_ERROR);
}

static void finds_a_fault_that_sticks_out(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 4);
    add_sheet(s, &UNIT, 0, (int[]){2, 1, 2}, (int[]){2, 3, 5});
    assert_int_equal(sole_defect(s, LM_DEFECT_OUTSIDE, LM_ERROR)->cell_count, 4);
}

static void notes_needles_and_wedges_and_warns_of_seams(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 4);
    add_triangle(s, (double[]){1, 1, 1, 3, 1, 1, 3, 1.01, 1});
    add_triangle(s, (double[]){1, 1, 0, 2, 1, 0, 1.5, 2, tan(0.05 * LM_DEGREE)});
    add_triangle(s, (double[]){1, 1, 1 + 1e-9, 1, 2, 2, 2, 1, 2});
    assert_true(fabs(sole_defect(s, LM_DEFECT_NEEDLE, LM_NOTE)->measure - 0.2865) < 1e-3);
    assert_true(fabs(sole_defect(s, LM_DEFECT_WEDGE, LM_NOTE)->measure - 0.05) < 1e-9);
    assert_true(fabs(sole_defect(s, LM_DEFECT_NEAR_VERTICES, LM_WARNING)->measure - 1e-9) < 1e-15);
    mesh_validly(s);
}

static void leaves_out_the_segment_that_leaves_the_rock(void **state)
{
    scene *s = *state;
    add_cube(s, &UNIT, 0, 4);
    const double path[] = {1.3, 1.6, 1, 1.3, 1.6, 3, 1.3, 1.6, 5, 1.3, 1.6, 6};
    OK(lm_model_add_line(s->model, "well", 4, path, 3, (int64_t[]){0, 1, 1, 2, 2, 3}, s->job));
    assert_true(sole_defect(s, LM_DEFECT_CROSSING_LINE, LM_WARNING)->place[2] == 4);
    assert_true(sole_defect(s, LM_DEFECT_OUTSIDE, LM_WARNING)->place[2] == 5.5);
    mesh_validly(s);
    assert_int_equal(lm_mesh_edge_count(s->mesh), 1);
}

static void refuses_bad_arrays_and_keeps_the_model(void **state)
{
    scene *s = *state;
    const double xyz[] = {0, 0, 0, 1, 0, 0, 0, NAN, 0};
    assert_int_equal(lm_model_add_surface(s->model, "a", 3, xyz, 1, (int64_t[]){0, 1, 2}, s->job), LM_BAD_INPUT);
    assert_int_equal(lm_model_add_surface(s->model, "a", 2, xyz, 1, (int64_t[]){0, 1, 2}, s->job), LM_BAD_INPUT);
    assert_int_equal(lm_model_add_surface(s->model, "a", 2, xyz, INT64_MAX, (int64_t[]){0}, s->job), LM_BAD_INPUT);
    assert_int_equal(lm_mesh_new(s->model, s->options, &s->mesh, s->job), LM_BAD_INPUT);
    assert_string_equal(lm_job_message(s->job), "the model encloses no region");
    assert_int_equal(lm_model_add_points(s->model, "late", 1, xyz, s->job), LM_BAD_USAGE);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(nests_shells_and_parts_bodies_that_touch),
        TEST(a_wall_given_twice_is_one_wall),
        TEST(finds_a_hole_and_refuses_to_mesh),
        TEST(warns_of_a_body_that_is_nearly_closed),
        TEST(the_same_gap_is_a_leak_in_a_declared_region),
        TEST(finds_a_crossing_with_its_place),
        TEST(a_miss_by_one_rounding_is_no_crossing),
        TEST(finds_a_fan_that_overlaps_itself),
        TEST(finds_a_triangle_without_area),
        TEST(finds_a_fault_that_sticks_out),
        TEST(notes_needles_and_wedges_and_warns_of_seams),
        TEST(leaves_out_the_segment_that_leaves_the_rock),
        TEST(refuses_bad_arrays_and_keeps_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
